"""Checks that a problem's units agree, and finds the unit of its load."""

from collections.abc import Mapping

import sympy as sp
from sympy.core.relational import Relational

from symbuckle.errors import SymbuckleError, quoted
from symbuckle.parsing.units import FORCE, LENGTH, TIME, Unit, read_unit
from symbuckle.problems.problem import Problem
from symbuckle.symbols import X

_USUAL = {FORCE: "kN", FORCE * LENGTH: "kN*m", FORCE / LENGTH: "kN/m", sp.S.One: ""}
_USUAL[1 / TIME] = "rad/s"


def load_unit(
    problem: Problem,
    units: Mapping[sp.Symbol, Unit],
    values: Mapping[sp.Symbol, sp.Expr],
    wanted: str | None,
) -> Unit:
    """The unit `wanted`, or else the usual one. `values` gives symbolic exponents their size."""
    dimensions = {X: LENGTH, **{symbol: unit.dimension for symbol, unit in units.items()}}

    def need(expression: sp.Expr, dimension: sp.Expr, what: str) -> None:
        found = _dimension(expression, dimensions, values)
        if expression != 0 and found != dimension:
            raise SymbuckleError(
                f"the {what} {quoted(expression)} {_has(found)}, but needs {_words(dimension)}; "
                + (
                    "give a weight as a force, in N, kN, kgf or lbf"
                    if found.has(TIME) and not dimension.has(TIME)
                    else "name each quantity in it, and give it a unit, as in --at 'L=3 m'"
                )
            )

    for what, expression, needed in problem.measures():
        if what == "length" and expression == 1 and "length" not in problem.readings:
            raise SymbuckleError(
                "the values have units, so the length needs the dimension length; give it as in "
                "--length '3 m', or name its parameter, as in --length H"
            )
        if needed is not None:
            need(expression, needed, what)
    dimension = problem.unknown_dimension(lambda law: _dimension(law, dimensions, values))
    noun = problem.unknown.noun
    if dimension.has(TIME) and dimension.has(FORCE, LENGTH) and not wanted:
        raise SymbuckleError(
            f"the {noun} would have {_words(dimension)}; give a weight as a force, in N, kN, kgf "
            "or lbf, or ask for that dimension with --unit"
        )
    if wanted:
        unit = read_unit(wanted)
        if unit.dimension != dimension:
            raise SymbuckleError(
                f"the {noun} {_has(dimension)}, but {quoted(wanted)} {_has(unit.dimension)}; "
                f"ask for a unit of the {noun}'s dimension"
            )
        return unit
    force = dimension.as_powers_dict()[FORCE]
    text = _USUAL.get(dimension, str(dimension).replace("force", "kN").replace("length", "m"))
    text = text.replace("time", "s")
    return Unit(text, sp.Integer(1000) ** force, dimension)


def _dimension(
    node: sp.Basic, known: Mapping[sp.Symbol, sp.Expr], values: Mapping[sp.Symbol, sp.Expr]
) -> sp.Expr:
    if node.is_Symbol or not node.free_symbols:
        return known.get(node, sp.S.One)
    arguments = node.args[:1] if isinstance(node, sp.Heaviside) else node.args
    if isinstance(node, sp.Piecewise):
        for _, condition in node.args:
            for relation in condition.atoms(Relational):
                _dimension(relation, known, values)
        arguments = [value for value, _ in node.args]
    parts = {part: _dimension(part, known, values) for part in arguments if part != 0}
    if node.is_Mul:
        return sp.Mul(*parts.values())
    if node.is_Pow and parts[node.exp] == 1 and (parts[node.base] == 1 or not node.exp.has(X)):
        return parts[node.base] ** node.exp.xreplace(values)
    if isinstance(node, sp.Heaviside | sp.sign):
        return sp.S.One
    if isinstance(node, sp.Add | sp.Piecewise | sp.Min | sp.Max | sp.Abs | Relational):
        (first, dimension), *others = parts.items()
        for other, differing in others:
            if differing != dimension:
                raise SymbuckleError(
                    f"in {quoted(node)}, {first} {_has(dimension)} but {other} {_has(differing)}; "
                    "correct the units, or write x/L for x"
                )
        return dimension
    for part, dimension in parts.items():
        if dimension != 1:
            raise SymbuckleError(
                f"in {quoted(node)}, {part} {_has(dimension)} but must be a pure number; "
                "correct the units, or write x/L for x"
            )
    return sp.S.One


def _has(dimension: sp.Expr) -> str:
    return "has no dimension" if dimension == 1 else f"has {_words(dimension)}"


def _words(dimension: sp.Expr) -> str:
    return f"the dimension {str(dimension).replace('**', '^')}"
