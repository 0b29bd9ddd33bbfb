"""Chooses a method and an order for the user."""

from collections.abc import Sequence
from dataclasses import fields, replace

from symbuckle import limits
from symbuckle.derivation.cautions import POOR
from symbuckle.derivation.rows import Point
from symbuckle.derivation.search import search
from symbuckle.engine.method import Method, PolynomialMethod
from symbuckle.errors import SymbuckleError, quoted, suggestion
from symbuckle.kinds.column import Column
from symbuckle.methods import METHODS, Bounds, GeneralizedVIM
from symbuckle.model.problem import Problem
from symbuckle.model.validity import in_tension

# Beyond this order, bounds are slow to close because two loads nearly coincide.
_BOUNDS_GIVE_WAY = 18
_ORDER_WITHOUT_VALUES = 8


def named_method(name: str | None, **options: object) -> Method | None:
    """The method of a name and its options. Options that only one method takes imply it."""
    given = {key: value for key, value in options.items() if value is not None}
    takes = {n: {field.name for field in fields(kind)} for n, kind in METHODS.items()}
    if name is None:
        if set(given) <= {"order"}:
            return None
        name = next(n for n in METHODS if (set(given) - {"order"}) & takes[n])
    name = str(name).strip().lower()
    if name not in METHODS:
        raise SymbuckleError(f"unknown method {quoted(name)}; {suggestion(name, METHODS)}")
    for key in sorted(set(given) - takes[name]):
        others = " or ".join(n for n in METHODS if key in takes[n])
        raise SymbuckleError(f"the method {name} takes no {key}; leave that out, or use {others}")
    return METHODS[name](**given)


def choose(
    problem: Problem,
    method: Method | None,
    points: Sequence[Point],
    order: int | None,
    tolerance: float | None,
) -> tuple[Method, list[str]]:
    """The method to run, and a warning if no order meets the tolerance."""
    if tolerance is not None:
        _check_search(method, points, order, tolerance)
    if method is not None and tolerance is None:
        return method, []
    first = method if isinstance(method, PolynomialMethod) else _default(problem, points)
    if order is not None:
        return replace(first, order=order), []
    if tolerance is None and _is_plain_cantilever(problem) and all(p.modes == 1 for p in points):
        return first, []
    if not points:
        return (first if isinstance(first, Bounds) else GeneralizedVIM(_ORDER_WITHOUT_VALUES)), []
    attempts = []
    if method is None and isinstance(first, Bounds):
        orders = range(1 if tolerance else first.order, _BOUNDS_GIVE_WAY + 1)
        attempts.append(search(problem, first, points, tolerance or POOR, orders))
        first = GeneralizedVIM()
    if not (attempts and attempts[0][1].meets(tolerance or POOR)):
        orders = range(1, limits.SEARCH_ORDER + 1)
        attempts.append(search(problem, first, points, tolerance or POOR / 10, orders))
    found, score = min(attempts, key=lambda attempt: attempt[1])
    if tolerance is None or score.meets(tolerance):
        return found, []
    failure = (
        f"no order of {found.name} up to {limits.SEARCH_ORDER} meets the tolerance {tolerance:g}"
    )
    return found, [f"{failure}; order {found.order} comes nearest"]


def _check_search(
    method: Method | None, points: Sequence[Point], order: int | None, tolerance: float
) -> None:
    if (
        isinstance(tolerance, bool)
        or not isinstance(tolerance, int | float)
        or not 1e-12 <= tolerance < 1
    ):
        raise SymbuckleError("the tolerance is a relative error from 1e-12 to below 1, as in 1e-4")
    if order is not None:
        raise SymbuckleError("a tolerance chooses the order; give one of the two")
    if method is not None and not isinstance(method, PolynomialMethod):
        raise SymbuckleError(
            f"the method {method.name} has no order to raise; leave out the tolerance"
        )
    if not points:
        raise SymbuckleError("a tolerance is met at given values; add them, as in --at a=0.5")


def _is_plain_cantilever(problem: Problem) -> bool:
    return (
        isinstance(problem, Column)
        and problem.is_plain
        and set(problem.ends) == {"clamped", "free"}
    )


def _default(problem: Problem, points: Sequence[Point]) -> PolynomialMethod:
    inexact = isinstance(problem, Column) and (problem.preload or problem.foundation)
    unsuited = any(point.modes > 1 or in_tension(point.instance) for point in points)
    return GeneralizedVIM() if _is_plain_cantilever(problem) or inexact or unsuited else Bounds()
