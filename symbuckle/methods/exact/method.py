"""The exact characteristic equation, for the laws whose solutions are known functions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symbuckle.codegen.python import exact as export
from symbuckle.errors import UnsuitedError
from symbuckle.laws.pieces import Sample, holds
from symbuckle.methods.exact.quotients import NotInTableError
from symbuckle.methods.exact.result import ExactResult, find_exact
from symbuckle.methods.exact.summary import load_everywhere
from symbuckle.methods.method import Method
from symbuckle.methods.solution import Estimate, Export, Solution, needs_of
from symbuckle.notices import Notice
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.problem import Problem
from symbuckle.report.document import Block, Section, section
from symbuckle.report.methods import exact as account
from symbuckle.report.printers.plain import SympySyntax

_TABLE = (
    "the laws with known solutions are constants, powers of a linear function, exponentials and "
    "squared quadratics, mostly under a constant force"
)


@dataclass(frozen=True)
class Exact(Method):
    """The exact equation, and the exact value where that is explicit."""

    name = "exact"
    label = "Exact"
    title = "the exact solution of the differential equation"
    source = ""

    def solve(self, problem: Problem, hint: Sample) -> "ExactSolution":
        try:
            result = ExactResult(problem, hint)
            result.textbook  # noqa: B018  It refuses a pointed end that the table cannot take.
        except NotInTableError as error:
            raise UnsuitedError(
                f"no exact solution is known here: {str(error) or _TABLE}; leave out the method, "
                "or ask for a short formula with --over"
            ) from None
        return ExactSolution(result, self)


class ExactSolution(Solution):
    exact: ExactResult

    def __init__(self, result: ExactResult, method: Exact) -> None:
        self.exact, self.problem, self.method = result, result.problem, method

    def estimate(self, values: Sample, at: AtValues, modes: int) -> Estimate:
        if loads := self.exact.values(values, modes):
            return Estimate(tuple(map(float, loads)))
        text = "the exact solution does not reach these values; use the method numeric"
        return Estimate(notices=(Notice("no-exact-value", text),))

    def precise(
        self, values: Sample, at: AtValues, modes: int, digits: int
    ) -> tuple[sp.Float, ...]:
        return self.exact.values(values, modes, digits)

    def holds_at(self, values: Sample) -> bool:
        return holds(self.exact.form.conditions, values)

    def load(self) -> sp.Expr | None:
        """The explicit value, with its constant as a number."""
        load, constant = load_everywhere(self.exact), self.exact.constant
        if load is None and not self.problem.parameters:
            return next(iter(self.exact.values({})), None)
        return load.xreplace(dict([constant])) if load is not None and constant else load

    def headline(self) -> Iterator[Block]:
        return account.answer(self.exact)

    def steps(self) -> Iterator[Section]:
        return account.steps(self.exact)

    def working(self) -> Iterator[Section]:
        if self.exact.load is not None:
            yield section("Characteristic equation", *account.higher_modes(self.exact))

    def data(self) -> dict[str, Any]:
        return {"conditions": list(map(SympySyntax().doprint, self.exact.conditions))}

    def export(self, shared: Mapping[str, Any]) -> Export:
        others = (find_exact(self.problem, hint) for hint in self.exact.form.alternatives)
        regimes = [self.exact, *filter(None, others)]
        needs = needs_of([regime.conditions for regime in regimes])
        return Export(export.body(regimes, shared), needs)
