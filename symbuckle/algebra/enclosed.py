"""The algebra of many digits: functions as polynomials with balls for coefficients.

A piece is cut into panels, each with a variable -1 <= t <= 1. At every t, a function's true value
lies in the ball that its polynomial gives. So a result encloses the true one, with rounding and
truncation both included.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy as sp
from flint import arb, ctx

from symbuckle.algebra.algebra import Algebra
from symbuckle.algebra.panels import GUARD_BITS, Enclosure, NotEnclosedError, in_panels, number_at
from symbuckle.numeric.balls.precision import precision
from symbuckle.symbols import X


def working_precision(bits: int) -> Any:
    """The context in which `Enclosed` aims at this many bits."""
    return precision(bits + GUARD_BITS, terms=bits // 3 + 6)


class Enclosed(Algebra):
    """`spans` are the ends of the pieces, and `laws` what must be resolved on each.

    Unless the balls must be `proved`, a law may have kinks and jumps, or be singular at the
    ends of a piece. The errors at those places are then estimated.
    """

    def __init__(
        self,
        spans: Sequence[tuple[sp.Expr, sp.Expr]],
        laws: Sequence[Sequence[sp.Expr]],
        values: Mapping[sp.Symbol, sp.Expr],
        proved: bool = True,
    ) -> None:
        self._values = values
        self._pieces = [
            in_panels(span, values, [law for law in own if law.has(X)], proved)
            for span, own in zip(spans, laws, strict=True)
        ]

    @property
    def bits_in_a_function(self) -> int:
        """On the average piece. The time of an operation goes with it."""
        panels = sum(len(piece.stretch.panels) for piece in self._pieces)
        return panels * ctx.cap * ctx.prec // len(self._pieces)

    def constant(self, expression: sp.Expr) -> Enclosure:
        return Enclosure((), number_at(expression, self._values), expression != 0)

    def function(self, expression: sp.Expr, piece: int) -> Enclosure:
        if not expression.has(X):
            return self.constant(expression)
        return self._pieces[piece].function(expression)

    def integral(
        self, integrand: Enclosure | None, piece: int, start: Enclosure | None
    ) -> Enclosure:
        if integrand is None:
            return start or self.constant(sp.S.Zero)
        span, panels = self._pieces[piece], []
        parts = (integrand * span.stretch).panels
        total = (start.end if start else arb(0)) + span.sliver(parts[0](-1))
        for part in parts:
            antiderivative = part.integral()
            panels.append(antiderivative + (total - antiderivative(-1)))
            total = panels[-1](1)
        return Enclosure(tuple(panels), total + span.sliver(parts[-1](1)))

    def value(self, function: Enclosure, piece: int, at: sp.Expr) -> Enclosure:
        """`at` is the piece's end."""
        return Enclosure((), function.end)


def to_accuracy(
    work: Callable[[], Sequence[arb]], bits: int, loss: int = 0
) -> Sequence[arb] | None:
    """The balls of `work`, at a precision that makes each good to `bits` bits, or None.

    `loss` is the number of bits that are expected to cancel, which spares a hopeless first try.
    A ball that shrinks about zero, as the precision grows, is taken for zero.
    """
    before: Sequence[arb] = ()
    for extra in (8 + bits // 4, 64 + bits // 2, 256 + bits, 768 + bits):
        with working_precision(bits + loss + extra):
            try:
                balls = work()
            except NotEnclosedError:
                return None
            vanishing = [
                extra > 256 + bits // 2 and 0 in new and new.rad() < old.rad() * arb(2) ** -100
                for old, new in zip(before or balls, balls, strict=True)
            ]
            if all(
                zero or (value.is_finite() and value.rel_accuracy_bits() >= bits)
                for zero, value in zip(vanishing, balls, strict=True)
            ):
                return balls
        before = balls
    return None
