"""Leaves out what is too long to help a reader, and says so."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import sympy as sp

from symbuckle.document import Block, Equation, Text, listed, say
from symbuckle.printing.terms import size


def abridged(blocks: Iterable[Block], longest: int, budget: int) -> Iterator[Block]:
    """`longest` limits each equation and `budget` all of them, in about characters."""
    kept: list[Block | sp.Basic] = []
    for block in blocks:
        if isinstance(block, Equation):
            length = sum(longest + 1 if side is None else size(side) for side in block.sides)
            if length > min(longest, budget):
                kept.append(block.sides[0])
                continue
            budget -= length
        kept.append(block)
    for omitted, group in groupby(kept, key=lambda item: isinstance(item, sp.Basic)):
        if omitted:
            yield _note(list(group))
        else:
            yield from group


def _note(names: list) -> Text:
    which = listed(names) if len(names) < 4 else say("{} to {}", names[0], names[-1])
    return say(
        "Left out for length: {}. The JSON output (--json) and the Python interface give the "
        "coefficients in full.",
        which,
    )
