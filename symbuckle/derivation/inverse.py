"""The inverse question: at which value of one parameter is a given load the critical one?

The answer comes from the reference solver, so it does not depend on a method or its order.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import sympy as sp

from symbuckle.derivation.rows import Point
from symbuckle.errors import SymbuckleError, quoted
from symbuckle.frozen import Frozen
from symbuckle.model.problem import Problem
from symbuckle.model.sweep import Case, Given, Sweep, sweep
from symbuckle.parsing.names import name_of
from symbuckle.parsing.tokens import canonical_name
from symbuckle.parsing.units import Unit, read_unit
from symbuckle.parsing.values import Values, read_values

ROWS = 200
_DECADES = 30
_SAME = 1e-9  # The reference is no better than this.
_FINE = (*(step / 20 for step in range(1, 21)), 1.25, 1.5, 2, 3, 5, 7)

# The logarithm of the critical load at a value of the parameter, or NaN where it has none.
Curve = Callable[[float], float]


def cases_of(
    problem: Problem,
    parameters: Sequence[sp.Symbol],
    at: Given | Sequence[Given] | None,
    unit: str | None,
    name: str | sp.Symbol | None,
) -> Sweep:
    """The cases of `at`; or with a `name`, one for each value that makes its load critical."""
    if name is None:
        return sweep(problem, parameters, at, unit)
    symbol = _parameter(parameters, name)
    groups = [at] if isinstance(at, Mapping) else list(at or [{}])
    if not all(isinstance(group, Mapping) for group in groups):
        raise SymbuckleError("`at` maps names to values; write it as in at={'P': 10}")
    cases: list[Case] = []
    notices: list[str] = []
    sweeps: list[Sweep] = []
    for group in groups:
        others, targets = _split(problem, group, symbol)
        found, own = _with_unit(problem, parameters, others, symbol, targets.unit, unit)
        sweeps.append(found)
        if len(cases) + len(found.cases) * len(targets.numbers) > ROWS:
            raise SymbuckleError(f"there are too many rows to solve; keep them within {ROWS}")
        for case in found.cases:
            question = _Question(problem, case, symbol, own, targets.unit)
            for target in targets.numbers:
                answers = question.answers(float(target))
                cases += [question.case_at(answer) for answer in answers]
                notices += question.remarks(float(target), answers)
    if any(found.units != sweeps[0].units for found in sweeps):
        raise SymbuckleError("the sets of values differ in their units; use the same in each")
    return replace(sweeps[0], cases=tuple(cases), notes=(*sweeps[0].notes, *notices))


def _parameter(parameters: Sequence[sp.Symbol], name: object) -> sp.Symbol:
    known = {name_of(symbol): symbol for symbol in parameters}
    if (wanted := canonical_name(str(name))) not in known:
        has = f"its parameters are {', '.join(known)}" if known else "write that name into it"
        raise SymbuckleError(f"the problem has no parameter {quoted(name)} to solve for; {has}")
    return known[wanted]


def _split(problem: Problem, group: Given, symbol: sp.Symbol) -> tuple[dict, Values]:
    """The values of the other parameters, and those of the load."""
    load, noun = problem.unknown.symbol.name, problem.unknown.noun
    others = {canonical_name(str(key)): value for key, value in group.items()}
    if name_of(symbol) in others or name_of(symbol) in dict(problem.presets):
        raise SymbuckleError(f"{symbol} is solved for, so it takes no value; leave that out")
    if load not in others:
        raise SymbuckleError(f"solving for {symbol} needs the {noun}; add it, as in --at {load}=10")
    targets = read_values(load, others.pop(load), ROWS)
    if not all(number > 0 for number in targets.numbers):
        raise SymbuckleError(
            f"the {noun} {load} must be positive; for a member under its own weight alone, "
            "give that weight as --axial, and P=1"
        )
    return others, targets


def _with_unit(
    problem: Problem,
    parameters: Sequence[sp.Symbol],
    others: dict,
    symbol: sp.Symbol,
    given: Unit | None,
    wanted: str | None,
) -> tuple[Sweep, Unit | None]:
    """The other parameters' cases, with the sought one in the only unit that suits the load."""

    def attempt(text: str, load: str | None = None) -> Sweep:
        return sweep(problem, parameters, {**others, name_of(symbol): f"1 {text}".strip()}, load)

    def suits(found: Sweep) -> bool:
        needed, has = (u.dimension if u else 1 for u in (given, found.load_unit))
        return bool(needed == has)

    failure, mismatch = None, None
    for text in _unit_texts():
        try:
            found = attempt(text)
        except SymbuckleError as error:
            failure = failure or error
            continue
        if not suits(found):
            mismatch = mismatch or found
            continue
        load = given.text if given else None
        if not text:
            return attempt("", wanted or load), None
        # The answer is shown in the unit that is asked for, or else in one that the user has used.
        dimension = read_unit(text).dimension
        text = next(
            t
            for t in (wanted, *found.units.values(), text)
            if t and read_unit(t).dimension == dimension
        )
        return attempt(text, wanted if wanted and wanted != text else load), read_unit(text)
    if mismatch is None:
        raise failure or SymbuckleError("no unit suits")
    needs = mismatch.load_unit.text if mismatch.load_unit else ""
    raise SymbuckleError(
        f"the unit of {problem.unknown.symbol} does not suit the other values; "
        + (f"give it in one such as {needs}" if needs else "give it none, or give them all one")
    )


