"""Tries a formula, in doubles, against the reference at the user's values and between them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import islice, product

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.formula import Definitions, inlined
from symbuckle.laws.pieces import Sample, holds
from symbuckle.methods.line import Line
from symbuckle.numeric.compiled import NUMPY, Arithmetic, as_floats, compiled_formula
from symbuckle.parsing.names import by_name
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.forced import Forced
from symbuckle.problems.unit_form import UnitForm
from symbuckle.reference.response import Response
from symbuckle.symbols import X

_MOST_ROWS = 8
# Without values, the share of the critical load up to which a formula is always tried.
USUAL_REACH = "0.95"
_FACTORS = (sp.Rational(1, 1000), 10, 100, 1000)
Trial = tuple[Sample, Response]


class Trials:
    """Without values, the trials take positive ones, and loads up to near the critical one."""

    def __init__(self, problem: Forced, form: UnitForm, samples: Sequence[Sample]) -> None:
        self.problem, self.form, self.samples = problem, form, samples
        self.load = (problem.level(form) or sp.S.Zero) * form.scale

    def tried(self, places: Iterator[Sample] | Sequence[Sample]) -> list[Trial]:
        """Those of the places at which the problem has a converged answer."""
        found = []
        for values in () if self.problem.undefined else places:
            with suppress(SymbuckleError):
                self.problem.check_values(at := AtValues(self.problem, values))
                if (true := self.problem.reference(at, aim=1e-8)).loads and true.change < 1e-6:
                    found.append((values, true))
        return found

    @cached_property
    def rows(self) -> list[Trial]:
        """Some of the user's rows, among them the least and the greatest of each parameter."""
        rows = self.samples
        ends = [
            pick(range(len(rows)), key=lambda i: rows[i][symbol])
            for symbol, pick in product(rows[0] if rows else (), (min, max))
        ]
        chosen = {*ends, *range(0, len(rows), 1 + len(rows) // _MOST_ROWS)}
        return self.tried([rows[index] for index in sorted(chosen)])

    @cached_property
    def box(self) -> Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]]:
        """The range of each parameter over the rows that have an answer."""
        given = {s: [values[s] for values, _ in self.rows] for s in self.problem.parameters}
        return {symbol: (min(own), max(own)) for symbol, own in given.items() if own}

    def within(self, shares: np.ndarray) -> Iterator[Sample]:
        """A place in the box for each row of shares, of which there is one for each parameter."""
        for row in shares:
            spans = zip(self.box.items(), row, strict=True)
            yield {s: a + (b - a) * sp.Rational(f"{t:.6f}") for (s, (a, b)), t in spans}

    @cached_property
    def all(self) -> list[Trial]:
        chance, symbols = np.random.default_rng(0), self.problem.parameters
        if self.samples:
            count = 4 * any(low != high for low, high in self.box.values())
            return self.rows + self.tried(self.within(chance.random((count, len(self.box)))))
        found = []
        for share in ("0.02", "0.3", "0.6", USUAL_REACH) * 2:
            values = {s: sp.Rational(int(chance.integers(5, 90)), 100) for s in symbols}
            values |= dict.fromkeys(self.problem.span.free_symbols, sp.S.One)
            found += self._loaded(values, [share])
        return found

    def _loaded(self, values: Sample, shares: Sequence[str]) -> list[Trial]:
        """At these shares of the critical load."""
        places = [values]
        for _, true in self.tried([{**values, self.load: sp.S.Zero}] * self.load.is_Symbol):
            critical = sp.Rational(f"{true.critical:.6g}")
            places = [{**values, self.load: sp.Rational(share) * critical} for share in shares]
        return self.tried([place for place in places if holds(self.form.conditions, place)])

    def _extremes(self, *shares: str) -> list[Trial]:
        """Where a peak is likeliest to have moved: at the corners of the user's values, or else
        where one parameter dwarfs the others, or is dwarfed by them."""
        if self.samples:
            corners = product(*(sorted(set(ends)) for ends in self.box.values()))
            places = [dict(zip(self.box, own, strict=True)) for own in islice(corners, 64)]
            return self.tried([p for p in places if all(p != row for row, _ in self.rows)])
        first, (_, shaping) = self.all[0][0], self.problem.proportion(self.form)
        changes = product(by_name(shaping - {self.load}), _FACTORS)
        changed = ({**first, symbol: first[symbol] * by} for symbol, by in changes)
        return [trial for values in (first, *changed) for trial in self._loaded(values, shares)]

    def holds_up_to_buckling(self, line: Line) -> bool:
        """Close to the critical load, the peak moves to that of the mode."""
        return bool(self.samples) or _agrees(line.load, line.definitions, self._extremes("0.9999"))

    @property
    def moderate(self) -> list[Trial]:
        """The trials at up to 0.3 of the critical load."""
        return [t for t in self.all if float(self.load.xreplace(t[0])) < 0.31 * t[1].critical]

    def peaks_at(self, place: sp.Expr) -> bool:
        """Whether the leading curve is greatest there in each trial, on one side or the other."""
        for values, true in self.all:
            beside = float(place.xreplace(values)) + np.array([-1e-12, 1e-12])
            if abs(true.curves[self.problem.leading](beside)).max() < (1 - 1e-6) * true.loads[0]:
                return False
        return bool(self.all)

    def exact_line(self, value: sp.Expr, definitions: Definitions) -> Line | None:
        """The formula, or its size, if that is the greatest value in each trial."""
        loaded = [t for t in self.all if not self.load.is_Symbol or t[0][self.load] != 0]
        if not (self.all and _agrees(value, definitions, loaded)):
            return None
        # Where it changes its sign, loads cancel and the peak moves, unless all vanish together.
        factors = [f for f in sp.Mul.make_args(sp.factor_terms(value)) if f in self.box]
        if len(loaded) < len(self.all):
            first_order = sp.limit(inlined(value, definitions), self.load, 0)
            value = sp.Piecewise((first_order, sp.Eq(self.load, 0)), (value, True))
        trials = self.all + self._extremes("0.02", USUAL_REACH)
        found = np.array([in_doubles(value, definitions, values) for values, _ in trials])
        signs = np.sign(found.real) * [
            int(sp.sign(sp.Mul(*factors).xreplace(v))) for v, _ in trials
        ]
        if signs.min() < 0 < signs.max() or not _agrees(value, definitions, trials):
            return None
        signed = value if (found.real >= 0).all() else -value if (found.real <= 0).all() else None
        load = sp.Abs(value, evaluate=False) if signed is None else signed
        over = {symbol: (float(low), float(high)) for symbol, (low, high) in self.box.items()}
        positive = {s: sp.Dummy(positive=True) for s in self.problem.parameters if not self.samples}
        needed = (c for c in self.form.conditions if c.xreplace(positive) != sp.true)
        conditions = [*(symbol > 0 for symbol in positive), *needed]
        is_local = bool(self.samples and self.problem.parameters)
        return Line(load, definitions, "exact", over, (0, 0), tuple(conditions), is_local=is_local)


