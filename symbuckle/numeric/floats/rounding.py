"""The one guard against cancellation: numbers that keep an estimate of their rounding error."""

import numpy as np
from numpy.typing import ArrayLike

PRECISION = 2e-16
# A result whose estimated relative error is below this has nine digits for certain.
TOLERANCE = 2e-10


class Rounded(np.lib.mixins.NDArrayOperatorsMixin):
    """A value whose absolute error is about `size` times the machine's precision.

    `size` is None while nothing has cancelled. An `exact` value has no error at all.
    """

    def __init__(
        self, value: ArrayLike, size: np.ndarray | None = None, exact: bool = False
    ) -> None:
        self.value, self.size, self.exact = np.asarray(value), size, exact

    @classmethod
    def of(cls, number: "Rounded | ArrayLike") -> "Rounded":
        return number if isinstance(number, Rounded) else cls(number, exact=isinstance(number, int))

    def error(self) -> np.ndarray:
        return abs(self.value) if self.size is None else self.size

    def __array_ufunc__(
        self, operation: np.ufunc, _: str, *operands: "Rounded | ArrayLike"
    ) -> "Rounded":
        parts = list(map(Rounded.of, operands))
        values = [part.value for part in parts]
        value, first, last = operation(*values), parts[0], parts[-1]
        if operation is np.log1p and np.iscomplexobj(value):
            # For complex numbers NumPy adds the 1 first, and loses the digits that log1p is for.
            return Rounded(value, abs(value) + (1 + first.error()) / abs(1 + first.value))
        if first.exact and last.exact:
            return Rounded(value, exact=operation is np.negative)
        if operation in (np.add, np.subtract):
            return Rounded(value, first.error() + last.error())
        if operation is np.negative:
            return Rounded(value, first.size)
        if operation not in (np.multiply, np.divide, np.power, np.sqrt, np.exp):
            # Any other function is tried again, with each operand moved by some fifty errors.
            moves = (
                [*values[:i], part.value + 1e-14 * part.error(), *values[i + 1 :]]
                for i, part in enumerate(parts)
            )
            return Rounded(
                value, abs(value) + sum(1e14 * abs(operation(*m) - value) for m in moves)
            )
        # An exponent that depends on the parameters may be large enough to magnify any error.
        is_steep = operation is np.power and last.value.ndim > 0
        if first.size is None and last.size is None and not is_steep:
            return Rounded(value)
        if operation is np.exp:
            return Rounded(value, abs(value) * (1 + first.error()))
        if last.size is None and operation in (np.multiply, np.divide):
            return Rounded(value, operation(first.error(), abs(last.value)))
        if operation is np.multiply:
            return Rounded(value, abs(first.value) * last.error() + abs(last.value) * first.error())
        if operation is np.divide:
            return Rounded(value, (first.error() + abs(value) * last.error()) / abs(last.value))
        relative = first.error() / abs(first.value) + last.error() / abs(last.value)
        return Rounded(
            value, abs(value) * relative * (1 + abs(last.value) * (operation is np.power))
        )
