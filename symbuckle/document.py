"""A derivation's account of itself, as data that every output format can render."""

from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp


class Label(sp.Symbol):
    """Notation of our own, such as a primed function. Its name is LaTeX, never a user's text."""


XI = Label(r"\xi")
UNIT_LOAD = Label(r"\bar{P}")


@dataclass(frozen=True)
class Text:
    """Running text. Strings are always shown as they are, and the rest is inline mathematics."""

    parts: tuple[str | sp.Basic, ...]


@dataclass(frozen=True)
class Equation:
    """Sides joined by a relation. A side that is None is too long to help a reader."""

    sides: tuple[sp.Basic | None, ...]
    relation: str = "="


@dataclass(frozen=True)
class Series:
    """1 - t1 + t2 - ... = 0, where each term is a product of factors in the given order."""

    terms: tuple[tuple[sp.Expr, ...], ...]


@dataclass(frozen=True)
class Table:
    header: tuple[Text, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Figure:
    """A picture, by a file name that holds only letters, digits and the signs - _ . /"""

    name: str


Block: TypeAlias = Text | Equation | Series | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]
    level: int = 2


def say(template: str, *values: object) -> Text:
    """Text from a template of ours, with $...$ for mathematics and {} for each value."""
    parts: list[str | sp.Basic] = []
    remaining = iter(values)
    for index, stretch in enumerate(template.split("$")):
        if index % 2:
            parts.append(Label(stretch))
            continue
        first, *others = stretch.split("{}")
        parts.append(first)
        for other in others:
            value = next(remaining)
            if isinstance(value, Text):
                parts += value.parts
            else:
                parts.append(value if isinstance(value, sp.Basic) else str(value))
            parts.append(other)
    return Text(tuple(part for part in parts if part != ""))


def listed(items: list[sp.Basic] | list[Text]) -> Text:
    """a, b and c."""
    return say(" and ".join(filter(None, [", ".join(["{}"] * (len(items) - 1)), "{}"])), *items)


def equation(*sides: sp.Basic | str | int | None, relation: str = "=") -> Equation:
    """A side given as a string is a `Label`."""
    return Equation(
        tuple(
            Label(s) if isinstance(s, str) else sp.Integer(s) if isinstance(s, int) else s
            for s in sides
        ),
        relation,
    )


def section(title: str, *blocks: Block) -> Section:
    return Section(title, blocks)
