"""The one line for the load: its words, and its form for programs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy as sp

from symbuckle.formula import Definitions
from symbuckle.methods.design.solution import error_text
from symbuckle.methods.line import Line
from symbuckle.methods.perturbation.check import is_narrow
from symbuckle.problems.unknown import Unknown
from symbuckle.report.document import (
    Block,
    Text,
    answer,
    approximation,
    equation,
    listed,
    say,
    section,
)
from symbuckle.report.formats import terminal
from symbuckle.report.methods.account import Json
from symbuckle.report.methods.design import range_text
from symbuckle.report.printers.plain import SympySyntax


def blocks(line: Line, unknown: Unknown) -> Iterator[Block]:
    yield (answer if line.origin == "exact" else approximation)(unknown.label(), line.load)
    if line.definitions:
        yield say("where")
        yield from (equation(name, value) for name, value in line.definitions)
    yield _claim(line)
    if line.conditions:
        yield say("It needs {}.", listed(list(line.conditions)))


def _claim(line: Line) -> Text:
    if line.origin == "exact":
        return say("This is exact.")
    ranges = {group: ends for group, ends in line.over.items() if not is_narrow(*ends)}
    single = {g: float(f"{low:.5g}") for g, (low, _) in line.over.items() if g not in ranges}
    where = say(" for {}", range_text(ranges, single)) if line.over else ""
    if not ranges and line.origin == "fitted":
        return say("Its constant is a converged number{}, and is not derived.", where)
    return say(
        "{}. It errs by {}{}, checked at sample points.",
        f"Derived by perturbation, to order {line.order}" if line.order else "This is a fit",
        error_text(line.error),
        where,
    )


@dataclass(frozen=True, eq=False)
class ShortSummary(Mapping[str, Json]):
    """`load` and `definitions` are SymPy expressions. As a mapping it holds their text.

    `origin` is "exact", "series" or "fitted". load/true - 1 lies within `error`, `over` ranges of
    the parameters or of their ratios.
    """

    load: sp.Expr
    definitions: Definitions
    origin: str
    over: Mapping[str, tuple[float, float]]
    error: tuple[float, float]
    _words: tuple[Block, ...]

    def __getitem__(self, key: str) -> Json:
        data: dict[str, Json] = {
            "load": _text(self.load),
            "definitions": [list(map(_text, pair)) for pair in self.definitions],
            "origin": self.origin,
            "over": {name: list(ends) for name, ends in self.over.items()},
            "error": list(self.error),
        }
        return data[key]

    def __iter__(self) -> Iterator[str]:
        return iter(("load", "definitions", "origin", "over", "error"))

    def __len__(self) -> int:
        return 5

    def __str__(self) -> str:
        return terminal.render([section("In one line", *self._words)])


def summary(line: Line, unknown: Unknown) -> ShortSummary:
    over = {_text(group): ends for group, ends in line.over.items()}
    words = tuple(blocks(line, unknown))
    return ShortSummary(line.load, line.definitions, line.origin, over, line.error, words)


def _text(expression: sp.Basic) -> str:
    return str(SympySyntax({"full_prec": False}).doprint(expression))