def _unit_texts() -> Iterator[str]:
    """Newtons, metres and seconds to small powers, the simplest first."""
    powers = product((0, 1), range(-4, 7), (0, 2, -1, -2))
    for each in sorted(powers, key=lambda each: (each[2] != 0, sum(map(abs, each)), -each[1])):
        factors = [(base, n) for base, n in zip(("N", "m", "s"), each, strict=True) if n]
        yield "*".join(base if n == 1 else f"{base}^{n}" for base, n in factors)


class _Question:
    """One case of the other parameters. Values here are in the units in which they are shown."""

    def __init__(
        self, problem: Problem, case: Case, symbol: sp.Symbol, own: Unit | None, load: Unit | None
    ) -> None:
        self._problem, self._case, self._symbol = problem, case, symbol
        self._own, self._load = own, load
        self._curve = cache(self._logarithm)

    def case_at(self, value: float) -> Case:
        exact = sp.Rational(f"{value:.13g}")
        return replace(
            self._case,
            shown=Frozen({**self._case.shown, name_of(self._symbol): float(exact)}),
            values=Frozen({**self._case.values, self._symbol: exact * _factor(self._own)}),
        )

    def answers(self, target: float) -> list[float]:
        def excess(value: float) -> float:
            return self._curve(value) - math.log(target)

        nodes = _nodes(excess, self._typical_sizes(), signed=self._may_be_negative())
        valid = [node for node in nodes if math.isfinite(excess(node))]
        loads = [math.exp(self._curve(node)) for node in valid]
        name, noun = name_of(self._symbol), self._problem.unknown.lowest
        if not valid:
            Point(self._problem, self.case_at(0.5), 1).reference  # noqa: B018  It may say why.
            raise SymbuckleError(f"{self._where()}no value of {name} gives a valid problem")
        if max(loads) < min(loads) * (1 + 1e-8):
            raise SymbuckleError(
                f"{self._where()}the {noun} does not depend on {name}; solve for another parameter"
            )
        if roots := _roots(excess, nodes):
            # The negative of a size that stands to an even power is no second answer.
            return [
                r
                for r in roots
                if r >= 0 or not any(math.isclose(-r, s, rel_tol=1e-7) for s in roots)
            ]
        raise SymbuckleError(
            f"{self._where()}no value of {name} makes {self._stated(target)} the {noun}: "
            f"for {name} from {valid[0]:.4g} to {_amount(valid[-1], self._own, 4)}, "
            f"that lies between {min(loads):.6g} and {_amount(max(loads), self._load, 6)}"
        )

    def remarks(self, target: float, answers: Sequence[float]) -> Iterator[str]:
        name, lowest = name_of(self._symbol), self._problem.unknown.lowest
        for answer, (word, step) in product(answers, (("above", 0.2), ("below", -0.2))):
            beside = self._curve(answer + step * abs(answer)) - math.log(target)
            if answer and abs(beside) < _SAME:
                yield (
                    f"{self._where()}more than one value of {name} will do: {word} "
                    f"{_amount(answer, self._own, 7)}, the {lowest} stays the same"
                )
        if len(answers) > 1:
            values = ", ".join(_amount(answer, self._own, 7) for answer in answers)
            yield (
                f"{self._where()}more than one value of {name} makes "
                f"{self._stated(target)} the {lowest}: {values}"
            )

    def _logarithm(self, value: float) -> float:
        with suppress(SymbuckleError):
            case = self.case_at(value)
            point = Point(self._problem.suited_to(case.values), case, 1)
            if point.references and point.reference.change < 1e-5:
                return math.log(point.references[0] / float(_factor(self._load)))
        return math.nan

    def _typical_sizes(self) -> set[float]:
        """A position is sought along the member, and anything else around 1."""
        span = self._problem.span
        if self._symbol in span.free_symbols:
            return {1.0}
        is_position = self._own is None or self._own.dimension == read_unit("m").dimension
        length = float(span.xreplace(self._case.values) / _factor(self._own))
        return {1.0, length} if is_position else {1.0}

    def _may_be_negative(self) -> bool:
        return (
            not self._symbol.is_nonnegative and self._symbol not in self._problem.span.free_symbols
        )

    def _stated(self, target: float) -> str:
        return f"{self._problem.unknown.symbol} = {_amount(target, self._load, 7)}"

    def _where(self) -> str:
        others = {k: v for k, v in self._case.shown.items() if k != name_of(self._symbol)}
        return f"at {replace(self._case, shown=others)}, " if others else ""


