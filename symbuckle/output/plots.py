"""The figure: buckled shapes, error against order, and load against a parameter."""

import io
from collections.abc import Mapping
from itertools import cycle

import matplotlib
import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from symbuckle.derivation import curves
from symbuckle.derivation.result import Result
from symbuckle.errors import SymbuckleError
from symbuckle.output.latex.mathematics import compact
from symbuckle.output.tables import unit_text
from symbuckle.parsing.names import name_of

# Without dates and random names, the same figure gives the same file.
_METADATA: Mapping[str, dict] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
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
    "axes.prop_cycle": cycler(color=_COLOURS),
    "lines.linewidth": 1.2,
    "lines.markeredgewidth": 0.7,
    "svg.hashsalt": "symbuckle",
    "pdf.fonttype": 42,
}


def picture(result: Result, kind: str) -> bytes:
    if not result.points:
        if result.problem.undefined:
            raise SymbuckleError("an undefined function has no figure; write its law instead")
        raise SymbuckleError(
            f"a figure needs values; add them, as in --at {result.parameters[0]}=0.2,0.4"
        )
    errors, parameter = curves.convergence(result), curves.swept_parameter(result)
    loads = [] if parameter is None else curves.load_curves(result, parameter)
    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=(6.8, 2.7), layout="constrained")
        panels = iter(figure.subplots(1, 1 + bool(errors) + bool(loads), squeeze=False)[0])
        _shapes(next(panels), result)
        if errors:
            _errors(next(panels), errors, result)
        if loads:
            _loads(next(panels), loads, name_of(parameter), result)
        output = io.BytesIO()
        figure.savefig(output, format=kind, dpi=220, metadata=_METADATA[kind])
    return output.getvalue()


def _shapes(axes: Axes, result: Result) -> None:
    shapes = curves.shapes(result)
    axes.fill_between(shapes.x, shapes.stiffness, color="0.88", linewidth=0, label="stiffness")
    for number, mode in enumerate(shapes.modes, 1):
        axes.plot(shapes.mode_x, mode, label=f"mode {number}" if number < 6 else None)
    axes.axhline(0, color="0.5", linewidth=0.5)
    what = result.problem.unknown.shape
    at = f" at {_values(shapes.case.shown)}" if 0 < len(shapes.case.shown) < 3 else ""
    position = "$x$" if result.problem.span == 1 else "$x$ / length"
    axes.set(title=what + at, xlabel=position, ylabel="fraction of the greatest value", xlim=(0, 1))
    _legend(axes)


def _errors(axes: Axes, errors: list[curves.Convergence], result: Result) -> None:
    for curve, marker in zip(errors, cycle("os^x+v")):
        varying = {k: v for k, v in curve.at.items() if any(c.at[k] != v for c in errors)}
        label = _values(varying) if varying else f"mode {curve.mode}"
        floor = np.maximum(curve.errors, 1e-12)
        axes.semilogy(
            curve.orders,
            floor,
            marker=marker,
            markersize=4,
            fillstyle="none",
            linewidth=0.9,
            label=label,
        )
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set(title=f"{result.method.label}: error", xlabel="order", ylabel="relative error")
    _legend(axes)


def _loads(axes: Axes, loads: list[curves.LoadCurve], name: str, result: Result) -> None:
    method, order, unknown = result.method, result.solution.order, result.problem.unknown
    for index, (curve, colour) in enumerate(zip(loads, _COLOURS, strict=False)):
        varying = {k: v for k, v in curve.others.items() if any(c.others[k] != v for c in loads)}
        own = f"{method.name}, order {order}" if order else method.name
        if np.isfinite(curve.lower).any():
            label = None if index else f"bounds, order {curves.band_order(result)}"
            axes.fill_between(
                curve.values,
                curve.lower,
                curve.upper,
                color=colour,
                alpha=0.3,
                linewidth=0.8,
                label=label,
            )
        if varying or result.rows[0].upper is None:
            axes.plot(curve.values, curve.load, color=colour, label=_values(varying) or own)
        axes.plot(
            curve.values[::2],
            curve.reference[::2],
            "k.",
            markersize=3,
            label=None if index else "reference",
        )
    unit, units = result.sweep.load_unit, result.sweep.units
    axes.set(
        title=unknown.lowest.capitalize(),
        xlabel=_symbol(name) + (f" ({unit_text(units[name])})" if name in units else ""),
        ylabel=f"${unknown.tex}$" + (f" ({unit_text(unit.text)})" if unit and unit.text else ""),
    )
    _legend(axes)


def _legend(axes: Axes) -> None:
    """Below the panel, where it can hide no curve."""
    if labels := axes.get_legend_handles_labels()[1]:
        columns = 2 if max(map(len, labels)) < 20 else 1
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.24), ncols=columns, columnspacing=1)


def _values(values: Mapping[str, float]) -> str:
    return ", ".join(
        f"{_symbol(name)} = {value:.4g}".replace("-", "−") for name, value in values.items()
    )


def _symbol(name: str) -> str:
    tex = compact(sp.Symbol(name))
    return name[:20] if r"\text" in tex or len(name) > 20 else f"${tex}$"
