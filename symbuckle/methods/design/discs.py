"""Arithmetic on arrays of discs in the complex plane, each centred on the real axis.

A result holds every value that its operation takes on the discs, with rounding included. Where the
operation is not analytic on the whole disc, the result is NaN.
"""

from dataclasses import dataclass
from functools import reduce
from types import MappingProxyType

import numpy as np
import sympy as sp

from symbuckle.numeric.compiled import Arithmetic

# A few units in the last place, which covers NumPy's elementary functions.
ROUNDING = 1e-15


@dataclass(frozen=True, slots=True)
class Disc:
    centre: np.ndarray
    radius: np.ndarray | float = 0.0

    @property
    def largest(self) -> np.ndarray:
        """The greatest absolute value."""
        return (np.abs(self.centre) + self.radius) * (1 + ROUNDING)

    def __add__(self, other: "Disc") -> "Disc":
        return _rounded(self.centre + other.centre, self.radius + other.radius)

    def __neg__(self) -> "Disc":
        return Disc(-self.centre, self.radius)

    def __mul__(self, other: "Disc") -> "Disc":
        radius = self.radius * other.largest + other.radius * np.abs(self.centre)
        return _rounded(self.centre * other.centre, radius)

    def reciprocal(self) -> "Disc":
        share = _share(self)
        return _rounded(1 / self.centre, share / (1 - share) / np.abs(self.centre))


def number(value: sp.Expr | int) -> Disc:
    centre = np.array(float(value))
    return Disc(centre) if sp.Rational(float(value)) == value else _rounded(centre, 0.0)


def _rounded(centre: np.ndarray, radius: np.ndarray | float) -> Disc:
    return Disc(centre, radius * (1 + 1e-12) + ROUNDING * np.abs(centre) + 1e-300)


def _share(z: Disc) -> np.ndarray:
    """The radius over the centre's distance from zero, or NaN where the disc comes near zero."""
    share = z.radius / np.abs(z.centre)
    return np.where(share < 0.9, share, np.nan)


def _exp(z: Disc) -> Disc:
    return _rounded(np.exp(z.centre), np.exp(z.centre) * np.expm1(z.radius))


def _log(z: Disc) -> Disc:
    return _rounded(np.log(z.centre), -np.log1p(-_share(z)))


def _power(base: Disc, exponent: Disc) -> Disc:
    n = exponent.centre
    if np.ndim(n) or exponent.radius or n % 1 or not 0 < abs(n) < 100:
        return _exp(exponent * _log(base))
    return reduce(Disc.__mul__, [base if n > 0 else base.reciprocal()] * abs(int(n)))


def _sinh(z: Disc) -> Disc:
    return (_exp(z) + -_exp(-z)) * number(sp.S.Half)


def _cosh(z: Disc) -> Disc:
    return (_exp(z) + _exp(-z)) * number(sp.S.Half)


def _atan(z: Disc) -> Disc:
    """Within 1/2 of the real axis, its slope is at most 4/3."""
    return _rounded(np.arctan(z.centre), np.where(z.radius < 0.5, 4 / 3 * z.radius, np.nan))


DISCS: Arithmetic = MappingProxyType(
    {
        "number": number,
        "Pow": _power,
        "exp": _exp,
        "log": _log,
        # At the distance r from the real axis, the slope of either is at most cosh r.
        "sin": lambda z: _rounded(np.sin(z.centre), np.sinh(z.radius)),
        "cos": lambda z: _rounded(np.cos(z.centre), np.sinh(z.radius)),
        "sinh": _sinh,
        "cosh": _cosh,
        "tanh": lambda z: _sinh(z) * _cosh(z).reciprocal(),
        "atan": _atan,
    }
)
