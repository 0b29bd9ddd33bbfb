"""Tries a formula, in doubles, against the reference at the user's values and between them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import product

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.formula import Definitions, inlined
from symbuckle.laws.pieces import Sample, holds
from symbuckle.methods.line import Line
from symbuckle.numeric.compiled import NUMPY, Arithmetic, as_floats, compiled_formula
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.forced import Forced
from symbuckle.problems.unit_form import UnitForm
from symbuckle.reference.response import Response
from symbuckle.symbols import X

_MOST_ROWS = 8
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
        for share in ("0.02", "0.3", "0.6", "0.95") * 2:
            values = {s: sp.Rational(int(chance.integers(5, 90)), 100) for s in symbols}
            values |= dict.fromkeys(self.problem.span.free_symbols, sp.S.One)
            for _, true in self.tried([values | {self.load: sp.S.Zero}] * self.load.is_Symbol):
                values[self.load] = sp.Rational(share) * sp.Rational(f"{true.critical:.6g}")
            found += self.tried([values]) if holds(self.form.conditions, values) else []
        return found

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
        if self.load.is_Symbol and any(values[self.load] == 0 for values, _ in self.all):
            first_order = sp.limit(inlined(value, definitions), self.load, 0)
            value = sp.Piecewise((first_order, sp.Eq(self.load, 0)), (value, True))
        true = [true.loads[0] for _, true in self.all]
        found = np.array([in_doubles(value, definitions, values) for values, _ in self.all])
        if not (true and np.allclose(abs(found), true, rtol=1e-6, atol=0)):
            return None
        signed = value if (found.real >= 0).all() else -value if (found.real <= 0).all() else None
        load = sp.Abs(value, evaluate=False) if signed is None else signed
        over = {symbol: (float(low), float(high)) for symbol, (low, high) in self.box.items()}
        positive = {s: sp.Dummy(positive=True) for s in self.problem.parameters if not self.samples}
        needed = (c for c in self.form.conditions if c.xreplace(positive) != sp.true)
        conditions = [*(symbol > 0 for symbol in positive), *needed]
        return Line(load, definitions, "exact", over, (0, 0), tuple(conditions))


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
