"""One self-contained web page, with its formulas in MathML."""

from collections.abc import Iterable, Mapping

from latex2mathml.converter import convert
from markupsafe import Markup, escape

from symbuckle.document import Block, Figure, Section, Table, Text
from symbuckle.errors import printable
from symbuckle.output.abridging import abridged
from symbuckle.output.latex import blocks as tex_blocks
from symbuckle.output.latex.mathematics import ANY_BREAK, breakable
from symbuckle.printing.templating import fill

_MOST_ROWS = 2000


def page(title: str, sections: Iterable[Section], figures: Mapping[str, str]) -> str:
    """`figures` maps a figure's name to its SVG."""
    return fill("page.html.j2", title=title, body=Markup(fragment(sections, figures)))


def fragment(sections: Iterable[Section], figures: Mapping[str, str]) -> str:
    parts = [
        (
            s.title,
            [_block(b, figures) for b in abridged(s.blocks, tex_blocks.LONGEST, tex_blocks.BUDGET)],
        )
        for s in sections
    ]
    return fill("sections.html.j2", sections=parts)


def _block(block: Block, figures: Mapping[str, str]) -> dict[str, object]:
    if isinstance(block, Text):
        return {"text": _inline(block)}
    if isinstance(block, Figure):
        return {"figure": Markup(figures[block.name][figures[block.name].index("<svg") :])}
    if isinstance(block, Table):
        rows = [[c.replace("-", "−") for c in row] for row in block.rows[:_MOST_ROWS]]
        return {
            "header": list(map(_inline, block.header)),
            "rows": rows,
            "more": len(block.rows) - len(rows),
        }
    return {"lines": [_math(line, displayed=True) for line in tex_blocks.lines(block)]}


def _inline(text: Text) -> Markup:
    return Markup("").join(
        escape(printable(part))
        if isinstance(part, str)
        else _math(breakable(part, 110), displayed=False)
        for part in text.parts
    )


def _math(tex: str, displayed: bool) -> Markup:
    """Browsers do not break a formula, so each stretch between breaks is one of its own."""
    opening = '<math displaystyle="true">' if displayed else "<math>"
    stretches = []
    for stretch in filter(str.strip, ANY_BREAK.split(tex.replace("[2pt]", ""))):
        body = convert("{}" + stretch if stretch.startswith(("=", r"\le")) else stretch)
        stretches.append(opening + body.partition(">")[2])
    return Markup("<wbr>".join(stretches))
