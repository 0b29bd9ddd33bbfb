"""Numbers to as many digits as are asked for, or a refusal."""

import math
from collections.abc import Callable, Sequence

import sympy as sp
from flint import arb

from symbuckle.errors import SymbuckleError
from symbuckle.numeric.balls.precision import as_float, to_accuracy

# So that the last digit is rounded the right way.
_SPARE_BITS = 32


def to_digits(work: Callable[[int], Sequence[arb]], digits: int) -> tuple[sp.Float, ...]:
    """`work(bits)` gives balls. They keep some spare digits, for a change of units."""
    bits = math.ceil(digits * math.log2(10)) + _SPARE_BITS
    balls = to_accuracy(lambda: work(bits), bits)
    if balls is None:
        raise SymbuckleError(
            f"the result does not settle to {digits} digits, as happens where a law is singular "
            "or has many kinks, or the order is very high; ask for fewer digits"
        )
    return tuple(as_float(value, bits) for value in balls)
