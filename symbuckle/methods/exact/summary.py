"""The exact result for programs: `Derivation.exact`, and the same in JSON."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symbuckle.methods.exact.edges import edges
from symbuckle.methods.exact.result import ExactResult
from symbuckle.report.printers.plain import SympySyntax

# Edges within edges, such as a = b = 0, are followed this far.
_DEPTH = 2


@dataclass(frozen=True, eq=False)
class ExactSummary(Mapping[str, Any]):
    """Its attributes are SymPy expressions. As a mapping it holds their text, as JSON does.

    `equation` changes sign at each simple value of the unknown. `load` is the lowest, or None
    where that is not explicit. Both may use the `definitions`, and hold under the `conditions`.
    """

    definitions: tuple[tuple[sp.Symbol, sp.Expr], ...]
    equation: sp.Expr
    load: sp.Expr | None
    conditions: tuple[sp.Basic, ...]

    def __getitem__(self, key: str) -> Any:
        show = SympySyntax().doprint
        if key == "definitions":
            return [[show(name), show(value)] for name, value in self.definitions]
        if key == "conditions":
            return [show(condition) for condition in self.conditions]
        value = {"equation": self.equation, "load": self.load}[key]
        return None if value is None else show(value)

    def __iter__(self) -> Iterator[str]:
        return iter(("definitions", "equation", "load", "conditions"))

    def __len__(self) -> int:
        return 4


def summary(result: ExactResult) -> ExactSummary:
    found = result.textbook
    definitions = [(result.constant[0], result.constant[1].evalf(16))] if result.constant else []
    if found.is_simplified:
        equation, conditions = _with_edges(result, _equation, _DEPTH), result.conditions
    else:
        definitions += [tuple(map(result.public, pair)) for pair in found.definitions]
        equation, conditions = result.public(found.equation), result.conditions_as_written
    return ExactSummary(tuple(definitions), equation, load_everywhere(result), conditions)


def load_everywhere(result: ExactResult) -> sp.Expr | None:
    """The explicit load, with a case of its own for each edge at which that is 0/0."""

    def load(case: ExactResult) -> sp.Expr | None:
        return case.load if case is result else load_in_numbers(case)

    return _with_edges(result, load, _DEPTH)


def load_in_numbers(result: ExactResult) -> sp.Expr | None:
    if result.load is None or result.constant is None:
        return result.load
    return result.load.xreplace(dict([result.constant]))


def _equation(result: ExactResult) -> sp.Expr | None:
    if not result.textbook.is_simplified:
        return None
    equation = result.textbook.equation
    for name, value in reversed(result.textbook.definitions):
        equation = equation.xreplace({name: value})
    return result.public(equation)


def _with_edges(
    result: ExactResult, formula_of: Callable[[ExactResult], sp.Expr | None], depth: int
) -> sp.Expr | None:
    formula = formula_of(result)
    if formula is None or not depth:
        return formula
    cases = [
        (special, edge.condition)
        for edge in edges(result, formula)
        if (special := _with_edges(edge.result, formula_of, depth - 1)) is not None
    ]
    return sp.Piecewise(*cases, (formula, True), evaluate=False) if cases else formula
