"""The one way to set python-flint's precision, which all threads share."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp
from flint import arb, ctx

_TURN = threading.RLock()


@contextmanager
def precision(bits: int, terms: int | None = None) -> Iterator[None]:
    """Balls get `bits` bits, and power series `terms` terms. The caller's settings come back.

    Threads take turns, as each would otherwise restore what another had set.
    """
    with _TURN:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, terms or ctx.cap
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


def as_float(ball: arb, bits: int) -> sp.Float:
    """A ball's middle as a SymPy number of this precision. A ball about zero is zero."""
    mantissa, exponent = (0, 0) if 0 in ball else ball.mid().man_exp()
    return sp.Float(sp.Integer(int(mantissa)) * sp.Integer(2) ** int(exponent), precision=bits)
