"""Draws panels of curves with Matplotlib, the same way whatever the user's settings are."""

import hashlib
import io
import os
import re
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, Literal

import numpy as np

from symbuckle.errors import SymbuckleError, counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Matplotlib keeps its settings in one global table, so figures are drawn one at a time.
_LOCK = threading.Lock()
# Without dates and random names, the same figure gives the same file.
_UNDATED: dict[str, dict] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
# These tell curves apart in black and white too.
_DASHES = ("-", "--", "-.", ":")
# In millimetres: a figure across a page, and the least width of a legible panel.
_PAGE_WIDTH, _NARROWEST_PANEL = 172.72, 55.0
_STYLE = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 1.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "lines.linewidth": 1.2,
    "lines.markeredgewidth": 0.7,
    "svg.hashsalt": "symbuckle",
    "pdf.fonttype": 42,
}


@dataclass(frozen=True)
class Curve:
    """A `band` runs from `y` to `top`, and a `profile` is filled from zero to `y`."""

    style: Literal["line", "marks", "dots", "band", "profile"]
    x: np.ndarray
    y: np.ndarray
    label: str | None = None
    colour: int = 0
    top: np.ndarray | None = None


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    logarithmic: bool = False
    to_scale: bool = False  # Whether both axes have the same unit.


def picture(panels: Sequence[Panel], kind: str, width: float | None = None) -> bytes:
    return saved(figure(panels, width), kind, _fingerprint(panels, width))


def figure(panels: Sequence[Panel], width: float | None = None) -> "Figure":
    """`width` is in millimetres. Panels that do not fit side by side stand under each other."""
    width = width or min(_PAGE_WIDTH, 110.0 * len(panels))
    stacked = width < _NARROWEST_PANEL * len(panels)
    with own_settings():
        from matplotlib.figure import Figure

        height = 2.3 * len(panels) if stacked else 2.7
        drawn = Figure(figsize=(width / 25.4, height), layout="constrained")
        grid = (len(panels), 1) if stacked else (1, len(panels))
        for axes, panel in zip(drawn.subplots(*grid, squeeze=False).flat, panels, strict=True):
            _draw(axes, panel)
            # The legend stands below the panel, where it can hide no curve.
            if labels := axes.get_legend_handles_labels()[1]:
                room = width / grid[1] - 8
                columns = max(int(room / (8 + 0.85 * max(map(len, labels)))), 1)
                axes.legend(
                    loc="upper center", bbox_to_anchor=(0.5, -0.3), ncols=columns, columnspacing=1
                )
    return drawn


def on_axes(panels: Sequence[Panel], given: "Axes | Sequence[Axes]", all_of_them: bool) -> "Figure":
    """The user's axes keep the user's fonts. They take the first panels, or `all_of_them`."""
    every = list(np.ravel(np.array(given, dtype=object)))
    if not every or not all(hasattr(axes, "fill_between") for axes in every):
        raise SymbuckleError("ax must be Matplotlib's axes, or a list of them; see plt.subplots")
    if len(every) > len(panels) or (all_of_them and len(every) < len(panels)):
        raise SymbuckleError(
            f"there are {len(every)} axes for {counted(len(panels), 'panel')}; give one for each"
        )
    for axes, panel in zip(every, panels, strict=False):
        _draw(axes, panel)
        if axes.get_legend_handles_labels()[1]:
            axes.legend()
    return every[0].figure.figure


def saved(drawn: "Figure", kind: str, fingerprint: str = "") -> bytes:
    """A PDF also holds the fingerprint of its data, for `shows`."""
    metadata = _UNDATED[kind] | ({"Keywords": fingerprint} if kind == "pdf" else {})
    output = io.BytesIO()
    with own_settings():
        drawn.savefig(output, format=kind, dpi=220, metadata=metadata)
    return output.getvalue()


def shows(pdf: bytes, panels: Sequence[Panel], width: float | None) -> bool:
    """Whether a PDF was drawn from these data, but for the rounding of another machine."""
    found = re.search(rb"/Keywords \((data [-+\w. ]*)\)", pdf)
    if found is None or not pdf.rstrip().endswith(b"%%EOF"):
        return False
    old, new = found[1].decode().split(), _fingerprint(panels, width).split()
    try:
        numbers = np.array([old[2:], new[2:]], dtype=float)
    except ValueError:
        return False
    return old[:2] == new[:2] and np.allclose(numbers[0], numbers[1], rtol=1e-5, atol=1e-5)


def _fingerprint(panels: Sequence[Panel], width: float | None) -> str:
    """A digest of the words, and a few weighted sums of each series of numbers."""
    words, numbers = [f"{width:.1f}"] if width else [], []
    for panel in panels:
        words += [panel.title, panel.x_label, panel.y_label]
        for curve in panel.curves:
            words += [curve.style, str(curve.label)]
            # The smallest errors are rounding, which differs from machine to machine.
            y = np.log10(np.maximum(curve.y, 1e-6)) if panel.logarithmic else curve.y
            for series in (curve.x, y, *(() if curve.top is None else (curve.top,))):
                finite = np.nan_to_num(np.asarray(series, dtype=float), posinf=0, neginf=0)
                size = np.abs(finite).max(initial=0) or 1
                weights = np.cos(np.outer([0, 0.1, 1], np.arange(len(finite))))
                numbers += [np.log(size), *(weights @ finite / size)]
    digest = hashlib.sha256("\n".join(words).encode()).hexdigest()[:12]
    return " ".join(["data", digest, *(f"{round(number, 8) + 0.0:.7g}" for number in numbers)])


@contextmanager
def own_settings() -> Iterator[None]:
    with _LOCK:
        matplotlib = _import_matplotlib()
        defaults = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
        with matplotlib.rc_context(defaults | _STYLE):
            yield


def _import_matplotlib() -> ModuleType:
    """Importing Matplotlib fails if MPLBACKEND names a backend that it lacks, and we need none."""
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        # The user's own plots still get the backend that they asked for.
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend
    return matplotlib


def _draw(axes: "Axes", panel: Panel) -> None:
    from matplotlib.ticker import MaxNLocator

    for curve in panel.curves:
        own: dict = {"color": _COLOURS[curve.colour % 6], "label": curve.label}
        if curve.style == "profile":
            axes.fill_between(curve.x, curve.y, color="0.88", linewidth=0, label=curve.label)
            axes.margins(x=0)
        elif curve.top is not None:
            axes.fill_between(curve.x, curve.y, curve.top, alpha=0.3, linewidth=0.8, **own)
        elif curve.style == "dots":
            axes.plot(curve.x, curve.y, "k.", markersize=3, label=curve.label)
        elif curve.style == "marks":
            own |= {"marker": "os^x+v"[curve.colour % 6], "markersize": 4, "fillstyle": "none"}
            axes.plot(curve.x, curve.y, linewidth=0.9, **own)
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        else:
            axes.plot(curve.x, curve.y, linestyle=_DASHES[curve.colour % 4], **own)
    if panel.to_scale:
        axes.set_aspect("equal", adjustable="datalim")
    if panel.logarithmic:
        axes.set_yscale("log")
    axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
