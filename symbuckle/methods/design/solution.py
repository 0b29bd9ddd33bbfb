"""A design formula's numbers, report, JSON and code."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from symbuckle.laws.pieces import Sample
from symbuckle.methods.design.fit import Band, product
from symbuckle.methods.design.procedure import design
from symbuckle.methods.design.ranges import Ranges
from symbuckle.methods.design.subject import Subject
from symbuckle.methods.method import Method
from symbuckle.methods.solution import Estimate, Export, Solution
from symbuckle.notices import Notice
from symbuckle.numeric.compiled import as_floats, compiled
from symbuckle.parsing.names import name_of
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.problem import Problem
from symbuckle.report.document import Block, Section, Text, answer, say, section
from symbuckle.report.methods import design as account
from symbuckle.report.printers.plain import SympySyntax
from symbuckle.report.printers.spreadsheet import spreadsheet
from symbuckle.templating import fill

# A value this near to the end of its range, as a share of that range, is only rounded beyond it.
_ROUNDING = 1e-12


class DesignSolution(Solution):
    def __init__(
        self, problem: Problem, method: Method, ranges: Ranges, band: Band, hint: Sample
    ) -> None:
        self.problem, self.method, self._band = problem, method, band
        self.over = ranges.by_symbol(problem.parameters)
        subject = Subject(problem, self.over, hint)
        self.fixed = subject.fixed
        self._in_base_units = ranges.has_units or bool(self.fixed)
        self.design = design(
            subject.form.pieces, subject.region, subject.loads, band, subject.provable()
        )
        self.formula = product(self.design.fit.expression, subject.scale)
        self._compiled = compiled(self.formula)

    def estimate(self, values: Sample, at: AtValues, modes: int) -> Estimate:
        numbers = as_floats(values)
        for symbol, value in self.fixed.items():
            if not math.isclose(numbers[symbol], float(value), rel_tol=_ROUNDING):
                text = (
                    f"the formula was fitted at {symbol} = {float(value):.12g} alone; "
                    f"give {symbol} a range too"
                )
                return Estimate(notices=(Notice("outside-range", text),))
        notices = tuple(
            Notice("outside-range", self._beyond(symbol))
            for symbol, (low, high) in self._widened().items()
            if not low <= numbers[symbol] <= high
        )
        with np.errstate(all="ignore"):
            load = float(self._compiled(numbers))
        return Estimate((load,) if 0 < load < math.inf else (), notices=notices)

    def shortfall(self, estimate: Estimate, values: Sample, at: AtValues, unit: float) -> str:
        if not estimate.loads:
            return ""
        return "a design formula gives the first mode only; use the method gvim for higher ones"

    @property
    def remedy(self) -> str:
        return "keep within the formula's range, or narrow the range or the tolerance"

    def notices(self) -> Sequence[Notice]:
        if self._band.holds(*self.design.error):
            return ()
        tolerance = account.percent(self._band.tolerance, signed=False)
        text = (
            f"no short formula meets the tolerance of {tolerance}, and the nearest errs by "
            f"{account.error_text(self.design)}; narrow the range, or raise the tolerance"
        )
        return (Notice("tolerance", text),)

    def load(self) -> sp.Expr:
        return self.formula

    def headline(self) -> Iterator[Block]:
        yield answer(self.problem.unknown.label(), self.formula)
        yield self._guarantee()
        yield say("In a spreadsheet: {}", spreadsheet(self.formula))

    def working(self) -> Iterator[Section]:
        blocks = account.how_found(self.design, self.problem.unknown.noun)
        yield section("How the formula was found", *blocks)

    def fragment(self) -> Iterator[Block]:
        yield answer(self.problem.unknown.label(), self.formula)
        yield self._guarantee()

    def justification(self) -> Iterator[Section]:
        if self.design.proof:
            yield section("Why the error holds between the nodes", *account.argument())

    def range_and_error(self) -> tuple[Text, Text]:
        """The guarantee, as two cells of a handbook's table."""
        error = say(
            "fitted: {}, {}", account.error_text(self.design), account.evidence(self.design)
        )
        return account.range_text(self.over, self.fixed), error

    def data(self) -> dict[str, Any]:
        return {
            "formula": {
                "definitions": [],
                "load": SympySyntax({"full_prec": False}).doprint(self.formula),
                "spreadsheet": spreadsheet(self.formula),
            },
            "guarantee": {
                "over": {name_of(symbol): list(ends) for symbol, ends in self.over.items()},
                "fixed": {name_of(symbol): float(value) for symbol, value in self.fixed.items()},
                "error": list(self.design.error),
                "proved": self.design.proof is not None,
                "points": self.design.points,
                "terms": len(self.design.fit.terms),
                "fitted": True,
                "safe": self._band.safe,
                "tolerance": self._band.tolerance,
            },
        }

    def export(self, shared: Mapping[str, Any]) -> Export:
        from symbuckle.codegen.python.printer import NumPyCode

        code = NumPyCode()
        body = fill(
            "design.py.j2",
            **shared,
            ranges=[
                (code.code(symbol), name_of(symbol), repr(low), repr(high))
                for symbol, (low, high) in self.over.items()
            ],
            fixed=[(code.code(s), name_of(s), repr(float(v))) for s, v in self.fixed.items()],
            rounding=_ROUNDING,
            formula=code.statement("_load = ", self.formula),
        )
        outside = say("Beyond that range it warns. It holds only where it is real and positive.")
        return Export(body, [self._guarantee(), outside])

    def _guarantee(self) -> Text:
        where = account.range_text(self.over, self.fixed)
        return say(
            "This fitted formula errs by {}{}, {}.{}{}",
            account.error_text(self.design),
            say(" for {}", where) if where.parts else "",
            account.evidence(self.design),
            f" It is never above the true {self.problem.unknown.noun}"
            + (" at those points." if self.design.proof is None else ".")
            if self._band.safe
            else "",
            " Quantities with units are in newtons, metres and seconds." * self._in_base_units,
        )

    def _widened(self) -> dict[sp.Symbol, tuple[float, float]]:
        return {
            symbol: (low - _ROUNDING * (high - low), high + _ROUNDING * (high - low))
            for symbol, (low, high) in self.over.items()
        }

    def _beyond(self, symbol: sp.Symbol) -> str:
        low, high = self.over[symbol]
        return (
            f"{symbol} is outside the formula's range, {low:.12g} to {high:.12g}, "
            "so its error is unknown; widen the range"
        )
