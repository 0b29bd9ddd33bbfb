"""Plain text for the terminal."""

import textwrap
from collections.abc import Iterable, Iterator

import sympy as sp

from symbuckle.document import Block, Equation, Section, Series, Table, Text
from symbuckle.errors import printable
from symbuckle.output.abridging import abridged
from symbuckle.printing.plain import Readable

_LONGEST, _BUDGET = 2500, 12_000


def render(sections: Iterable[Section], width: int = 100) -> str:
    parts = []
    for section in sections:
        blocks = abridged(section.blocks, _LONGEST, _BUDGET)
        parts.append(
            "\n".join([section.title, *(line for b in blocks for line in _lines(b, width))])
        )
    return "\n\n".join(parts)


def plain(text: Text) -> str:
    show = Readable().doprint
    return "".join(printable(part) if isinstance(part, str) else show(part) for part in text.parts)


def _lines(block: Block, width: int) -> Iterator[str]:
    if isinstance(block, Text):
        yield from _wrapped(plain(block), width, "  ", "  ")
    elif isinstance(block, Table):
        yield from _table(block)
    elif isinstance(block, Series):
        show = Readable().doprint
        terms = ("*".join(map(show, factors)) for factors in block.terms)
        signed = "".join(f" {'+-'[k % 2]} {term}" for k, term in enumerate(terms, 1))
        yield from _wrapped(f"1{signed} = 0", width, "    ", "        ")
    elif isinstance(block, Equation):
        yield from _equation(block, width)


def _equation(block: Equation, width: int) -> Iterator[str]:
    show, last = Readable().doprint, block.sides[-1]
    if isinstance(last, sp.MatrixBase):
        rows = [[show(entry) for entry in row] for row in last.tolist()]
        lines = [f"[ {line} ]" for line in _aligned(rows)]
    elif isinstance(last, sp.Piecewise):
        values = [show(value) for value, _ in last.args]
        cases = [
            "otherwise" if case == sp.true else f"{'else if' if index else 'if'} {show(case)}"
            for index, (_, case) in enumerate(last.args)
        ]
        lines = [f"{v:<{max(map(len, values))}}  {c}" for v, c in zip(values, cases, strict=True)]
    else:
        yield from _wrapped(
            f" {block.relation} ".join(map(show, block.sides)), width, "    ", "        "
        )
        return
    lead = f"    {show(block.sides[0])} = "
    yield from (f"{' ' * len(lead) if index else lead}{line}" for index, line in enumerate(lines))


def _table(table: Table) -> Iterator[str]:
    header, *rows = _aligned([[plain(heading) for heading in table.header], *map(list, table.rows)])
    yield from (f"  {line}".rstrip() for line in (header, "-" * len(header), *rows))


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.rjust(w) for cell, w in zip(row, widths, strict=True)) for row in rows]


def _wrapped(text: str, width: int, first: str, later: str) -> list[str]:
    # A no-break space after each sign makes lines break before signs.
    for sign in "+-=":
        text = text.replace(f" {sign} ", f" {sign}\xa0")
    lines = textwrap.wrap(
        text,
        width,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\xa0", " ") for line in lines]
