"""The roots of a polynomial with known coefficients, isolated rigorously."""

from collections.abc import Sequence

import sympy as sp
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from symbuckle.numeric.balls.arithmetic import BITS, middle
from symbuckle.numeric.balls.descartes import lowest_positive_roots
from symbuckle.numeric.balls.precision import as_float, precision

# Coefficients are rounded to 128 bits, which can turn a double root into a pair this close.
_SPLIT = 1e-17
# Up to this degree, Arb finds all the roots as quickly as a bisection finds one.
_LAST_SHORT_DEGREE = 30


def positive_roots(c: Sequence[fmpq], count: int) -> list[float]:
    """The `count` lowest, or as many as there are."""
    found = lowest_positive_roots(_polynomial(c), count) if len(c) > _LAST_SHORT_DEGREE else None
    if found is not None:
        return found
    real = [root.real for root in _balls(c, 64) if abs(root.imag) <= _SPLIT * abs(root.real)]
    return sorted(float(root) for root in real if root > 0)[:count]


def nearest_complex_root(c: Sequence[fmpq]) -> complex | None:
    """Of those with a positive real part, the one nearest to zero."""
    roots = [root for root in _balls(c, 64) if root.real > 0 and root.imag > _SPLIT * root.real]
    return min(map(complex, roots), key=abs, default=None)


def enclosed_roots(c: Sequence[arb], count: int, bits: int) -> list[arb]:
    """The `count` lowest positive roots to `bits` bits. NaN where the c are too wide for that."""
    unknown = [arb("nan")] * count
    if not all(value.is_finite() for value in c):
        return unknown
    polynomial = arb_poly([1, *((-1) ** power * value for power, value in enumerate(c, 1))])
    width = arb(2) ** (-bits - 2)

    def changes_sign(function: arb_poly, root: arb) -> bool:
        return bool(function(root * (1 - width)) * function(root * (1 + width)) < 0)

    def enclosed(root: arb) -> arb:
        # At a double root only the slope changes sign, and the c need twice the digits.
        double = ctx.prec > 2 * bits + 256 and changes_sign(polynomial.derivative(), root)
        return root * arb(1, width) if double or changes_sign(polynomial, root) else arb("nan")

    roots = _balls(list(map(middle, c)), bits + 16)
    positive = [r.real.mid() for r in roots if r.real > 0 and abs(r.imag) < width * r.real]
    return [*map(enclosed, sorted(positive)), *unknown][:count]


def _polynomial(c: Sequence[fmpq]) -> fmpq_poly:
    return fmpq_poly([1, *((-1) ** power * value for power, value in enumerate(c, 1))])


def _balls(c: Sequence[fmpq], bits: int) -> list:
    with precision(bits):
        return [root for root, count in _polynomial(c).complex_roots() for _ in range(count)]


class SmallestRoot(sp.Function):
    """The smallest positive root of 1 - c1 P + c2 P**2 - ..., or NaN. `evalf` evaluates it."""

    @classmethod
    def _should_evalf(cls, argument: sp.Expr) -> int:
        return 53 if argument.is_Float else -1

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        digits = (bits + BITS) // 3
        numbers = [argument.evalf(digits, maxn=20 * digits) for argument in self.args]
        if not all(number.is_Number and number.is_finite for number in numbers):
            return None
        exact = [fmpq(number.p, number.q) for number in map(sp.Rational, numbers)]
        positive = [
            root.real for root in _balls(exact, bits + 10) if root.imag == 0 and root.real > 0
        ]
        return as_float(min(positive), bits) if positive else sp.nan
