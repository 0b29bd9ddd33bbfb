"""The body of an exported module for a formula that needs no numerical routines."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from symbuckle.formulas.formula import Definitions
from symbuckle.model.at_values import AtValues
from symbuckle.model.conditions import reduced
from symbuckle.model.pieces import holds
from symbuckle.numerics.compiled import compiled
from symbuckle.printing.numpy_code import NumPyCode, wrapped
from symbuckle.printing.templating import fill
from symbuckle.printing.terms import size

if TYPE_CHECKING:
    from symbuckle.engine.polynomial_solution import PolynomialSolution

_LONGEST = 400
_MOST_TERMS = 60
_CIRCLE = np.exp(2j * np.pi * np.arange(64) / 64)
# Radii, each with the distance from 0 within which its circle is used.
_RADII = ((0.3, 0.1), (0.5, 0.25), (1.5, 0.75), (0.15, 0.05))


def constant_body(solution: "PolynomialSolution", shared: Mapping[str, Any]) -> str | None:
    """Where the parameters only scale the result, the root is a number: the table's own."""
    problem, form, system = solution.problem, solution.form, solution.characteristic.system
    ends = [entry for vector in (*system.first, *system.last) for entry in vector.values()]
    shaping = form.free_symbols | sp.Tuple(*ends, *system.trial.values()).free_symbols
    values = dict.fromkeys(solution.characteristic.parameters, sp.S.One)
    if problem.undefined or shaping & values.keys() or (values and _may_fail_unloaded(solution)):
        return None
    valid = solution.valid_range()
    if valid.sampled or not holds(valid.conditions, values):
        return None
    estimate = solution.estimate(values, AtValues(problem, values), 1)
    numbers = [estimate.loads[0], estimate.upper or np.nan] if estimate.loads else [np.nan, np.nan]
    scale = form.scale
    scale /= scale.xreplace(values)
    results = [
        f"{value!r}".replace("nan", "np.nan")
        + ("" if scale == 1 else f" * ({NumPyCode().code(scale)})")
        for value in map(float, numbers[: 1 + solution.is_bounding])
    ]
    return fill("short.py.j2", **shared, lines=_returned(results, valid.conditions), near=None)


def formula_body(regimes: Sequence["PolynomialSolution"], shared: Mapping[str, Any]) -> str | None:
    """None unless the formula is short, and keeps nine digits in doubles at all values."""
    if not all(map(_is_short, regimes)):
        return None
    if len(regimes) > 1:
        return _with_regimes(regimes, shared)
    (solution,) = regimes
    code, formula, definitions = NumPyCode(), solution.formula, solution.coefficient_definitions
    assert formula is not None
    conditions, near = reduced(solution.valid_range().conditions), None
    lines = [code.statement(f"{name} = ", value) for name, value in formula.definitions]
    if not _is_rational(definitions):
        if not (near := _near_zero(solution, conditions)):
            return None
        near["lines"], lines = lines[: len(definitions)], lines[len(definitions) :]
    results = [code.code(value) for value in (formula.load, formula.upper) if value is not None]
    return fill("short.py.j2", **shared, lines=lines + _returned(results, conditions), near=near)


def _is_short(solution: "PolynomialSolution") -> bool:
    closed = solution.characteristic.closed if solution.is_closed else None
    if closed is None or sum(len(c.top) for c in closed.c) > _MOST_TERMS:
        return False
    return (
        len(closed.c) <= 2 + solution.is_bounding
        and not solution.problem.undefined
        and not solution.valid_range().sampled
        and not _may_fail_unloaded(solution)
        and (len(closed.c) == 1 or solution.characteristic.system.is_graded)
        and sum(size(value) for _, value in solution.coefficient_definitions) <= _LONGEST
    )


def _may_fail_unloaded(solution: "PolynomialSolution") -> bool:
    reach = solution.problem.negative_reach(solution.form)
    return reach is not None and not (reach.is_number and reach.doit() == 0)


def _is_rational(definitions: Definitions) -> bool:
    """A fraction in its lowest terms is never 0/0."""
    return all(value.is_rational_function() for _, value in definitions)


