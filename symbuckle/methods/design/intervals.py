"""Interval arithmetic on arrays: enclosures of an expression over many boxes at once.

Each result is widened by more than its rounding error. NaN stands for "no enclosure".
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from types import MappingProxyType

import numpy as np
import sympy as sp

from symbuckle.numeric.compiled import NUMPY, Arithmetic, Compiled, compiled

_ROUNDING = 1e-15


@dataclass(frozen=True, slots=True)
class Interval:
    low: np.ndarray
    high: np.ndarray

    def __add__(self, other: "Interval") -> "Interval":
        return _widened(self.low + other.low, self.high + other.high)

    def __mul__(self, other: "Interval") -> "Interval":
        if np.ndim(self.low) == 0 and self.low == self.high == -1:
            return Interval(-other.high, -other.low)  # Exactly, so that 1 - a is 0 at a = 1.
        return _hull(*(a * b for a in (self.low, self.high) for b in (other.low, other.high)))

    @property
    def largest(self) -> np.ndarray:
        """The greatest absolute value."""
        return np.maximum(np.abs(self.low), np.abs(self.high))

    @property
    def least(self) -> np.ndarray:
        """The least absolute value."""
        return np.maximum(np.maximum(self.low, -self.high), 0)


def _widened(low: np.ndarray, high: np.ndarray) -> Interval:
    return Interval(low - _ROUNDING * np.abs(low), high + _ROUNDING * np.abs(high))


def _hull(*values: np.ndarray) -> Interval:
    return _widened(reduce(np.minimum, values), reduce(np.maximum, values))


def _number(number: sp.Expr) -> Interval:
    value = np.array(float(number))
    is_exact = number.is_Rational and sp.Rational(float(value)) == number
    return Interval(value, value) if is_exact else _widened(value, value)


def _monotonic(function: Callable[[np.ndarray], np.ndarray]) -> Callable[[Interval], Interval]:
    return lambda u: _hull(function(u.low), function(u.high))


def _power(base: Interval, exponent: Interval) -> Interval:
    n = exponent.low
    if np.ndim(n) or n != exponent.high or n != np.round(n):
        # A negative base gives NaN. On the others, a power is monotonic in both its arguments.
        low = np.where(base.low < 0, np.nan, base.low)
        return _hull(*(b**e for b in (low, base.high) for e in (n, exponent.high)))
    ends = (base.least, base.largest) if n % 2 == 0 else (base.low, base.high)
    pole = np.where((n < 0) & (base.least == 0), np.nan, 0)
    return _hull(ends[0] ** n + pole, ends[1] ** n)


def _wave(
    function: Callable[[np.ndarray], np.ndarray], crest: float
) -> Callable[[Interval], Interval]:
    def enclosure(u: Interval) -> Interval:
        def passes(angle: float) -> np.ndarray:
            first, last = ((end - angle) / (2 * np.pi) for end in (u.low, u.high))
            return np.floor(last + 1e-9) >= first - 1e-9

        ends = _hull(function(u.low), function(u.high))
        return Interval(
            np.where(passes(crest + np.pi), -1, ends.low), np.where(passes(crest), 1, ends.high)
        )

    return enclosure


# Only smooth functions are here, so that a kink cannot pass for a bounded second derivative.
_INTERVALS: Arithmetic = MappingProxyType(
    {
        **{name: _monotonic(NUMPY[name]) for name in ("exp", "log", "sinh", "tanh", "atan")},
        "number": _number,
        "Pow": _power,
        "cosh": lambda u: _hull(np.cosh(u.least), np.cosh(u.largest)),
        "sin": _wave(np.sin, np.pi / 2),
        "cos": _wave(np.cos, 0),
    }
)

Box = Mapping[sp.Symbol, Interval]


@lru_cache(maxsize=256)
def _compiled(expression: sp.Expr) -> Compiled:
    try:
        return compiled(expression, _INTERVALS)
    except KeyError:
        return lambda _: Interval(np.array(np.nan), np.array(np.nan))


@lru_cache(maxsize=256)
def derivative(expression: sp.Expr, *symbols: sp.Symbol) -> sp.Expr:
    return expression.diff(*symbols)


def enclosure(expression: sp.Expr, box: Box) -> Interval:
    with np.errstate(all="ignore"):
        found: Interval = _compiled(expression)(box)
    return found


def tight_enclosure(expression: sp.Expr, box: Box) -> Interval:
    """By the mean value theorem too, which is far closer where the terms of a sum cancel."""
    middle = {symbol: Interval(*[(u.low + u.high) / 2] * 2) for symbol, u in box.items()}
    with np.errstate(all="ignore"):
        centred = enclosure(expression, middle)
        for symbol, u in box.items():
            if expression.has(symbol):
                offset = _widened(u.low - middle[symbol].low, u.high - middle[symbol].low)
                centred += enclosure(derivative(expression, symbol), box) * offset
    plain = enclosure(expression, box)
    return Interval(np.fmax(plain.low, centred.low), np.fmin(plain.high, centred.high))
