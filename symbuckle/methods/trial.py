"""Trial shapes for Picard iteration."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError, quoted
from symbuckle.expanding import expanded
from symbuckle.model.problem import HELD, Problem
from symbuckle.numerics.compiled import compiled
from symbuckle.symbols import X


def default_trial(problem: Problem) -> sp.Expr:
    """The polynomial of lowest degree that meets the geometric conditions, and is no constant."""
    conditions = list(_conditions(problem))
    degree = max(len(conditions), 1)
    while True:
        powers = [X**power for power in range(degree + 1)]
        rows = [[p.diff(X, count).subs(X, side) for p in powers] for side, count in conditions]
        for vector in sp.Matrix(rows or [[0] * len(powers)]).nullspace():
            shape = sp.Add(*(weight * power for weight, power in zip(vector, powers, strict=True)))
            if shape.has(X):
                shape = shape.as_content_primitive()[1]
                return sp.factor_terms(shape if shape.subs(X, sp.S.Half) > 0 else -shape)
        degree += 1


def station(shape: sp.Expr, problem: Problem) -> sp.Rational:
    """Where the loads are read: the simple fraction nearest to the shape's largest value."""
    if shape.free_symbols != {X}:
        shape = default_trial(problem)
    candidates = sorted(
        {Fraction(p, q) for q in (1, 2, 3, 4, 5, 6) for p in range(q + 1)}, key=_plainness
    )
    with np.errstate(all="ignore"):
        sizes = np.abs(compiled(shape)({X: np.array([float(c) for c in candidates])}))
    best = candidates[int(np.argmax(sizes > 0.95 * np.nanmax(sizes)))]
    return sp.Rational(best.numerator, best.denominator)


def _plainness(fraction: Fraction) -> tuple[int, Fraction]:
    return fraction.denominator, fraction


def whole_symbols(shape: sp.Expr, written: sp.Expr, problem: Problem) -> tuple[sp.Symbol, ...]:
    """Checks the end conditions, and returns the symbols that must be whole for them to hold."""
    if not shape.has(X):
        raise SymbuckleError(f"the trial {quoted(written)} is constant; give a bent shape")
    if _broken(shape, problem, ()) is None:
        return ()
    counting = sp.Tuple(*shape.atoms(sp.sin, sp.cos)).free_symbols - {X, *problem.parameters}
    broken = _broken(shape, problem, tuple(counting))
    if broken is None:
        return tuple(sorted(counting, key=str))
    side, count = broken
    quantity = "twist" if problem.kind == "beam" else ("deflection", "slope")[count]
    raise SymbuckleError(
        f"the trial {quoted(written)} breaks the {problem.ends[side]} end at "
        f"x = {side * problem.length}, where the {quantity} must be zero; "
        f"use a shape such as {default_trial(problem).subs(X, X / problem.length)}"
    )


def _broken(shape: sp.Expr, problem: Problem, whole: Sequence[sp.Symbol]) -> tuple[int, int] | None:
    shape = shape.xreplace({symbol: sp.Dummy(integer=True) for symbol in whole})
    for side, count in _conditions(problem):
        value = expanded(shape.diff(X, count).subs(X, side))
        if value != 0 and not (
            value.is_number and value.is_finite and abs(value.evalf(30)) < 1e-25
        ):
            return side, count
    return None


def _conditions(problem: Problem) -> Iterator[tuple[int, int]]:
    """Each end, with each derivative that its support holds at zero."""
    for side, end in enumerate(problem.ends):
        if problem.kind == "column":
            yield from ((side, count) for count in HELD[end])
        elif end != "free":
            yield side, 0
