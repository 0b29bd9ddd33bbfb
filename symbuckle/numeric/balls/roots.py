"""The roots of 1 - c1 P + c2 P**2 - ..., isolated rigorously."""

from collections.abc import Sequence

import sympy as sp
from flint import acb, arb, arb_poly, ctx, fmpq, fmpq_poly

from symbuckle.numeric.balls.descartes import lowest_positive_roots
from symbuckle.numeric.balls.precision import as_float, ball, middle, precision

# Coefficients are rounded to 128 bits, which can turn a double root into a pair this close.
_SPLIT = 1e-17


def positive_roots(c: Sequence[fmpq], count: int) -> list[float]:
    """The `count` lowest, or as many as there are."""
    found = lowest_positive_roots(_polynomial(c), count)
    return [*map(float, _nearly_real(c, 64, _SPLIT)[:count])] if found is None else found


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

    roots = _nearly_real(list(map(middle, c)), bits + 16, width)[:count]
    return [*map(enclosed, roots), *unknown][:count]


def _nearly_real(c: Sequence[fmpq], bits: int, angle: arb | float) -> list[arb]:
    """The roots within this angle of the positive axis, in order."""
    roots = _balls(c, bits)
    return sorted(r.real.mid() for r in roots if r.real > 0 and abs(r.imag) < angle * r.real)


def _polynomial(c: Sequence[fmpq]) -> fmpq_poly:
    return fmpq_poly([1, *((-1) ** power * value for power, value in enumerate(c, 1))])


def _balls(c: Sequence[fmpq], bits: int) -> list[acb]:
    with precision(bits):
        return [root for root, count in _polynomial(c).complex_roots() for _ in range(count)]


class SmallestRoot(sp.Function):
    """The smallest positive root of 1 - c1 P + c2 P**2 - ..., or NaN. `evalf` evaluates it."""

    @classmethod
    def _should_evalf(cls, argument: sp.Expr) -> int:
        return 53 if argument.is_Float else -1

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        if not self.is_number:
            return None
        numbers = [argument.evalf(bits + 100, maxn=20 * bits) for argument in self.args]
        with precision(4 * bits + 300):
            (root,) = enclosed_roots(list(map(ball, numbers)), 1, bits)
        return as_float(root, bits) if root.is_finite() else sp.nan
