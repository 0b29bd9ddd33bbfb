"""The one line, as programs and the JSON get it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy as sp

from symbuckle.formula import Definitions
from symbuckle.methods.line import Line
from symbuckle.problems.unknown import Unknown
from symbuckle.report.document import (
    Block,
    section,
)
from symbuckle.report.formats import terminal
from symbuckle.report.methods.account import Json
from symbuckle.report.methods.line import blocks
from symbuckle.report.printers.plain import SympySyntax


@dataclass(frozen=True, eq=False)
class ShortSummary(Mapping[str, Json]):
    """`load` and `definitions` are SymPy expressions. As a mapping it holds their text.

    `origin` is "exact", "series" or "fitted". load/true - 1 lies within `error`, `over` ranges of
    the parameters or of their ratios, and where its `conditions` hold.
    """

    load: sp.Expr
    definitions: Definitions
    origin: str
    over: Mapping[str, tuple[float, float]]
    error: tuple[float, float]
    conditions: tuple[sp.Basic, ...]
    _words: tuple[Block, ...]

    def __getitem__(self, key: str) -> Json:
        data: dict[str, Json] = {
            "load": _text(self.load),
            "definitions": [list(map(_text, pair)) for pair in self.definitions],
            "origin": self.origin,
            "over": {name: list(ends) for name, ends in self.over.items()},
            "error": list(self.error),
            "conditions": list(map(_text, self.conditions)),
        }
        return data[key]

    def __iter__(self) -> Iterator[str]:
        return iter(("load", "definitions", "origin", "over", "error", "conditions"))

    def __len__(self) -> int:
        return 6

    def __str__(self) -> str:
        return terminal.render([section("In one line", *self._words)])


def summary(line: Line, unknown: Unknown) -> ShortSummary:
    over = {_text(group): ends for group, ends in line.over.items()}
    words = tuple(blocks(line, unknown))
    return ShortSummary(
        line.load, line.definitions, line.origin, over, line.error, line.conditions, words
    )


def _text(expression: sp.Basic) -> str:
    return str(SympySyntax({"full_prec": False}).doprint(expression))
