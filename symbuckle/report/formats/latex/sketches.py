"""A sketch in LaTeX's own picture environment, so that a document needs no file beside it."""

from collections.abc import Callable
from itertools import pairwise

from symbuckle.report.document import Place, Sketch, Text


def picture(sketch: Sketch, inline: Callable[[Text], str]) -> str:
    (left, bottom), (right, top) = sketch.corners
    lines = [rf"\begin{{picture}}({right - left:.0f},{top - bottom:.0f})({left:.0f},{bottom:.0f})"]
    lines += ["".join(_segment(*ends) for ends in pairwise(stroke)) for stroke in sketch.strokes]
    lines += [
        rf"\put{_place(place)}{{\makebox(0,0){{\footnotesize {inline(text)}}}}}"
        for place, text in sketch.labels
    ]
    return "\n".join([*lines, r"\end{picture}"])


def _segment(start: Place, end: Place) -> str:
    """LaTeX's \\line has only a few slopes, and its \\qbezier has all."""
    (x0, y0), (x1, y1) = sorted((round(x, 1), round(y, 1)) for x, y in (start, end))
    if y0 == y1:
        return rf"\put{_place((x0, y0))}{{\line(1,0){{{x1 - x0:.1f}}}}}"
    if x0 == x1:
        return rf"\put{_place((x0, y0))}{{\line(0,1){{{y1 - y0:.1f}}}}}"
    middle = ((x0 + x1) / 2, (y0 + y1) / 2)
    return rf"\qbezier{_place((x0, y0))}{_place(middle)}{_place((x1, y1))}"


def _place(place: Place) -> str:
    return f"({round(place[0], 2):g},{round(place[1], 2):g})"
