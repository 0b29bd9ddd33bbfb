"""The algebra of many digits: functions as polynomials with balls for coefficients.

A piece is cut into panels, each with a variable -1 <= t <= 1. At every t, a function's true value
lies in the ball that its polynomial gives. So a result encloses the true one, with rounding and
truncation both included.
"""

from collections.abc import Mapping, Sequence

import sympy as sp
from flint import arb, ctx

from symbuckle.algebra.algebra import Algebra
from symbuckle.algebra.panels import Enclosure, in_panels, number_at
from symbuckle.symbols import X


class Enclosed(Algebra[Enclosure, Enclosure]):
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
        self._values, self._starts = values, [start for start, _ in spans]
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
        total = (start.end if start else arb(0)) + span.beyond_last_panel(parts[0](-1))
        for part in parts:
            antiderivative = part.integral()
            panels.append(antiderivative + (total - antiderivative(-1)))
            total = panels[-1](1)
        return Enclosure(tuple(panels), total + span.beyond_last_panel(parts[-1](1)))

    def value(self, function: Enclosure, piece: int, at: sp.Expr) -> Enclosure:
        """`at` is the piece's start or its end."""
        is_start = function.panels and at == self._starts[piece]
        return Enclosure((), function.panels[0](-1) if is_start else function.end)
