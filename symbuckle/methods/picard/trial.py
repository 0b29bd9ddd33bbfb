"""Trial shapes for Picard iteration."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError, quoted
from symbuckle.expanding import expanded
from symbuckle.numeric.compiled import compiled
from symbuckle.problems.problem import Problem
from symbuckle.symbols import X
from symbuckle.system.linear_system import LinearSystem


def default_trial(system: LinearSystem) -> sp.Expr:
    """The polynomial of lowest degree that meets the geometric conditions, and is no constant."""
    conditions = [*held_derivatives(system), *_props(system)]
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


def station(shape: sp.Expr, system: LinearSystem) -> sp.Rational:
    """Where the loads are read: the simple fraction nearest to the shape's largest value."""
    if shape.free_symbols != {X}:
        shape = default_trial(system)
    candidates = sorted(
        {Fraction(p, q) for q in (1, 2, 3, 4, 5, 6) for p in range(q + 1)}, key=_plainness
    )
    with np.errstate(all="ignore"):
        sizes = np.abs(compiled(shape)({X: np.array([float(c) for c in candidates])}))
    best = candidates[int(np.argmax(sizes > 0.95 * np.nanmax(sizes)))]
    return sp.Rational(best.numerator, best.denominator)


def _plainness(fraction: Fraction) -> tuple[int, Fraction]:
    return fraction.denominator, fraction


def whole_symbols(
    shape: sp.Expr, written: sp.Expr, problem: Problem, system: LinearSystem
) -> tuple[sp.Symbol, ...]:
    """Checks the end conditions, and returns the symbols that must be whole for them to hold."""
    if not shape.has(X):
        raise SymbuckleError(f"the trial {quoted(written)} is constant; give a bent shape")
    if _broken(shape, system, ()) is None:
        return ()
    counting = sp.Tuple(*shape.atoms(sp.sin, sp.cos)).free_symbols - {X, *problem.parameters}
    broken = _broken(shape, system, tuple(counting))
    if broken is None:
        return tuple(sorted(counting, key=str))
    side, count = broken
    quantity = (*problem.derivative_names, *[f"derivative of order {count}"] * (count + 1))[count]
    end = f"{problem.ends[side]} end".strip()
    raise SymbuckleError(
        f"the trial {quoted(written)} breaks the {end} at "
        f"x = {side * problem.span}, where the {quantity} must be zero; "
        f"use a shape such as {default_trial(system).subs(X, X / problem.span)}"
    )


def _broken(
    shape: sp.Expr, system: LinearSystem, whole: Sequence[sp.Symbol]
) -> tuple[int, int] | None:
    shape = shape.xreplace({symbol: sp.Dummy(integer=True) for symbol in whole})
    for side, count in held_derivatives(system):
        value = expanded(shape.diff(X, count).subs(X, side))
        if value != 0 and not (
            value.is_number and value.is_finite and abs(value.evalf(30)) < 1e-25
        ):
            return side, count
    return None


def held_derivatives(system: LinearSystem) -> Iterator[tuple[int, int]]:
    """Each end, with each derivative that its support holds at zero.

    These are the first half of the states. The others are forces, which a trial need not heed.
    """
    for side, conditions in enumerate((system.first, system.last)):
        rows = sorted(row for condition in conditions if len(condition) == 1 for row in condition)
        yield from ((side, row) for row in rows if 2 * row < len(system.labels))


def _props(system: LinearSystem) -> Iterator[tuple[sp.Expr, int]]:
    """Each known place inside the member at which the shape is held at zero."""
    for piece, joint in zip(system.pieces, system.joints, strict=False):
        held = any(set(unknown.condition) == {0} and unknown.own == 0 for unknown in joint.unknowns)
        if held and piece.end.is_Rational:
            yield piece.end, 0
