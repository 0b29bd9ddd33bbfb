"""Tables in booktabs' style, with the decimal points of each column under each other."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest

from symbuckle.report.document import Table, Text, say
from symbuckle.report.formats.latex.blocks import as_number
from symbuckle.report.printers.latex_text import escaped
from symbuckle.templating import fill

_ROWS_IN_A_PART = 25
_MOST_ROWS = 400
_DECIMAL = re.compile(r"[-+]?\d+(\.\d*)?")


def table_source(
    table: Table, caption: str, inline: Callable[[Text], str], *, whole: bool, full: bool
) -> Iterator[str]:
    """A long table is cut into parts that each fit a page. `whole` is false for a fragment."""
    kept = table.rows if full else table.rows[:_MOST_ROWS]
    summary = table.summary if len(kept) == len(table.rows) else 0
    columns = list(zip(*kept, strict=True))
    rows = list(zip(*(_column(cells, inline, summary) for cells in columns), strict=True))
    # A line of remarks, such as the published values, belongs with the line of numbers above it.
    is_remark = [_is_words(row[0]) and not _is_words(kept[0][0]) for row in kept]
    ends = [r"\\[2pt]" if flag else r"\\" for flag in is_remark[: len(kept) - summary]]
    lines = [" & ".join(row) + f" {end}" for row, end in zip_longest(rows, ends, fillvalue=r"\\")]
    groups, first = [], 1
    for name, count in table.groups:
        groups.append((inline(name), first, first + count - 1))
        first += count
    parts = -(-len(rows) // _ROWS_IN_A_PART)
    continued = "\\small\\tablename~\\thetable, continued." if table.caption else ""
    for part in range(parts):
        yield fill(
            "table.tex.j2",
            whole=whole,
            caption=continued if part or table.is_continuation else caption,
            alignment="".join("rl"[any(map(_is_words, cells))] for cells in columns),
            groups=groups,
            header=list(map(inline, table.header)),
            rows=lines[len(rows) * part // parts : len(rows) * (part + 1) // parts],
            summary=summary if part == parts - 1 else 0,
            has_formulas=any(isinstance(cell, Text) for row in kept for cell in row),
        )
    if more := len(table.rows) - len(rows):
        note = say("Left out for length: {} more rows. Add --full to see them.", more)
        yield f"\\noindent {inline(note)}\n"


def _column(
    cells: Sequence[str | Text], inline: Callable[[Text], str], summary: int
) -> Iterator[str]:
    """The last `summary` cells are numbers of another sort, and keep out of the alignment."""
    aligned = cells[: len(cells) - summary]
    matches = [_DECIMAL.fullmatch(cell) if isinstance(cell, str) else None for cell in aligned]
    tails = [len(match[1] or "") if match else None for match in matches] + [None] * summary
    longest = 0 if any(map(_is_words, cells)) else max(tail or 0 for tail in tails)
    for cell, tail in zip(cells, tails, strict=True):
        if isinstance(cell, Text):
            yield inline(cell)
        elif (number := as_number(cell)) is None:
            yield escaped(cell)
        else:
            missing = "" if tail is None else ".".ljust(longest, "0")[tail:longest]
            yield f"${number}$" + (rf"\phantom{{{missing}}}" if missing else "")


def _is_words(cell: str | Text) -> bool:
    return isinstance(cell, Text) or (cell != "none" and cell[:2].isalpha())
