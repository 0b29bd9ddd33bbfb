"""The range of the parameters in which a formula of our own choosing is within 1%."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from symbuckle.derivation.box_search import Place, passing_box
from symbuckle.derivation.result import Result
from symbuckle.derivation.rows import Point
from symbuckle.derivation.shape_groups import Group, shape_groups
from symbuckle.errors import SymbuckleError
from symbuckle.laws.pieces import Sample
from symbuckle.methods.method import Method
from symbuckle.methods.solution import Solution
from symbuckle.problems.rescaling import unit_form
from symbuckle.problems.sweep import Case

ACCURACY = 0.01
# The places that are tested leave a little room for those between them.
_TESTED = 0.98 * ACCURACY
# Up to this order, quadrature in doubles is accurate, and quicker than the closed form.
_LAST_QUICK_ORDER = 12
_GUESSES = 40


@dataclass(frozen=True)
class Limit:
    product: sp.Expr
    low: float
    high: float


@dataclass(frozen=True)
class AccurateRange:
    """`limits` is empty if the formula is accurate wherever it holds, and None if nowhere known."""

    limits: tuple[Limit, ...] | None


def groups_of(solution: Solution, sample_values: Sample) -> tuple[Group, ...]:
    problem = solution.problem
    form = unit_form(problem, sample_values)
    parts = [part for piece in form.pieces for part in (piece.end, *piece.laws.values())]
    parts += [item.size for edge in form.attachments for item in edge]
    unseen = set(problem.parameters) - sp.Tuple(*parts, form.scale).free_symbols
    return shape_groups([*parts, *sp.ordered(unseen)], form.scale)


@lru_cache(maxsize=4)
def accurate_range(result: Result) -> AccurateRange | None:
    """A box about the given values, tested against the reference or by the two bounds.

    None where the user chose the order, or where the method has none.
    """
    solution, points = result.solution, result.points
    if not result.automatic or solution.order is None:
        return None
    if solution.problem.undefined:
        return AccurateRange(None)
    given = [point.case.values for point in points]
    groups = groups_of(solution, given[0] if given else {})
    spread = given[:: max(1, len(given) // 8)] + given[-1:] if given[1:] else given
    for judge in _judges(solution):
        if good := [values for values in spread if _is_accurate(result.method, judge, values)]:
            break
    if not good:
        guesses = _guesses(solution.problem.parameters, groups)
        good = next(
            ([values] for values in guesses if _is_accurate(result.method, judge, values)), []
        )
    if not good or not groups:
        return AccurateRange(() if good else None)

    def passes(place: Place) -> bool:
        return _is_accurate(result.method, judge, _placed(good[0], groups, place))

    known = [tuple(float(g.product.xreplace(values)) for g in groups) for values in good]
    if not all(math.isfinite(number) for place in known for number in place):
        return AccurateRange(None)
    box = passing_box(passes, known)
    return AccurateRange(
        tuple(
            Limit(group.product, _outwards(low, -1), _outwards(high, 1))
            for group, (low, high) in zip(groups, box, strict=True)
        )
    )


def _judges(solution: Solution) -> Iterator[Solution]:
    """The quicker first. Its rounding can make the range narrower than it is, but not wider."""
    assert solution.order is not None
    if solution.order <= _LAST_QUICK_ORDER or solution.without_long_formula() is not solution:
        yield solution.at_order(solution.order)
    if solution.order > _LAST_QUICK_ORDER:
        yield solution


def _is_accurate(method: Method, solution: Solution, values: Sample) -> bool:
    """False too where the member is unsound, or where the formula is another."""
    if not solution.holds_at(values):
        return False
    try:
        point = Point(solution.problem, Case({}, values), 1, aim=(ACCURACY - _TESTED) / 2)
        point.check(method)
        estimate = solution.estimate(values, point.at, 1)
        if not estimate.loads:
            return False
        true = (estimate.upper,) if estimate.upper else point.references
    except SymbuckleError:
        return False
    return bool(true) and abs(estimate.loads[0] - true[0]) <= _TESTED * abs(true[0])


def _guesses(parameters: Sequence[sp.Symbol], groups: Sequence[Group]) -> Iterator[Sample]:
    """Values at which the member may be sound and the formula good, the plainest first."""
    ones, chance = dict.fromkeys(parameters, sp.S.One), random.Random(0)
    for value in (0.3, 0.0, 1.0) if groups else (1.0,):
        yield _placed(ones, groups, (value,) * len(groups))
    for attempt in range(_GUESSES if groups else 3):
        choices = (0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 2.0)[: 5 + attempt % 3]
        sizes = {symbol: sp.Integer(chance.randint(1, 1 + attempt)) for symbol in parameters}
        yield _placed(sizes, groups, tuple(chance.choice(choices) for _ in groups))


def _placed(values: Sample, groups: Sequence[Group], place: Place) -> Sample:
    """The values, changed so that the groups have the sizes in `place`."""
    return {
        **values,
        **{
            group.symbol: sp.Rational(repr(size)) / group.factor.xreplace(values)
            for group, size in zip(groups, place, strict=True)
        },
    }


def _outwards(edge: float, direction: int) -> float:
    """An edge that one of the user's values set, in four digits that still include that value."""
    short = float(f"{edge:.4g}")
    return (
        short
        if direction * (short - edge) >= 0
        else float(f"{edge + direction * abs(edge) * 6e-4:.4g}")
    )
