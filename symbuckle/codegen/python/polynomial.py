"""The lines of an exported module that compute a polynomial's coefficients and its root."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp

from symbuckle.algebra.sampled import PANELS
from symbuckle.codegen.python import short as short_export
from symbuckle.codegen.python.printer import NumPyCode, wrapped
from symbuckle.codegen.python.traced import Traced
from symbuckle.formula import Definitions, Formula
from symbuckle.laws.conditions import reduced
from symbuckle.methods.polynomial.characteristic import Characteristic
from symbuckle.methods.polynomial.solution import PolynomialSolution
from symbuckle.problems.valid_range import ValidRange
from symbuckle.templating import fill

# A longer closed form is slower than the quadrature, and cancels at most values anyway.
_MOST_CLOSED_TERMS = 700
# The sums of a polynomial of higher degree may cancel, as they do in tension.
_LAST_SAFE_DEGREE = 8


def polynomial_body(solution: PolynomialSolution, shared: Mapping[str, Any]) -> str:
    """Symbolic steps have a formula for each order in which they may lie."""
    return (
        short_export.constant_body(solution, shared)
        or short_export.formula_body(solution.regimes, shared)
        or in_regimes("polynomial.py.j2", list(map(_template_values, solution.regimes)), shared)
    )


def in_regimes(template: str, regimes: Sequence[Mapping], shared: Mapping[str, Any]) -> str:
    """The template for each regime's values, and a function that takes the first that holds."""
    suffixes = [f"_{number}" for number in range(1, len(regimes) + 1)] if regimes[1:] else [""]
    parts = [
        fill(template, **shared, **values, suffix=suffix)
        for values, suffix in zip(regimes, suffixes, strict=True)
    ]
    if regimes[1:]:
        parts.append(fill("regimes.py.j2", suffixes=suffixes))
    return "\n\n".join(parts)


def _template_values(solution: PolynomialSolution) -> dict[str, object]:
    code, form, formula = NumPyCode(), solution.form, solution.unit_formula
    characteristic = solution.characteristic
    local = {n: characteristic.names(n) for n in ("valid", "grid", "roots", "root", "reach")}
    closed = characteristic.closed if solution.is_closed else None
    is_short = closed is not None and sum(len(c.top) for c in closed.c) <= _MOST_CLOSED_TERMS
    c = [symbol.name for symbol in solution.c]
    reach = solution.problem.negative_reach(form)
    load = local["root"] if form.power == 1 else sp.sqrt(local["root"])
    system = characteristic.system
    checked = system.may_cancel or not system.is_graded or len(c) > _LAST_SAFE_DEGREE
    if checked and len(c) > 2 and not solution.is_bounding:
        formula = None  # Radicals would step over a double root that rounding has made complex.
    return {
        **local,
        "c": c,
        "bounded": solution.is_bounding,
        "closed": _assignments(
            solution.coefficient_definitions if is_short else (), NumPyCode(tracked=True)
        ),
        "return_c": wrapped("return ", ", ".join(c), "[", "]"),
        "formula": list(_formula(formula)) if formula else [],
        "checks": list(checks(solution.valid_range(), local["valid"])),
        "reach_line": reach is not None and code.statement(f"{local['reach']} = ", reach),
        "quadrature": _quadrature(characteristic, len(c)),
        "marks": [code.code(mark) for mark in characteristic.cut_system.landmarks],
        "checked": checked,
        "panels": 1 if solution.is_closed else PANELS,
        "load": code.code(form.scale * load),
    }


def _assignments(definitions: Definitions, code: NumPyCode) -> list[str]:
    return [code.statement(f"{name} = ", value) for name, value in definitions]


def _formula(formula: Formula) -> Iterator[str]:
    code = NumPyCode()
    yield from _assignments(formula.definitions, code)
    if formula.upper is None:
        yield code.statement("return ", formula.load)
    else:
        yield code.statement("lower = ", formula.load)
        yield code.statement("upper = ", formula.upper)
        yield f"    return safe_bounds(lower, upper, {code.code(formula.simple_upper)})"


def checks(valid: ValidRange, name: sp.Symbol) -> Iterator[str]:
    """Lines that narrow the mask `name` to where the conditions hold."""
    code = NumPyCode()
    yield from (code.statement(f"{name} &= ", condition) for condition in reduced(valid.conditions))
    for along in valid.sampled:
        start, end = (code.code(edge) for edge in (along.piece.start, along.piece.end))
        around = (
            "least_along(lambda x: (",
            f"), {start}, {end}) {'>' if along.strict else '>='} 0",
        )
        yield code.statement(f"{name} &= ", along.law, around=around)


def _quadrature(characteristic: Characteristic, count: int) -> list[str]:
    algebra = Traced(characteristic.cut_system.pieces)
    iteration = characteristic.method.iteration(characteristic.cut_system, algebra)
    # The closed form knows which of the last coefficients vanish.
    c = [*characteristic.normalized(iteration), *[algebra.constant(sp.S.Zero)] * count]
    return algebra.lines(c[:count], characteristic.names)
