"""One self-contained web page, with its formulas in MathML."""

from collections.abc import Container, Mapping, Sequence

import sympy as sp
from markupsafe import Markup, escape

from symbuckle.errors import printable
from symbuckle.report.document import (
    Equation,
    Section,
    Series,
    Source,
    Text,
)
from symbuckle.report.formats.latex import blocks as tex_blocks
from symbuckle.report.printers.latex import ANY_BREAK, BREAK, breakable
from symbuckle.report.printers.mathml import mathml
from symbuckle.report.sources import reference_line
from symbuckle.templating import fill

_MOST_ROWS = 2000


def page(title: str, body: str) -> str:
    return fill("page.html.j2", title=title, body=Markup(body))


def fragment(
    sections: Sequence[Section],
    figures: Mapping[str, str],
    full: bool = False,
    folded: Container[str] = (),
    sliders: str = "",
) -> str:
    """`figures` maps a name to its SVG. The sections whose titles are `folded` open on a click.

    The markup of the `sliders` follows the problem and its answer.
    """
    shown = tex_blocks.for_page(sections, full)
    texts = (block for s in shown for block in s.blocks if isinstance(block, Text))
    cited = dict.fromkeys(part for text in texts for part in text.parts if isinstance(part, Source))
    return fill(
        "sections.html.j2",
        sections=shown,
        folded=folded,
        sliders=Markup(sliders),
        references=list(map(reference_line, cited)),
        figures={name: Markup(svg[svg.index("<svg") :]) for name, svg in figures.items()},
        most_rows=None if full else _MOST_ROWS,
        kind_of=lambda block: type(block).__name__,
        inline=inline,
        cell=_cell,
        displayed=_displayed,
    )


def _displayed(block: Equation | Series) -> list[Markup]:
    lines = tex_blocks.lines(block)
    return [_math(f"{left} {BREAK}{right}", displayed=True) for left, right in lines]


def _cell(cell: str | Text) -> str:
    if isinstance(cell, Text):
        return inline(cell)
    return cell.replace("-", "−") if tex_blocks.as_number(cell) else cell


def inline(text: Text) -> Markup:
    return Markup("").join(
        _math(breakable(part, 110), displayed=False)
        if isinstance(part, sp.Basic)
        else escape(printable(str(part)))
        for part in text.parts
    )


def _math(tex: str, displayed: bool) -> Markup:
    """Browsers do not break a formula, so each stretch between breaks is one of its own."""
    opening = '<math displaystyle="true">' if displayed else "<math>"
    stretches = []
    for stretch in filter(str.strip, ANY_BREAK.split(tex.replace("[2pt]", ""))):
        body = mathml("{}" + stretch if stretch.startswith(("=", r"\le")) else stretch)
        stretches.append(opening + body.partition(">")[2])
    return Markup("<wbr>".join(stretches))