def _agrees(value: sp.Expr, definitions: Definitions, trials: Sequence[Trial]) -> bool:
    """In real numbers, since the one line is for a calculator or a spreadsheet."""
    found = np.array([in_doubles(value, definitions, values) for values, _ in trials])
    true = [true.loads[0] for _, true in trials]
    return not np.iscomplexobj(found) and np.allclose(abs(found), true, rtol=1e-6, atol=0)


def in_doubles(
    formula: sp.Expr, definitions: Definitions, values: Sample, x: np.ndarray | float = 0
) -> np.ndarray:
    """As a reader's program would evaluate it. In tension, a root may be imaginary."""
    evaluate = compiled_formula(definitions, [formula], _COMPLEX)
    with np.errstate(all="ignore"):
        return evaluate(as_floats(values) | {X: x})[0] + 0 * x


def _special(name: str, *arguments: np.ndarray) -> np.ndarray:
    from scipy import special

    return getattr(special, name)(*arguments)


_COMPLEX: Arithmetic = {
    **NUMPY,
    "ImaginaryUnit": lambda: 1j,
    "Pow": lambda base, power: (
        base**power if np.all(power % 1 == 0) else np.emath.power(base, power)
    ),
    **{f"bessel{kind}": partial(_special, f"{kind}v") for kind in "jyi"},
    "gamma": partial(_special, "gamma"),
    **{
        name: lambda z, index=index: _special("airy", z)[index]
        for index, name in enumerate(("airyai", "airyaiprime", "airybi", "airybiprime"))
    },
}
