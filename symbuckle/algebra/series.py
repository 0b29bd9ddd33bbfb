"""The Taylor series of a law, with balls for coefficients.

Where a law has no series over the whole of a ball, its coefficients are NaN or an error is raised.
"""

import operator
from collections.abc import Callable
from functools import reduce
from types import MappingProxyType
from typing import Any

from flint import arb, arb_series

from symbuckle.numeric.balls.precision import ball
from symbuckle.numeric.compiled import Arithmetic


def first_term(value: Any) -> arb:
    return value[0] if isinstance(value, arb_series) else value


def _sign(value: Any) -> int:
    first = first_term(value)
    if first > 0 or first < 0 or (first == 0 and not isinstance(value, arb_series)):
        return (first > 0) - (first < 0)
    raise ValueError("the law may switch here")


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(exponent, arb_series):
        return (exponent * base.log()).exp()
    if isinstance(base, arb_series) and exponent.is_integer() and abs(exponent) < 1000:
        # Products hold where the base is zero, which the logarithm does not.
        whole = int(exponent.unique_fmpz())
        factor = base if whole > 0 else base.inv()
        return reduce(operator.mul, [factor] * abs(whole), arb(1))
    return base**exponent


def _select(*branches: tuple[Any, bool]) -> Any:
    return next((value for value, holds in branches if holds), arb("nan"))


def _comparison(compare: Callable[[int, int], bool]) -> Callable[[Any, Any], bool]:
    return lambda left, right: compare(_sign(left - right), 0)


def _extreme(wanted: int) -> Callable[..., Any]:
    return lambda *values: reduce(lambda a, b: a if _sign(a - b) == wanted else b, values)


SERIES: Arithmetic = MappingProxyType(
    {
        **{
            name: operator.methodcaller(name)
            for name in ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "erf")
        },
        "number": ball,
        "Pow": _power,
        "cot": lambda u: u.cos() / u.sin(),
        "sinh": lambda u: (u.exp() - (-u).exp()) / 2,
        "cosh": lambda u: (u.exp() + (-u).exp()) / 2,
        "tanh": lambda u: _tanh(u),
        "coth": lambda u: 1 / _tanh(u),
        "asinh": lambda u: (u + (u * u + 1).sqrt()).log(),
        "acosh": lambda u: (u + (u * u - 1).sqrt()).log(),
        "atanh": lambda u: ((1 + u) / (1 - u)).log() / 2,
        "Abs": lambda u: _sign(u) * u,
        "sign": lambda u: arb(_sign(u)),
        "Heaviside": lambda u, middle: (middle, arb(1), arb(0))[_sign(u)],
        "Min": _extreme(-1),
        "Max": _extreme(1),
        "Piecewise": _select,
        "ExprCondPair": lambda value, condition: (value, condition),
        "BooleanTrue": lambda: True,
        "BooleanFalse": lambda: False,
        "And": lambda *conditions: all(conditions),
        "Or": lambda *conditions: any(conditions),
        "StrictLessThan": _comparison(operator.lt),
        "LessThan": _comparison(operator.le),
        "StrictGreaterThan": _comparison(operator.gt),
        "GreaterThan": _comparison(operator.ge),
    }
)


def _tanh(u: Any) -> Any:
    side = -1 if first_term(u) < 0 else 1
    return side * (2 / (1 + (-2 * side * u).exp()) - 1)
