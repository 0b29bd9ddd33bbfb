"""One self-contained web page, with its formulas in MathML."""

from collections.abc import Mapping, Sequence

import sympy as sp
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from symbuckle.errors import printable
from symbuckle.report.abridging import abridged, in_full
from symbuckle.report.document import Block, Figure, Section, Sketch, Source, Table, Text
from symbuckle.report.formats.latex import blocks as tex_blocks
from symbuckle.report.printers.latex import ANY_BREAK, BREAK, breakable
from symbuckle.report.prose import as_prose
from symbuckle.report.sources import reference_line
from symbuckle.templating import fill

_MOST_ROWS = 2000


def page(
    title: str, sections: Sequence[Section], figures: Mapping[str, str], full: bool = False
) -> str:
    """`figures` maps a figure's name to its SVG."""
    return fill("page.html.j2", title=title, body=Markup(fragment(sections, figures, full)))


def fragment(sections: Sequence[Section], figures: Mapping[str, str], full: bool = False) -> str:
    shown = in_full(sections) if full else abridged(sections, tex_blocks.LONGEST, tex_blocks.BUDGET)
    shown = as_prose(shown)
    texts = (block for s in shown for block in s.blocks if isinstance(block, Text))
    cited = dict.fromkeys(part for text in texts for part in text.parts if isinstance(part, Source))
    return fill(
        "sections.html.j2",
        sections=[(s.title, [_block(block, figures, full) for block in s.blocks]) for s in shown],
        references=list(map(reference_line, cited)),
    )


def _block(block: Block, figures: Mapping[str, str], full: bool) -> dict[str, object]:
    if isinstance(block, Text):
        return {"text": _inline(block)}
    if isinstance(block, Figure):
        drawing = figures[block.name][figures[block.name].index("<svg") :]
        return {"figure": Markup(drawing), "caption": block.caption and _inline(block.caption)}
    if isinstance(block, Sketch):
        return _sketch(block)
    if isinstance(block, Table):
        rows = block.rows if full else block.rows[:_MOST_ROWS]
        return {
            "groups": [(_inline(name), count) for name, count in block.groups],
            "header": list(map(_inline, block.header)),
            "rows": [list(map(_cell, row)) for row in rows],
            "more": len(block.rows) - len(rows),
            "caption": block.caption and _inline(block.caption),
        }
    lines = (f"{left} {BREAK}{right}" for left, right in tex_blocks.lines(block))
    return {"lines": [_math(line, displayed=True) for line in lines]}


def _sketch(sketch: Sketch) -> dict[str, object]:
    (left, bottom), (right, top) = sketch.corners
    width, height = round(right - left), round(top - bottom)
    return {
        "width": width,
        "height": height,
        "strokes": [
            " ".join(f"{x - left:.1f},{top - y:.1f}" for x, y in line) for line in sketch.strokes
        ],
        "labels": [
            (f"{(x - left) / width:.1%}", f"{(top - y) / height:.1%}", _inline(text))
            for (x, y), text in sketch.labels
        ],
        "caption": _inline(sketch.caption),
    }


def _cell(cell: str | Text) -> str:
    if isinstance(cell, Text):
        return _inline(cell)
    return cell.replace("-", "−") if tex_blocks.as_number(cell) else cell


def _inline(text: Text) -> Markup:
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
        body = convert("{}" + stretch if stretch.startswith(("=", r"\le")) else stretch)
        stretches.append(opening + body.partition(">")[2])
    return Markup("<wbr>".join(stretches))
