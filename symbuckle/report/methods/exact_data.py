"""The exact result for programs: `Derivation.exact`, and the same in JSON."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symbuckle.methods.exact.everywhere import equation_everywhere, load_everywhere
from symbuckle.methods.exact.result import ExactResult
from symbuckle.report.printers.plain import SympySyntax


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
        equation, conditions = equation_everywhere(result), result.conditions
    else:
        definitions += [tuple(map(result.public, pair)) for pair in found.definitions]
        equation, conditions = result.public(found.equation), result.conditions_as_written
    load = result.problem.unknown.with_origin(load_everywhere(result))
    return ExactSummary(tuple(definitions), equation, load, conditions)
