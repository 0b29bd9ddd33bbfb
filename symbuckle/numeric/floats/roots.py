"""The smallest positive root of 1 - c1 P + c2 P**2 - ..., for many polynomials at once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


def value_and_slope(c: Sequence[Any], load: Any) -> tuple[Any, Any]:
    """The polynomial at the load, and the load times its derivative."""
    value, slope = c[-1], 0.0
    for coefficient in (*c[-2::-1], 1.0):
        value, slope = coefficient - load * value, value - load * slope
    return value, -load * slope


def smallest_root(c: Sequence[np.ndarray]) -> np.ndarray:
    """From the companion matrix of the polynomial in 1/P. NaN without a positive root."""
    finite = np.isfinite(c).all(axis=0)
    top = np.where(finite, c, 1).T * (-1) ** np.arange(len(c))
    # Coefficients fall like factorials, which is more than LAPACK's own balancing evens out.
    sizes = np.abs(np.pad(top, ((0, 0), (1, 1)), constant_values=((0, 0), (1, 0))))
    sizes = np.maximum(sizes[:, 1:-1], np.sqrt(sizes[:, :-2]) * np.sqrt(sizes[:, 2:])) + 1e-300
    companion = np.zeros((len(top), len(c), len(c)))
    companion[:, 0] = top / sizes * sizes[:, :1]
    companion[:, 1:, :-1] = np.eye(len(c) - 1) * (sizes[:, 1:] / sizes[:, :-1])[:, None]
    finite &= np.isfinite(companion).all(axis=(1, 2))
    roots = np.linalg.eigvals(np.where(np.reshape(finite, (-1, 1, 1)), companion, 0))
    # A pair that is nearly real may be a double root. It gives NaN below, and never a higher root.
    load = 1 / np.where(abs(roots.imag) <= 1e-5 * abs(roots.real), roots.real, 0).max(axis=1)
    for _ in range(3):
        value, slope = value_and_slope(c, load)
        load = np.where(abs(value) < 1e-3 * abs(slope), load * (1 - value / slope), load)
    return np.where(finite & (abs(value) <= 1e-7 * abs(slope)), load, np.nan)


def checked_root(formula: Callable[..., Any], c: Sequence[np.ndarray]) -> np.ndarray:
    """The formula's root. Where its radicals cancel, the same root is found numerically."""
    load = formula(*c)
    if len(c) > 2:
        value, slope = value_and_slope(c, load)
        poor = ~(abs(value) <= 1e-12 * abs(slope))
        if poor.any():
            load[poor] = smallest_root([coefficient[poor] for coefficient in c])
    return load


def safe_bounds(lower: Any, upper: Any, ratio: Any) -> tuple[Any, Any]:
    """Keeps both bounds on their side where they are so close that rounding could cross them.

    `ratio` is the simple upper bound, which stands in where the better one is zero over zero.
    """
    upper = np.where((ratio > lower * (1 + 3e-10)) & (upper <= ratio), upper, ratio)
    margin = np.where(upper < lower * (1 + 1e-7), 3e-10, 0)
    return lower * (1 - margin), np.maximum(lower, upper) * (1 + margin)


def scaled_roots(roots: Callable[..., Sequence[Any]], c: Sequence[Any]) -> list[np.ndarray]:
    """The roots, found with c1 scaled to 1 so that no power of it overflows."""
    if len(c) == 1:
        return [np.array(root) for root in roots(c)]
    unit = 1 / np.where(c[0] == 0, 1, abs(c[0]))
    factor, scaled = np.ones(1), []
    for coefficient in c:
        factor = factor * unit
        scaled.append(coefficient * factor)
    return [root * unit for root in roots(scaled)]
