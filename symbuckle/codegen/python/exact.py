"""The functions of an exported module that give the exact value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from symbuckle.codegen.python.polynomial import checks
from symbuckle.codegen.python.printer import NumPyCode
from symbuckle.codegen.python.short import explicit_body
from symbuckle.methods.exact.edges import Edge, edges
from symbuckle.methods.exact.method import ExactSolution
from symbuckle.methods.exact.parts import ROOT
from symbuckle.methods.exact.result import ExactResult
from symbuckle.methods.exact.textbook import as_product
from symbuckle.problems.inputs.fields import Sign
from symbuckle.symbols import X
from symbuckle.templating import fill

# A straight line over this width, and the rounding beside it, are each good to about 1e-10.
_EDGE_WIDTH = sp.Rational(1, 100_000)
_DEPTH = 2
_VALID, _EIGENVALUE = sp.Symbol("_valid"), sp.Dummy("eigenvalue")


@dataclass(frozen=True)
class _Function:
    name: str
    purpose: str
    lines: Sequence[str]
    leading: list[str] = field(default_factory=list)


def exact_body(solution: ExactSolution, shared: Mapping[str, Any]) -> str:
    regimes = solution.regimes
    if len(regimes) == 1 and (short := _short_body(regimes[0], shared)):
        return short
    writer = _Writer(regimes[0].problem.parameters, shared["arguments"])
    names = [writer.with_edges(regime, _DEPTH, "") for regime in regimes]
    return fill("exact.py.j2", **shared, definitions=writer.functions, regimes=names)


def _short_body(result: ExactResult, shared: Mapping[str, Any]) -> str | None:
    """An explicit formula that is 0/0 inside its range can take its own limit there."""
    if result.load is None or result.constant or result.valid_range.sampled:
        return None
    found = list(edges(result, result.load))
    if not found or any(edge.is_limit for edge in found):
        return None
    return explicit_body(result.load, result.conditions, shared)


class _Writer:
    """Every function takes all the parameters, also those that an edge has fixed."""

    def __init__(self, parameters: Sequence[sp.Symbol], spelt: list[str]) -> None:
        self._parameters, self._arguments = parameters, spelt
        self.functions: list[_Function] = []

    def with_edges(self, result: ExactResult, depth: int, where: str) -> str:
        name, formulas = self._general(result, where)
        for edge in edges(result, formulas) if depth else ():
            code = NumPyCode()
            place = f"{code.code(edge.parameter)} = {code.code(edge.value)}"
            special = self.with_edges(edge.result, depth - 1, f"{where}, at {place}")
            index = self._parameters.index(edge.parameter)
            lead = f"with_edge({name}, {special}, _values, {index}, "
            lines = [
                f"    _values = [{', '.join(self._arguments)}]",
                code.statement("return ", edge.value, _width(result, edge), around=(lead, ")")),
            ]
            name = self._add("joined", f"Joins on the case {place}.", lines)
        return name

    def _general(self, result: ExactResult, where: str) -> tuple[str, sp.Basic]:
        """The name of a function that gives the lowest value, and the formulas in it."""
        lowest, code = result.problem.unknown.lowest, NumPyCode({sp.I: "1j"})
        if result.load is not None:
            formulas = result.load
            constants = [result.constant] if result.constant else []
            lines = [f"    {name} = {float(value)!r}" for name, value in constants]
            if _may_turn_imaginary(formulas):
                lines.append(code.statement("return ", formulas))
                name = self._add("formula", f"The exact {lowest}{where}.", lines)
                lines = [f"    _load = in_complex_numbers({', '.join([name, *self._arguments])})"]
            else:
                lines.append(code.statement("_load = ", formulas))
        else:
            size = _typical_eigenvalue(result)
            formulas, name = self._determinant(result, size, where)
            reach = result.problem.negative_reach(result.form) or sp.S.Zero
            root = sp.Dummy()
            code = NumPyCode({root: "_root"})
            load = result.form.scale * (size * root) ** sp.Rational(1, result.form.power)
            lines = [
                "    # The search starts below zero, so that it passes no root.",
                code.statement("_start = ", -reach / size - sp.Rational(1, 81)),
                f"    _root = lowest_root({', '.join([name, '_start', *self._arguments])})",
                code.statement("_load = ", load),
            ]
        valid = replace(result.valid_range, conditions=result.conditions)
        lines += [f"    {_VALID} = _load > 0", *checks(valid, _VALID)]
        lines.append(f"    return np.where({_VALID}, _load, np.nan)")
        return self._add("exact", f"The exact {lowest}{where}.", lines), formulas

    def _determinant(self, result: ExactResult, size: sp.Expr, where: str) -> tuple[sp.Basic, str]:
        parts = result.chain.parts
        found = as_product(result.chain)
        # The cross products stay whole, for the routines that evaluate them without cancelling.
        definitions = [(name, parts.entries.get(name, value)) for name, value in found.definitions]
        spelt = {name: f"_{name.name}{n}" for n, (name, _) in enumerate(definitions, 1)}
        code = NumPyCode({**spelt, ROOT: "_k", _EIGENVALUE: "_eigenvalue", sp.I: "1j"})
        determinant = found.equation / _EIGENVALUE**result.system.zero_roots
        lines = [code.statement("_eigenvalue = ", size * _EIGENVALUE)] if size != 1 else []
        lines.append("    _k = np.sqrt(_eigenvalue)")
        lines += [code.statement(f"{spelt[name]} = ", _in_scipy(v)) for name, v in definitions]
        lines.append(code.statement("return ", _in_scipy(determinant)))
        purpose = f"Zero at each eigenvalue of the unit form{where}."
        name = self._add("determinant", purpose, lines, ["_eigenvalue"])
        return sp.Tuple(determinant, *(value for _, value in found.definitions)), name

    def _add(self, stem: str, purpose: str, lines: list[str], leading: Sequence[str] = ()) -> str:
        count = sum(function.name.startswith(f"_{stem}") for function in self.functions)
        name = f"_{stem}_{count + 1}" if count else f"_{stem}"
        self.functions.append(_Function(name, purpose, lines, list(leading)))
        return name


def _typical_eigenvalue(result: ExactResult) -> sp.Expr:
    """A stiffness such as a + b*x keeps its size in the unit form, and the search must know it."""
    problem, piece = result.problem, result.form.pieces[0]
    ones = dict.fromkeys(piece.laws, sp.S.One)
    sizes = {
        name: sp.Abs(law.xreplace({X: (piece.start + piece.end) / 2}))
        for name, law in piece.laws.items()
        if problem.law_inputs[name].sign is Sign.POSITIVE
        if sp.S(law.xreplace({X: sp.S.Zero})).free_symbols
    }
    return problem.scaling(ones | sizes).eigenvalue_scale / problem.scaling(ones).eigenvalue_scale


def _may_turn_imaginary(formula: sp.Expr) -> bool:
    """As atan(sqrt(a))/sqrt(a) does in its parts, where a is negative."""
    roots = (p for call in formula.atoms(sp.atan, sp.log) for p in call.atoms(sp.Pow))
    return any(not root.exp.is_Integer and root.base.free_symbols for root in roots)


def _in_scipy(expression: sp.Expr) -> sp.Expr:
    named = expression.replace(sp.besselj, sp.Function("bessel_j"))
    return named.replace(sp.gamma, sp.Function("special.gamma"))


def _width(result: ExactResult, edge: Edge) -> sp.Expr:
    """The change of the parameter that changes the laws by a share `_EDGE_WIDTH` of themselves."""
    if edge.is_limit:
        return sp.S.Zero
    rates = []
    for piece in result.form.pieces:
        there = {X: (piece.start + 2 * piece.end) / 3}
        laws = [sp.S(law.xreplace(there)) for law in piece.laws.values()]
        sizes = [law.xreplace({edge.parameter: edge.value}) for law in laws]
        for law, size in zip(laws, sizes, strict=True):
            # A law that is absent at the edge, as a foundation may be, is set against the first.
            slope = law.diff(edge.parameter).xreplace({edge.parameter: edge.value})
            rates.append(sp.cancel(slope / (size or sizes[0])))
    known = [abs(rate) for rate in rates if rate != 0 and not rate.has(sp.nan, sp.zoo, sp.oo)]
    return _EDGE_WIDTH / sp.Add(*dict.fromkeys(known)) if known else _EDGE_WIDTH
