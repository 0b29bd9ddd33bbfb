"""Evaluates expressions on real balls, complex balls, and Taylor series of balls.

Where a law has no series over the whole of a ball, its coefficients are NaN or an error is raised.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce
from types import MappingProxyType
from typing import TypeAlias

from flint import acb, arb, arb_series

from symbuckle.numeric.balls.precision import ball
from symbuckle.numeric.compiled import COMPARISONS, LOGIC, SMOOTH, Arithmetic

Value: TypeAlias = arb | arb_series


def first_term(value: Value) -> arb:
    return value[0] if isinstance(value, arb_series) else value


def _sign(value: Value) -> int:
    # What is compared is real, also among complex balls.
    first = value.real if isinstance(value, acb) else first_term(value)
    if first > 0 or first < 0 or (first == 0 and not isinstance(value, arb_series)):
        return (first > 0) - (first < 0)
    raise ValueError("the law may switch here")


def _compare(relation: Callable[[int, int], bool], left: Value, right: Value) -> bool:
    return relation(_sign(left - right), 0)


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, arb_series):
        return (exponent * base.log()).exp()
    if isinstance(base, arb_series) and exponent.is_integer() and abs(exponent) < 1000:
        # Products hold where the base is zero, which the logarithm does not.
        whole = int(exponent.unique_fmpz())
        factor = base if whole > 0 else base.inv()
        return reduce(operator.mul, [factor] * abs(whole), arb(1))
    return base**exponent


def _tanh(u: arb_series) -> arb_series:
    side = -1 if u[0] < 0 else 1
    return side * (2 / (1 + (-2 * side * u).exp()) - 1)


# What python-flint offers for balls, and not for series.
_FOR_SERIES: Arithmetic = MappingProxyType(
    {
        "cot": lambda u: u.cos() / u.sin(),
        "sinh": lambda u: (u.exp() - (-u).exp()) / 2,
        "cosh": lambda u: (u.exp() + (-u).exp()) / 2,
        "tanh": _tanh,
        "coth": lambda u: 1 / _tanh(u),
        "asinh": lambda u: (u + (u * u + 1).sqrt()).log(),
        "acosh": lambda u: (u + (u * u - 1).sqrt()).log(),
        "atanh": lambda u: ((1 + u) / (1 - u)).log() / 2,
    }
)


def _smooth(name: str, u: Value) -> Value:
    return getattr(u, name)() if hasattr(u, name) else _FOR_SERIES[name](u)


ARB: Arithmetic = MappingProxyType(
    {
        **{name: partial(_smooth, name) for name in (*SMOOTH, "gamma")},
        **{name: partial(_compare, relation) for name, relation in COMPARISONS.items()},
        **LOGIC,
        "number": ball,
        "Pow": _power,
        "polylog": lambda order, u: u.polylog(order),
        "Abs": lambda u: _sign(u) * u if isinstance(u, arb_series) else type(u)(abs(u)),
        "sign": lambda u: arb(_sign(u)),
        "Heaviside": lambda u, middle: (middle, arb(1), arb(0))[_sign(u)],
        "Min": lambda *values: reduce(lambda a, b: a if _sign(a - b) < 0 else b, values),
        "Max": lambda *values: reduce(lambda a, b: a if _sign(a - b) > 0 else b, values),
        "Piecewise": lambda *cases: next((value for value, holds in cases if holds), arb("nan")),
    }
)
COMPLEX_BALLS: Arithmetic = MappingProxyType(
    {
        **ARB,
        "number": lambda number: acb(ball(number)),
        "ImaginaryUnit": lambda: acb(0, 1),
        "besselj": lambda order, z: z.bessel_j(order),
        "bessely": lambda order, z: z.bessel_y(order),
        "besseli": lambda order, z: z.bessel_i(order),
        "airyai": lambda z: z.airy_ai(),
        "airybi": lambda z: z.airy_bi(),
        "airyaiprime": lambda z: z.airy_ai(derivative=1),
        "airybiprime": lambda z: z.airy_bi(derivative=1),
    }
)
