"""A page's sliders. Their numbers come from the JavaScript that --code writes, for each order."""

import math
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import sympy as sp
from markupsafe import Markup

from symbuckle.codegen.languages.javascript import JavaScript
from symbuckle.codegen.program import Function, Program, Return
from symbuckle.derivation.drawn_shapes import DrawnShapes, mode_of
from symbuckle.derivation.ranges import first_point, ranges, references
from symbuckle.derivation.result import Result
from symbuckle.errors import SymbuckleError
from symbuckle.methods import Bounds, Numeric
from symbuckle.parsing.names import name_of
from symbuckle.report.document import say
from symbuckle.report.formats import code
from symbuckle.report.formats.html import inline
from symbuckle.report.tables import unit_text
from symbuckle.templating import fill

_SECONDS = 2.5  # Of the processor's time.
_LAST_ORDER = 6  # Unless the method's own is higher.
_SLOW = "they would take more than a few seconds to make; add --full to wait for them"


class _OutOfTimeError(Exception):
    pass


@dataclass(frozen=True)
class _Slider:
    """In the user's unit, which `factor` turns into that of the code."""

    name: str
    label: Markup
    value: float
    ends: tuple[float, ...]  # None, where it is held.
    unit: str
    factor: float


@dataclass(frozen=True)
class _Order:
    """`source` is empty where the method has no value over all the ranges."""

    source: Markup
    iterates: list[list[list[int]]]


def panel(result: Result, patient: bool) -> tuple[str, bool]:
    """The markup, and whether it has sliders. If not, it says why."""
    try:
        return _Panel(result, math.inf if patient else _SECONDS).markup(), True
    except (SymbuckleError, _OutOfTimeError) as error:
        reason = str(error).removeprefix("no code is written, as ")
        return Markup("<p>This page has no sliders: {}.</p>").format(reason), False


class _Panel:
    def __init__(self, result: Result, seconds: float) -> None:
        self._deadline = time.process_time() + seconds
        self._start = first_point(result)
        self._ranges = {s: tuple(map(float, e)) for s, e in ranges(result, self._start).items()}
        self._box = {symbol: (low, high) for symbol, (low, high) in self._ranges.items()}
        # The errors stand on the page, so the search for the accurate range is spared.
        self._result = replace(result, points=(self._start,), automatic=False, modes=1)
        self._order: int | None = getattr(result.method, "order", None)

    def markup(self) -> str:
        result, unit = self._result, self._result.sweep.load_unit
        if not (self._ranges or self._order):
            raise SymbuckleError("it has no parameter to vary, and its method has no order")
        true, spans = code.bare_program(result, "value", self._box, self._references, False)
        groups = {span.group: (span.low, span.high) for span in spans or () if not span.is_held}
        shapes = DrawnShapes(result, self._start, groups)
        places = (Function("value", result.parameters, (Return(g.product),)) for g in groups)
        orders = dict(sorted(self._orders(shapes)))
        return fill(
            "live.html.j2",
            sliders=[self._slider(symbol) for symbol in result.parameters],
            order=self._order,
            orders=orders,
            is_cut=bool(self._order) and len(orders) < max(self._order or 0, _LAST_ORDER),
            method="lower bound" if isinstance(result.method, Bounds) else result.method.label,
            unknown=result.problem.unknown,
            symbol=inline(say("{}", result.problem.unknown.label())),
            unit=unit_text(unit.text) if unit else "",
            factor=result.sweep.load_factor,
            is_in_si=bool(result.problem.presets) and not unit,
            reference=_source(true),
            groups=[_source(Program((place,))) for place in places],
            axes=shapes.axes,
            modes=_in_thousandths(np.array(shapes.modes)),
            first_mode=_in_thousandths(mode_of(self._start)),
        )

    def _orders(self, shapes: DrawnShapes) -> Iterator[tuple[int, _Order]]:
        """The method's own, which is needed, and then the others while time lasts."""
        result, own = self._result, self._order
        if isinstance(result.method, Numeric):
            return  # It would repeat the reference.
        yield own or 0, self._one_order(result, shapes)
        others = [k for k in range(1, max(own, _LAST_ORDER) + 1) if k != own] if own else []
        with suppress(_OutOfTimeError):
            for order in others:
                self._check_time()
                try:
                    other = result.with_method(replace(result.method, order=order))  # type: ignore[call-arg]
                except SymbuckleError:
                    yield order, _Order(Markup(), [])
                else:
                    yield order, self._one_order(other, shapes)

    def _one_order(self, result: Result, shapes: DrawnShapes) -> _Order:
        try:
            loads = partial(self._timed, code.module_function(result))
            program, _ = code.bare_program(result, "value", self._box, loads)
            with warnings.catch_warnings(action="ignore"):
                iterates = shapes.iterates(result.solution.order or 0, loads)
        except SymbuckleError:
            return _Order(Markup(), [])
        return _Order(_source(program), _in_thousandths(np.array(iterates)))

    def _references(self, *columns: np.ndarray) -> np.ndarray:
        """A row at a time, so that a slow one is noticed."""
        rows = zip(*columns, strict=True) if columns else [()]
        one = partial(self._timed, partial(references, self._result))
        return np.concatenate([one(*([value] for value in row)) for row in rows])

    def _timed(self, function: Callable[..., np.ndarray], *columns: object) -> np.ndarray:
        self._check_time()
        return function(*columns)

    def _check_time(self) -> None:
        if time.process_time() > self._deadline:
            raise _OutOfTimeError(_SLOW)

    def _slider(self, symbol: sp.Symbol) -> _Slider:
        name, sweep = name_of(symbol), self._result.sweep
        factor = float(sweep.factors.get(name, 1))
        sizes = (self._start.case.values[symbol], *self._box.get(symbol, ()))
        value, *ends = (float(f"{float(size) / factor:.14g}") for size in sizes)
        unit = unit_text(sweep.units.get(name, ""))
        return _Slider(name, inline(say("{}", symbol)), value, tuple(ends), unit, factor)


def _source(program: Program) -> Markup:
    """As an expression for the function. It holds no text of the user's but checked names."""
    body = JavaScript().source(program, "").replace("export function", "return function")
    return Markup(f"(() => {{\n{body}}})()")


def _in_thousandths(curves: np.ndarray) -> list:
    return np.rint(1000 * np.clip(curves, -9, 9)).astype(int).tolist()
