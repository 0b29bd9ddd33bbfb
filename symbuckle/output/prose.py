"""Sets a report as running prose, for a page. The terminal keeps a line for each statement."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, zip_longest

import sympy as sp

from symbuckle.document import Block, Equation, Section, Series, Text, listed, say
from symbuckle.output.abridging import is_lead_in
from symbuckle.printing.terms import size

# In characters. Two longer passages stay two paragraphs.
_SHORT_PASSAGE = 170


def as_prose(sections: Sequence[Section]) -> list[Section]:
    return [replace(s, blocks=tuple(_in_paragraphs(_inlined(s.blocks)))) for s in sections]


def runs(blocks: Sequence[Block]) -> list[list[Block]]:
    """Each run of displayed mathematics as one list, and every other block as a list of one."""
    found: list[list[Block]] = []
    for displayed, group in groupby(blocks, key=is_displayed):
        run = list(group)
        found += [run] if displayed else [[block] for block in run]
    return found


def is_displayed(block: Block) -> bool:
    return isinstance(block, Equation | Series)


def stop_before(following: Block | None) -> str:
    """The punctuation that ends some mathematics, given what comes next."""
    if not continues(following):
        return "."
    assert isinstance(following, Text)
    return "," if str(following.parts[0]).startswith(("where", "and", "or ")) else ""


def continues(block: Block | None) -> bool:
    """Whether it is the rest of a sentence, as "where" is."""
    first = block.parts[0] if isinstance(block, Text) and block.parts else None
    return isinstance(first, str) and first[0].islower()


def _inlined(blocks: Sequence[Block]) -> list[Block]:
    """Statements such as w(0) = 0 deserve no line and number of their own."""
    groups = runs(blocks)
    kept: list[Block] = []
    for group, following in zip_longest(groups, groups[1:]):
        if kept and is_lead_in(kept[-1]) and all(map(_is_slight, group)):
            items = [sp.Eq(*b.sides, evaluate=False) for b in group if isinstance(b, Equation)]
            kept[-1] = say(
                "{} {}{}", kept[-1], listed(items), stop_before(following[0] if following else None)
            )
        else:
            kept += group
    return kept


def _is_slight(block: Block) -> bool:
    if not isinstance(block, Equation) or block.is_answer or block.relation != "=":
        return False
    name, *values = block.sides
    if not (isinstance(name, sp.Symbol) and " " not in name.name and len(values) == 1):
        return False
    (value,) = values
    return isinstance(value, sp.Float) or (
        isinstance(value, sp.Integer | sp.Symbol) and size(value) < 12 and len(str(value)) < 12
    )


def _in_paragraphs(blocks: Sequence[Block]) -> Iterator[Block]:
    for is_text, group in groupby(blocks, key=lambda block: isinstance(block, Text)):
        last, *others = group
        for block in others:
            if is_text and (continues(block) or min(map(_length, (last, block))) < _SHORT_PASSAGE):
                last = say("{} {}", last, block)
            else:
                yield last
                last = block
        yield last


def _length(text: Block) -> int:
    assert isinstance(text, Text)
    return sum(len(part) if isinstance(part, str) else 5 for part in text.parts)
