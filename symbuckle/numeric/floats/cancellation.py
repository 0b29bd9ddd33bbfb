"""Finds a polynomial's root in many digits, where tension or a stiff support makes its sums cancel.

The laws and the quadrature rule stay doubles: each is rounded once and then used throughout,
which is the same as changing the member by 1e-16. Only the sums need the further digits.
"""

import decimal
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from symbuckle.numeric.floats.quadrature import Grid, gauss_rule, integrate
from symbuckle.numeric.floats.roots import scaled_roots, value_and_slope


class DecimalGrid(Grid):
    """A grid whose integrals are sums of decimal numbers."""

    def __init__(self, panels: np.ndarray) -> None:
        super().__init__(panels)
        self.rule = self.number(gauss_rule()[1][:-2])

    def number(self, value: Any) -> Any:
        value = np.asarray(value, dtype=float)
        if value.ndim == 3:
            value = np.where(~np.isfinite(value) & (self.x * self.rest < 1e-14), 0, value)
        return np.frompyfunc(decimal.Decimal, 1, 1)(value)

    def integral(self, integrand: Any, length: Any = 1, initial: Any = 0) -> tuple[Any, Any]:
        values = np.broadcast_to(
            integrand * (length * self.number(self.width[:, 0])[:, None]), self.x.shape
        )
        parts = self.rule @ values
        ends = initial + np.cumsum(np.concatenate([0 * parts[:1, -1], parts[:, -1]]), axis=0)
        return ends[:-1, None] + parts[:, :-1], ends[-1]


def checked_roots(
    coefficients: Callable[..., Sequence[Any]],
    roots: Callable[..., Sequence[Any]],
    values: Sequence[np.ndarray],
    panels: int,
    marks: Sequence[Any],
) -> tuple[list[Any], list[Any]]:
    """The coefficients and their roots, in decimals wherever two grids disagree in doubles."""
    c, other = (integrate(coefficients, values, n, marks) for n in (panels, panels + 2))
    found, again = scaled_roots(roots, list(c)), scaled_roots(roots, list(other))
    is_searched = len(found) == 1  # Bounds come from their own formula.
    sure = abs(again[0] / found[0] - 1) < 3e-10
    if is_searched:
        sure &= value_and_slope(list(abs(c)), -found[0])[0] < 1e6 * abs(
            value_and_slope(list(c), found[0])[1]
        )
    if (rootless := np.isnan(found[0])).any():
        sure[rootless] = stays_positive(c[:, rootless], other[:, rootless])
    finer = max(min(panels, 8), len(c) // 7)  # The last iterates are steep everywhere.
    for i in np.flatnonzero(~sure & np.isfinite(np.sum(values, axis=0))):
        own_marks = [np.broadcast_to(mark, len(sure))[i] for mark in marks]
        with decimal.localcontext(decimal.Context(prec=95, traps=[])):
            exact = in_decimals(coefficients, [v[i : i + 1] for v in values], finer, own_marks)
            c[:, i] = [float(number) for number in exact]
            better: list[Any] = (
                [[first_positive_root(exact)]]
                if is_searched
                else scaled_roots(roots, list(c[:, i : i + 1]))
            )
        for old, new in zip(found, better, strict=True):
            old[i] = new[0]
    return list(c), found


def stays_positive(c: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Whether a polynomial keeps well above its rounding error, which `other` shows."""
    load = np.geomspace(1e-2, 1e6, 200)[:, None] / abs(c[0])
    # Rounding may have turned a double root into a complex pair, so look beneath each pair too.
    beneath = np.zeros_like(c)
    for i in np.flatnonzero(np.isfinite(c).all(axis=0)):
        beneath[:, i] = (-1 / np.roots([1, *c[:, i]])).real
    load = np.vstack([load, np.where(beneath > 0, beneath, 0)])
    noise = value_and_slope(list(abs(c - other) + 1e-15 * abs(c)), -load)[0] - 1
    return (value_and_slope(list(c), load)[0] > 100 * noise).all(axis=0)


def in_decimals(
    coefficients: Callable[..., Sequence[Any]],
    values: Sequence[np.ndarray],
    panels: int,
    marks: Sequence[Any],
) -> list[decimal.Decimal]:
    """The coefficients at one set of values, on the grid that the doubles end with."""
    grids = []

    def noting_the_grid(grid: Grid, *arguments: np.ndarray) -> Sequence[Any]:
        grids.append(grid)
        return coefficients(grid, *arguments)

    doubles = integrate(noting_the_grid, values, panels, marks)
    if grids[-1].rough.any() and np.isnan(doubles).all():
        return [decimal.Decimal("NaN")] * len(doubles)
    exact = coefficients(DecimalGrid(grids[-1].panels), *values)
    return [decimal.Decimal(np.asarray(number, dtype=object).item()) for number in exact]


def first_positive_root(c: Sequence[decimal.Decimal]) -> float:
    """Walks up from zero, by steps within which Kioustelidis's bound allows no root."""
    terms = [decimal.Decimal(1), *(value * (-1) ** k for k, value in enumerate(c, 1))]
    position, stride = decimal.Decimal(0), decimal.Decimal(1)
    while all(term.is_finite() for term in terms):
        if not terms[0] or (position and stride < position / 10**14):
            return float(position + stride)
        if stride < position / 10**6 and len(terms) > 2 and terms[2]:
            # Two roots so close, be they real or not, are a double root that rounding has split.
            middle = -stride * terms[1] / (2 * terms[2])
            spread = abs(middle**2 - stride**2 * terms[0] / terms[2]).sqrt()
            if abs(middle) < position / 10**4 and spread < 3 * position / 10**7:
                return float(position + middle)
        ratios = [(k, -terms[0] / term) for k, term in enumerate(terms) if term * terms[0] < 0]
        if not ratios:
            break
        exponent = min((math.log10(r.scaleb(-r.adjusted())) + r.adjusted()) / k for k, r in ratios)
        step = decimal.Decimal(10 ** (exponent % 1) / 2).scaleb(math.floor(exponent))
        stride *= step
        position += stride
        # The same polynomial about the new position, in units of the stride.
        rest, terms = [term * step**k for k, term in enumerate(terms)][::-1], []
        while rest:
            rest = list(itertools.accumulate(rest))
            terms.append(rest.pop())
    return math.nan
