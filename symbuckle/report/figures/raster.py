"""A sketch as a picture, for a document that cannot draw its lines."""

import io

import sympy as sp

from symbuckle.report.document import Sketch
from symbuckle.report.figures.drawing import own_settings
from symbuckle.report.printers.latex import compact
from symbuckle.report.printers.typeset import Typeset


def png(sketch: Sketch) -> bytes:
    (left, bottom), (right, top) = sketch.corners
    with own_settings():
        from matplotlib.figure import Figure

        figure = Figure(figsize=((right - left) / 72, (top - bottom) / 72))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()
        for stroke in sketch.strokes:
            axes.plot(*zip(*stroke, strict=True), color="black", linewidth=0.5)
        for (x, y), label in sketch.labels:
            words = (_math(part) if isinstance(part, sp.Basic) else part for part in label.parts)
            axes.text(x, y, "".join(map(str, words)), ha="center", va="center")
        figure.savefig(output := io.BytesIO(), format="png", dpi=400, bbox_inches="tight")
    return output.getvalue()


def _math(part: sp.Basic) -> str:
    """Matplotlib knows only a part of LaTeX."""
    tex = compact(part)
    return Typeset().doprint(part) if r"\text" in tex or r"\begin" in tex else f"${tex}$"
