"""LaTeX documents, and fragments that need only amsmath."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from symbuckle.document import Block, Equation, Figure, Section, Series, Table, Text
from symbuckle.output.abridging import abridged
from symbuckle.output.latex import blocks as tex_blocks
from symbuckle.output.latex.mathematics import ANY_BREAK, BREAK, COLUMN, breakable
from symbuckle.output.latex.text import escaped, width
from symbuckle.printing.templating import fill

_ROWS_IN_A_PART = 25
_MOST_ROWS = 400


def document(title: str, sections: Iterable[Section]) -> str:
    return fill("document.tex.j2", title=escaped(title), body=headed(sections))


def headed(sections: Iterable[Section]) -> str:
    return "\n".join(
        (f"\\{'sub' * (s.level - 1)}section*{{{escaped(s.title)}}}\n" if s.title else "")
        + fragment(s.blocks)
        for s in sections
    )


def fragment(blocks: Iterable[Block]) -> str:
    kept = abridged(blocks, tex_blocks.LONGEST, tex_blocks.BUDGET)
    parts = []
    for displayed, group in groupby(kept, key=lambda block: isinstance(block, Equation | Series)):
        if displayed:
            parts.append(_display([line for b in group for line in tex_blocks.lines(b)]))  # type: ignore[arg-type]
        else:
            parts += [part for block in group for part in _block(block)]
    return "".join(parts)


def _block(block: Block) -> Iterator[str]:
    if isinstance(block, Text):
        yield f"\\noindent {_inline(block)}\\par\n"
    elif isinstance(block, Figure):
        yield fill("figure.tex.j2", path=block.name)
    elif isinstance(block, Table):
        rows = [[_cell(cell) for cell in row] for row in block.rows[:_MOST_ROWS]]
        count = -(-len(rows) // _ROWS_IN_A_PART)
        for part in range(count):
            shown = rows[len(rows) * part // count : len(rows) * (part + 1) // count]
            yield fill("table.tex.j2", header=[_inline(text) for text in block.header], rows=shown)
        if len(block.rows) > _MOST_ROWS:
            more = len(block.rows) - _MOST_ROWS
            yield from _block(Text((f"{more} more rows are in the JSON output.",)))


def _display(lines: Sequence[str]) -> str:
    return fill("display.tex.j2", lines=map(_source_line, lines))


def _source_line(line: str) -> str:
    """What fits a column needs no breaks, and is then easier to paste."""
    plain = re.sub(rf"(?:{ANY_BREAK.pattern})(?:{{}})?", "", line)
    return plain if width(plain) < COLUMN + 20 else line.replace(f" {BREAK}", f"\n  {BREAK}")


def _inline(text: Text) -> str:
    return "".join(
        escaped(p) if isinstance(p, str) else f"${breakable(p, 110)}$" for p in text.parts
    )


def _cell(cell: str) -> str:
    number = tex_blocks.as_number(cell)
    return escaped(cell) if number is None else f"${number}$"
