"""Ball arithmetic, which knows how many digits a closed form has lost."""

import operator
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import sympy as sp
from flint import arb, fmpq

from symbuckle.formula import Definitions
from symbuckle.numeric.balls.precision import ball, precision
from symbuckle.numeric.compiled import Arithmetic, compiled

BITS = 128


ARB: Arithmetic = MappingProxyType(
    {
        **{
            name: getattr(arb, name)
            for name in (
                *("exp", "log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth"),
                *("asin", "acos", "atan", "asinh", "acosh", "atanh", "erf"),
            )
        },
        "number": ball,
        "Pow": operator.pow,
        "Abs": abs,
        "polylog": lambda order, argument: argument.polylog(order),
    }
)


class Evaluator:
    """Evaluates expressions that share definitions."""

    def __init__(self, definitions: Definitions, results: Sequence[sp.Expr]) -> None:
        self._definitions = [(name, compiled(value, ARB)) for name, value in definitions]
        self._results = [compiled(result, ARB) for result in results]

    def at(self, numbers: Mapping[sp.Symbol, Any]) -> list[arb]:
        """The results at the current precision."""
        known = dict(numbers)
        for name, value in self._definitions:
            known[name] = value(known)
        return [result(known) for result in self._results]


def accurate(work: Callable[[], list[arb]], wanted: int) -> list[arb] | None:
    """The balls of a closed form to `wanted` bits, or None at a singular point."""
    for extra in (128, 896, 8192, 65536):
        with precision(wanted + extra):
            balls = work()
        if not all(b.is_finite() for b in balls):
            if extra >= 8192:
                return None
        elif all(b.rel_accuracy_bits() >= wanted or _is_zero(b) for b in balls):
            return balls
    return None


def _is_zero(value: arb) -> bool:
    return bool(0 in value and value.rad() < arb(2) ** -4000)


def middle(value: arb) -> fmpq:
    """A ball's middle, or zero for a ball about zero."""
    mantissa, exponent = (0, 0) if 0 in value else value.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)