def _returned(results: Sequence[str], conditions: Sequence[sp.Basic]) -> list[str]:
    names = ["_lower", "_upper"] if results[1:] else ["_value"]
    tests = [*map(NumPyCode().code, reduced(conditions)), f"{names[0]} > 0", f"{names[0]} < np.inf"]
    valid = " & ".join(f"({test})" for test in tests)
    if not conditions and not any(letter.isalpha() for letter in "".join(results)):
        return [f"    return [{', '.join(results)}]"]
    return [
        *(wrapped(f"{name} = ", text) for name, text in zip(names, results, strict=True)),
        wrapped("return ", f"{valid}, [{', '.join(names)}], np.nan", "np.where(", ")"),
    ]


def _with_regimes(regimes: Sequence["PolynomialSolution"], shared: Mapping[str, Any]) -> str | None:
    """A formula for each order in which the steps may lie."""
    if any(r.is_bounding or not _is_rational(r.coefficient_definitions) for r in regimes):
        return None
    code, lines = NumPyCode(), ["    _value = np.nan"]
    for regime in reversed(regimes):
        assert regime.formula is not None
        lines += [code.statement(f"{name} = ", part) for name, part in regime.formula.definitions]
        valid = " & ".join(f"({code.code(c)})" for c in reduced(regime.valid_range().conditions))
        text = f"{valid or True}, {code.code(regime.formula.load)}, _value"
        lines.append(wrapped("_value = ", text, "np.where(", ")"))
    lines.append("    return [np.where((_value > 0) & (_value < np.inf), _value, np.nan)]")
    return fill("short.py.j2", **shared, lines=lines, near=None)


def _near_zero(
    solution: "PolynomialSolution", conditions: Sequence[sp.Basic]
) -> dict[str, Any] | None:
    """A formula in one parameter cancels near 0, but equals its mean over a circle about it.

    This finds a circle with which the doubles agree with the exact values.
    """
    c = solution.written_c
    symbols = sp.Tuple(*c).free_symbols
    if len(symbols) != 1 or sp.Tuple(*c).has(sp.polylog, sp.Abs, sp.erf):
        return None
    (symbol,) = symbols
    own = [condition for condition in conditions if condition.free_symbols == symbols]
    functions = [compiled(value) for value in c]
    # Any other value at which it is 0/0 would need a circle of its own.
    denominators = {p.base for p in sp.Tuple(*c).atoms(sp.Pow) if p.exp.is_negative}
    edges = [float(condition.rhs) for condition in own if condition.rhs.is_number]
    if len(edges) < len(own) or not all(_keeps_its_sign(d, symbol, own) for d in denominators):
        return None

    def agrees(place: float, radius: float, width: float) -> bool:
        at = place + radius * _CIRCLE if abs(place) < width else np.nextafter(place, 0)
        beside = {symbol: sp.Rational(place) * (1 - sp.Rational(1, 10**30))}
        with np.errstate(all="ignore"):
            found = [np.mean(function({symbol: at})).real for function in functions]
        exact = [complex(value.evalf(20, subs=beside, maxn=300)) for value in c]
        return all(abs(f - e) <= 1e-10 * abs(e) for f, e in zip(found, exact, strict=True))

    for radius, width in _RADII:
        places = [width * share for share in (0.99, -0.99, 1.01, -1.01, 1.1)] + edges
        if all(agrees(p, radius, width) for p in places if holds(own, {symbol: sp.Rational(p)})):
            name = NumPyCode().code(symbol)
            has_edge = any(holds(own, {symbol: sp.Rational(edge)}) for edge in edges)
            return {
                "name": name,
                "inside": f"np.nextafter({name}, 0)" if has_edge else name,
                "radius": radius,
                "width": width,
                "c": ", ".join(map(str, solution.c)),
            }
    return None


def _keeps_its_sign(value: sp.Expr, symbol: sp.Symbol, conditions: Sequence[sp.Basic]) -> bool:
    """On each side of 0, within the conditions."""
    for side in (-1, 1):
        at = {symbol: side * np.geomspace(0.05, 100, 200)}
        with np.errstate(all="ignore"):
            signs = np.sign(compiled(value)(at)) + 0 * at[symbol]
        for condition in conditions:
            signs = np.where(compiled(condition)(at), signs, 0)
        if (signs > 0).any() and (signs < 0).any():
            return False
    return True