def _factor(unit: Unit | None) -> sp.Expr:
    return unit.factor if unit else sp.S.One


def _amount(value: float, unit: Unit | None, digits: int) -> str:
    return f"{value:.{digits}g} {unit.text if unit else ''}".strip()


def _nodes(excess: Curve, sizes: set[float], signed: bool) -> list[float]:
    """Values that are close enough for a crossing to show as a change of sign between two."""
    found = {0.0}
    for sign in (1, -1) if signed else (1,):
        found |= {sign * size * step for size in sizes for step in _FINE[:: 1 if sign > 0 else 2]}
        anchored = any(math.isfinite(excess(node)) for node in found)
        for first, ratio in ((10.0, 10), (0.01, 0.1)):
            found |= set(_walk(excess, sign * first, ratio, anchored))
    for left, right in pairwise(sorted(found)):
        if math.isfinite(excess(left)) != math.isfinite(excess(right)):
            found |= set(_towards_edge(excess, left, right))
    nodes = sorted(found)
    for three in zip(nodes, nodes[1:], nodes[2:], strict=False):
        before, middle, after = map(excess, three)
        dips = abs(middle) < min(abs(before), abs(after)) - 1e-9
        if dips and before * middle > 0 and middle * after > 0:
            found.add(_nearest(excess, three[0], three[2], math.copysign(1, middle)))
    return sorted(found)


def _walk(excess: Curve, value: float, ratio: float, anchored: bool) -> Iterator[float]:
    """Decade after decade, until the load has settled, has run far off, or has ceased to exist.

    Unless it is `anchored` by a valid value elsewhere, the walk goes on through invalid ones.
    """
    seen = [excess(value / ratio)]
    for _ in range(_DECADES):
        yield value
        seen.append(excess(value))
        value *= ratio
        if not math.isfinite(seen[-1]):
            if anchored or any(map(math.isfinite, seen)) or len(seen) > 15:
                return
        elif abs(seen[-1]) > max(abs(seen[-2]) + 0.1, 4):
            return
        elif len(seen) > 2:
            step, before = abs(seen[-1] - seen[-2]), abs(seen[-2] - seen[-3])
            if step <= before / 3 and (before > 1e-9 or ratio < 1) and step < 1e-3 * abs(seen[-1]):
                return


def _towards_edge(excess: Curve, left: float, right: float) -> Iterator[float]:
    """Values ever nearer to where the problem ceases to be valid, as at a taper's sharp tip."""
    good, bad = (left, right) if math.isfinite(excess(left)) else (right, left)
    for _ in range(20):
        middle = (good + bad) / 2
        yield middle
        if not math.isfinite(excess(middle)):
            bad = middle
            continue
        change, good = abs(excess(middle)) - abs(excess(good)), middle
        if change > 0 or abs(change) < 1e-3 * abs(excess(middle)):
            return


def _nearest(excess: Curve, low: float, high: float, sign: float) -> float:
    """The top of a peak between two nodes, which may cross the target twice."""
    from scipy.optimize import minimize_scalar

    options = {"xatol": 1e-5 * (high - low)}
    found = minimize_scalar(
        lambda value: sign * excess(value), bounds=(low, high), method="bounded", options=options
    )
    return float(found.x)


def _roots(excess: Curve, nodes: Sequence[float]) -> list[float]:
    from scipy.optimize import brentq

    def side(node: float) -> float:
        return 0 if abs(excess(node)) < _SAME else excess(node)

    on_plateau = {n for pair in pairwise(nodes) if not any(map(side, pair)) for n in pair}
    roots = [node for node in nodes if side(node) == 0 and node not in on_plateau]
    for left, right in pairwise(nodes):
        if side(left) * side(right) < 0:
            with suppress(ValueError):
                root = brentq(excess, left, right, xtol=1e-13 * (right - left), rtol=1e-12)
                roots += [root] if abs(excess(root)) < 1e-6 else []
        elif (left in on_plateau) != (right in on_plateau):
            # A brace that is stiff enough gives the same load at any greater stiffness.
            on, off = (left, right) if left in on_plateau else (right, left)
            for _ in range(36 if math.isfinite(excess(off)) else 0):
                middle = (on + off) / 2
                on, off = (middle, off) if side(middle) == 0 else (on, middle)
            roots += [on] if math.isfinite(excess(off)) else []
    return sorted(roots)
