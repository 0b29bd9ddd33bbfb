"""The functions of an exported module that give the exact value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from symbuckle.engine.polynomial_export import checks
from symbuckle.exact.edges import Edge, edges
from symbuckle.exact.parts import ROOT
from symbuckle.exact.result import ExactResult
from symbuckle.exact.textbook import as_product
from symbuckle.printing.numpy_code import NumPyCode
from symbuckle.printing.templating import fill
from symbuckle.symbols import X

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


def body(regimes: Sequence[ExactResult], shared: Mapping[str, Any]) -> str:
    writer = _Writer(regimes[0].problem.parameters, shared["arguments"])
    names = [writer.with_edges(regime, _DEPTH, "") for regime in regimes]
    return fill("exact.py.j2", **shared, definitions=writer.functions, regimes=names)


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
            formulas, name = self._determinant(result, where)
            reach = result.problem.negative_reach(result.form) or sp.S.Zero
            root = sp.Dummy()
            code = NumPyCode({root: "_root"})
            load = result.form.scale * root ** sp.Rational(1, result.form.power)
            lines = [
                "    # The search starts below zero, so that it passes no root.",
                code.statement("_start = ", -reach - sp.Rational(1, 81)),
                f"    _root = lowest_root({', '.join([name, '_start', *self._arguments])})",
                code.statement("_load = ", load),
            ]
        valid = replace(result.valid_range, conditions=result.conditions)
        lines += [f"    {_VALID} = _load > 0", *checks(valid, _VALID)]
        lines.append(f"    return np.where({_VALID}, _load, np.nan)")
        return self._add("exact", f"The exact {lowest}{where}.", lines), formulas

    def _determinant(self, result: ExactResult, where: str) -> tuple[sp.Basic, str]:
        parts = result.chain.parts
        found = as_product(result.chain)
        # The cross products stay whole, for the routines that evaluate them without cancelling.
        definitions = [(name, parts.entries.get(name, value)) for name, value in found.definitions]
        spelt = {name: f"_{name.name}{n}" for n, (name, _) in enumerate(definitions, 1)}
        code = NumPyCode({**spelt, ROOT: "_k", _EIGENVALUE: "_eigenvalue", sp.I: "1j"})
        determinant = found.equation / _EIGENVALUE**result.system.zero_roots
        lines = ["    _k = np.sqrt(_eigenvalue)"]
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


def _may_turn_imaginary(formula: sp.Expr) -> bool:
    """As atan(sqrt(a))/sqrt(a) does in its parts, where a is negative."""
    roots = (p for call in formula.atoms(sp.atan, sp.log) for p in call.atoms(sp.Pow))
    return any(not root.exp.is_Integer and root.base.free_symbols for root in roots)


def _in_scipy(expression: sp.Expr) -> sp.Expr:
    named = expression.replace(sp.besselj, sp.Function("bessel_j"))
    return named.replace(sp.gamma, sp.Function("special.gamma"))


def _width(result: ExactResult, edge: Edge) -> sp.Expr:
    """In the parameter's own unit: if the laws hold a*L, that of a is 1/L."""
    if edge.is_limit:
        return sp.S.Zero
    laws = sp.Tuple(*(law for piece in result.form.pieces for law in piece.laws.values()))
    # Two tapers that are equal may both be 0, but two diameters may not.
    zeros = dict.fromkeys({edge.parameter, *edge.value.free_symbols}, sp.S.Zero)
    sizes = [law.xreplace(zeros) for law in laws if law != 0]
    if edge.value != 0 and any(size == 0 or size.has(sp.nan, sp.zoo) for size in sizes):
        return _EDGE_WIDTH * edge.value
    for product in sorted(laws.atoms(sp.Mul), key=sp.default_sort_key):
        if edge.parameter in product.args:
            others = [f for f in product.args if f.as_base_exp()[0].is_Symbol and not f.has(X)]
            scaling = [f for f in others if f.free_symbols <= result.form.scale.free_symbols]
            return _EDGE_WIDTH / sp.Mul(*scaling)
    return _EDGE_WIDTH
