"""The lines of an exported module that compute a polynomial's coefficients and its root."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symbuckle.algebra.nested import NamedIntegral
from symbuckle.algebra.sampled import PANELS, two_sided
from symbuckle.document import listed, say
from symbuckle.engine.solution import Export
from symbuckle.formulas.formula import Definitions, Formula
from symbuckle.model.valid_range import ValidRange
from symbuckle.printing.numpy_code import NumPyCode, flat
from symbuckle.printing.templating import fill
from symbuckle.printing.terms import size
from symbuckle.symbols import X

if TYPE_CHECKING:
    from symbuckle.engine.polynomial_solution import PolynomialSolution

# A longer closed form is slower than the quadrature, and cancels at most values anyway.
_LONGEST_CLOSED_FORM = 20_000


def export(solution: "PolynomialSolution", shared: Mapping[str, Any]) -> Export:
    """Symbolic steps have a formula for each order in which they may lie."""
    regimes = [solution] if shared["functions"] else solution.regimes()
    suffixes = [f"_{number}" for number in range(1, len(regimes) + 1)] if regimes[1:] else [""]
    bounded = solution.is_bounding
    parts = [
        fill("polynomial.py.j2", **shared, **template_values(r), bounded=bounded, suffix=suffix)
        for r, suffix in zip(regimes, suffixes, strict=True)
    ]
    if regimes[1:]:
        parts.append(fill("regimes.py.j2", suffixes=suffixes))
    needs = [say("The stiffness must be positive inside the member.")]
    for number, regime in enumerate(regimes):
        if conditions := regime.valid_range().conditions:
            needs.append(say("{}: {}.", "Or else" if number else "Also", listed(list(conditions))))
    return Export("\n\n".join(parts), needs, bounded)


def template_values(solution: "PolynomialSolution") -> dict[str, object]:
    code, form, formula = NumPyCode(), solution.form, solution.unit_formula
    names = solution.characteristic.names
    local = {name: names(name) for name in ("valid", "grid", "roots", "root", "reach")}
    closed = solution.coefficient_definitions if solution.is_closed else ()
    if sum(size(value) for _, value in closed) > _LONGEST_CLOSED_FORM:
        closed = ()
    c = [symbol.name for symbol in solution.c]
    reach = solution.problem.negative_reach(form)
    load = local["root"] if form.power == 1 else sp.sqrt(local["root"])
    return {
        **local,
        "c": c,
        "closed": _assignments(closed, NumPyCode(tracked=True)),
        "return_c": textwrap.fill(f"    return [{', '.join(c)}]", 88, subsequent_indent=" " * 12),
        "formula": list(_formula(formula)) if formula else [],
        "checks": list(_checks(solution.valid_range(), local["valid"])),
        "reach_line": reach is not None and code.statement(f"{local['reach']} = ", reach),
        "quadrature": list(_quadrature(solution, local["grid"], names("rest"))),
        "marks": [flat(code.code(m)) for m in solution.characteristic.cut_system.form.landmarks],
        "twice": solution.characteristic.system.may_cancel,
        "panels": 1 if solution.is_closed else PANELS,
        "load": flat(code.code(form.scale * load)),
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
        yield f"    return safe_bounds(lower, upper, {flat(code.code(formula.simple_upper))})"


def _checks(valid: ValidRange, name: sp.Symbol) -> Iterator[str]:
    code = NumPyCode()
    yield from (code.statement(f"{name} &= ", condition) for condition in valid.conditions)
    for along in valid.sampled:
        start, end = (flat(code.code(edge)) for edge in (along.piece.start, along.piece.end))
        around = (
            "least_along(lambda x: (",
            f"), {start}, {end}) {'>' if along.strict else '>='} 0",
        )
        yield code.statement(f"{name} &= ", along.law, around=around)


def _quadrature(solution: "PolynomialSolution", grid: sp.Symbol, rest: sp.Symbol) -> Iterator[str]:
    nested, count = solution.characteristic.nested, len(solution.c)
    integrals = [d for d in nested.definitions if isinstance(d, NamedIntegral)]
    # The closed form knows which of the last coefficients vanish.
    c = [*nested.c, *[sp.S.Zero] * count][:count]
    used = sp.Tuple(*c, *(part for d in nested.definitions for part in d.parts)).atoms(AppliedUndef)
    spelt = {d.name: d.name.name for d in integrals}
    spelt |= {d.final: f"{d.name.name}_end" for d in integrals}
    code = NumPyCode(spelt)
    on_grid = {X: sp.Symbol(f"{grid}.x"), rest: sp.Symbol(f"{grid}.rest")}
    current: dict[sp.Symbol, object] = {}
    for definition in nested.definitions:
        if not isinstance(definition, NamedIntegral):
            yield code.statement(f"{definition.name} = ", definition.value)
            continue
        piece, integrand = definition.piece, two_sided(definition.integrand, rest)
        length = piece.end - piece.start
        laws = integrand.xreplace(
            {f: sp.Dummy() for f in integrand.atoms(AppliedUndef) if f in spelt}
        )
        for position, offset in ((X, piece.start), (rest, 1 - piece.end)):
            if laws.has(position) and current.get(position) is not piece:
                current[position] = piece
                yield code.statement(f"{position} = ", offset + length * on_grid[position])
        targets = [spelt[n] if n in used else "_" for n in (definition.name, definition.final)]
        arguments = [integrand, length, definition.initial]
        for default in (0, 1):
            if arguments[-1] != default:
                break
            arguments.pop()
        yield code.statement(
            f"{', '.join(targets)} = ", *arguments, around=(f"{grid}.integral(", ")")
        )
    yield code.statement("return ", *c, around=("[", "]"))
