"""The lowest positive roots of a polynomial, by Descartes' rule of signs.

Arb isolates all the complex roots too, which takes up to ten times as long.
"""

import math
from itertools import pairwise

from flint import fmpq, fmpq_poly, fmpz_poly

# Roots closer than this, real or not, are left to Arb, which knows a double root.
_CLOSEST = fmpq(1, 2**40)
_ACCURACY = fmpq(1, 2**60)


def lowest_positive_roots(polynomial: fmpq_poly, count: int) -> list[float] | None:
    """At most `count` of them, or None if two roots nearly coincide. Zero must be no root."""
    roots: list[float] = []
    coefficients = polynomial.coeffs()
    waiting = [(1 / _bound(coefficients[::-1]), _bound(coefficients))]
    while waiting and len(roots) < count:
        low, high = waiting.pop()
        changes = _sign_changes(polynomial, low, high)
        if changes == 1:
            roots.append(_bisected(polynomial, low, high))
        elif changes:
            middle = _middle(low, high)
            if high - low < _CLOSEST * low or not polynomial(middle):
                return None
            waiting += [(middle, high), (low, middle)]
    return roots


def _bound(coefficients: list[fmpq]) -> fmpq:
    """A power of two beyond every root, by Fujiwara's bound."""
    leading, *others = reversed(coefficients)
    sizes = ((_bits(c / leading) + 1) // k + 1 for k, c in enumerate(others, 1) if c)
    return fmpq(2) ** (max(sizes, default=0) + 1)


def _bits(number: fmpq) -> int:
    """Its logarithm to base 2, to within 1."""
    return int(number.p.bit_length() - number.q.bit_length())


def _sign_changes(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> int:
    """The number of roots between two points, plus an even number."""
    on_unit_interval = polynomial(fmpq_poly([low, high - low])).numer()
    on_half_line = fmpz_poly(on_unit_interval.coeffs()[::-1])(fmpz_poly([1, 1]))
    signs = [c > 0 for c in on_half_line.coeffs() if c]
    return sum(first != second for first, second in pairwise(signs))


def _middle(low: fmpq, high: fmpq) -> fmpq:
    """Halves the number of octaves first, as the bounds may lie many apart."""
    if high > 4 * low:
        return low * fmpq(2) ** (_bits(high / low) // 2)
    return (low + high) / 2


def _bisected(polynomial: fmpq_poly, low: fmpq, high: fmpq) -> float:
    starts_positive = polynomial(low) > 0
    while high - low > _ACCURACY * low:
        middle = _middle(low, high)
        low, high = (middle, high) if (polynomial(middle) > 0) == starts_positive else (low, middle)
    return float(high) if _bits(high) < 1000 else math.inf
