"""The body of an exported module for a formula that needs no numerical routines."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from symbuckle.codegen.python.guards import by_circle, by_decimals
from symbuckle.codegen.python.printer import WIDE, NumPyCode, wrapped
from symbuckle.formula import Definitions
from symbuckle.laws.conditions import reduced
from symbuckle.laws.pieces import holds
from symbuckle.methods.polynomial.solution import PolynomialSolution
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.problem import Problem
from symbuckle.problems.valid_range import Along
from symbuckle.symbols import Names, X
from symbuckle.templating import fill
from symbuckle.terms import size

_LONGEST = 400
_MOST_TERMS = 60
# Decimals are slow, so a longer formula is better served by quadrature.
_LONGEST_IN_DECIMALS = 200


def constant_body(solution: PolynomialSolution, shared: Mapping[str, Any]) -> str | None:
    """Where the parameters only scale the result, the root is a number: the table's own."""
    problem, form, system = solution.problem, solution.form, solution.characteristic.system
    entries = sp.Tuple(system.condition_entries, *system.trial.values())
    shaping = form.free_symbols | entries.free_symbols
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
    return fill("short.py.j2", **shared, lines=_returned(results, valid.conditions), guard=None)


def formula_body(regimes: Sequence[PolynomialSolution], shared: Mapping[str, Any]) -> str | None:
    """None unless the formula is short, and keeps nine digits in doubles at all values."""
    if not all(map(_is_short, regimes)):
        return None
    if len(regimes) > 1:
        return _with_regimes(regimes, shared)
    (solution,) = regimes
    code, formula, definitions = NumPyCode(), solution.formula, solution.coefficient_definitions
    assert formula is not None
    conditions, parts, guard = _conditions(solution) or (), formula.definitions, None
    if not _is_rational(definitions):
        guard = by_circle(definitions, conditions)
        # Decimals have pi to 16 digits only, which is too few where it takes part in cancelling.
        written = sp.Tuple(*(value for _, value in definitions))
        if not guard and size(written) <= _LONGEST_IN_DECIMALS and not written.has(sp.pi):
            guard = by_decimals(definitions)
        if not guard:
            return None
        parts = parts[len(definitions) :]
    lines = [code.statement(f"{name} = ", value) for name, value in parts]
    results = [code.code(value) for value in (formula.load, formula.upper) if value is not None]
    return fill("short.py.j2", **shared, lines=lines + _returned(results, conditions), guard=guard)


def explicit_body(
    value: sp.Expr, conditions: Sequence[sp.Basic], shared: Mapping[str, Any]
) -> str | None:
    """For an exact formula that is 0/0 at some values, where its limit is meant."""
    name = Names(shared["arguments"])("factor")
    scale, shape = value.as_independent(sp.log, sp.exp, as_Add=False)
    inside = shape.free_symbols
    outer, inner = scale.as_independent(*inside, as_Add=False) if inside else (value, sp.S.One)
    parts = ((name, inner * shape),)
    guard = by_circle(parts, conditions) or by_decimals(parts)
    if not guard or size(value) > _LONGEST_IN_DECIMALS:
        return None
    lines = _returned([NumPyCode().code(outer * name)], conditions)
    return fill("short.py.j2", **shared, lines=lines, guard=guard)


def _is_short(solution: PolynomialSolution) -> bool:
    closed = solution.characteristic.closed if solution.is_closed else None
    if closed is None or sum(len(c.top) for c in closed.c) > _MOST_TERMS:
        return False
    return (
        len(closed.c) <= 2 + solution.is_bounding
        and not solution.problem.undefined
        and _conditions(solution) is not None
        # A single root is negative where the member fails unloaded, and so gives NaN by itself.
        and (len(closed.c) == 1 or not _may_fail_unloaded(solution))
        and (len(closed.c) == 1 or solution.characteristic.system.is_graded)
        and sum(size(value) for _, value in solution.coefficient_definitions) <= _LONGEST
    )


def _conditions(solution: PolynomialSolution) -> tuple[sp.Basic, ...] | None:
    """None where the sign of a law can only be found by sampling it."""
    valid = solution.valid_range()
    at_ends = [_at_its_ends(along, solution.problem) for along in valid.sampled]
    if None in at_ends:
        return None
    return reduced([*valid.conditions, *(c for pair in at_ends for c in pair or ())])


def _at_its_ends(along: Along, problem: Problem) -> list[sp.Basic] | None:
    """A law such as 1 + a x**2 is monotonic, so its ends decide its sign."""
    x, piece = sp.Dummy(positive=True), along.piece
    law = along.law.xreplace({X: x})
    _, shape = sp.factor_terms(law.diff(x)).as_independent(x, as_Add=False)
    if not (law.is_polynomial(x) and shape.is_positive):
        return None
    # Its zero at x = 1 is simple, and a free or a pinned end can bear that.
    may_vanish = piece.end == 1 and problem.vanishing_limit(along.name, 1, piece) > 1
    first, last = (law.xreplace({x: end}) for end in (piece.start, piece.end))
    if not along.strict:
        return [first >= 0, last >= 0]
    return [first > 0, last >= 0 if may_vanish else last > 0]


def _may_fail_unloaded(solution: PolynomialSolution) -> bool:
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
        *(
            wrapped(f"{name} = ", text, width=WIDE)
            for name, text in zip(names, results, strict=True)
        ),
        wrapped("return ", f"{valid}, [{', '.join(names)}], np.nan", "np.where(", ")", WIDE),
    ]


def _with_regimes(regimes: Sequence[PolynomialSolution], shared: Mapping[str, Any]) -> str | None:
    """A formula for each order in which the steps may lie."""
    if any(r.is_bounding or not _is_rational(r.coefficient_definitions) for r in regimes):
        return None
    code, lines = NumPyCode(), ["    _value = np.nan"]
    for regime in reversed(regimes):
        assert regime.formula is not None
        lines += [code.statement(f"{name} = ", part) for name, part in regime.formula.definitions]
        valid = " & ".join(f"({code.code(c)})" for c in _conditions(regime) or ())
        text = f"{valid or True}, {code.code(regime.formula.load)}, _value"
        lines.append(wrapped("_value = ", text, "np.where(", ")"))
    lines.append("    return [np.where((_value > 0) & (_value < np.inf), _value, np.nan)]")
    return fill("short.py.j2", **shared, lines=lines, guard=None)
