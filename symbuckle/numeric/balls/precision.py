"""python-flint's precision, which all threads share, and balls to and from SymPy's numbers."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager

import sympy as sp
from flint import arb, ctx, fmpq

# The working precision exceeds the aim by so many bits, which rounding may use up.
GUARD_BITS = 40
# Beyond it, a fraction would fill the memory.
_LARGEST_EXPONENT = 10**8
_TURN = threading.RLock()


class NotEnclosedError(Exception):
    """No precision will help, as where a stiffness vanishes and so has no Taylor series."""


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


def working_precision(bits: int) -> AbstractContextManager[None]:
    """The context in which balls and series aim at this many bits."""
    return precision(bits + GUARD_BITS, terms=bits // 3 + 6)


def to_accuracy(
    work: Callable[[], Sequence[arb]], bits: int, loss: int = 0, extras: Sequence[int] = ()
) -> Sequence[arb] | None:
    """The balls of `work`, at a precision that makes each good to `bits` bits, or None.

    `loss` is the number of bits that are expected to cancel, and each try adds one of `extras`.
    From the third try on, a ball about zero that is tiny for its precision is taken for zero.
    """
    usual = (8 + bits // 4, 64 + bits // 2, 256 + bits, 768 + bits)
    for earlier_tries, extra in enumerate(extras or usual):
        with working_precision(bits + loss + extra):
            try:
                balls = work()
            except NotEnclosedError:
                return None
            tiny = arb(2) ** (-ctx.prec // 2) if earlier_tries > 1 else 0
        if all(
            value.is_finite()
            and (value.rel_accuracy_bits() >= bits or (0 in value and value.rad() < tiny))
            for value in balls
        ):
            return balls
    return None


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


def middle(value: arb) -> fmpq:
    """A ball's middle, or zero for a ball about zero."""
    mantissa, exponent = (0, 0) if 0 in value else value.mid().man_exp()
    if abs(exponent) > _LARGEST_EXPONENT:
        raise OverflowError
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def as_float(value: arb, bits: int) -> sp.Float:
    return sp.Float(as_rational(middle(value)), precision=bits)


def as_rational(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))
