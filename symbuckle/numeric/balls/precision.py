"""python-flint's precision, which all threads share, and balls to and from SymPy's numbers."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp
from flint import arb, ctx, fmpq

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


def ball(number: sp.Expr) -> arb:
    """A ball that holds a SymPy number, at the current precision."""
    if number.is_Rational or number.is_Float:
        exact = sp.Rational(number)
        return arb(fmpq(exact.p, exact.q))
    if number is sp.pi:
        return arb.pi()
    if number is sp.E:
        return arb.const_e()
    if not number.is_finite:
        return arb("nan")
    return arb(str(number.evalf(ctx.dps + 10))) * arb(1, arb(2) ** -ctx.prec)


def as_float(value: arb, bits: int) -> sp.Float:
    """A ball's middle as a SymPy number of this precision. A ball about zero is zero."""
    mantissa, exponent = (0, 0) if 0 in value else value.mid().man_exp()
    return sp.Float(sp.Integer(int(mantissa)) * sp.Integer(2) ** int(exponent), precision=bits)
