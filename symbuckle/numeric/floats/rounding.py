"""Numbers that keep an estimate of their own rounding error."""

from typing import Any

import numpy as np


class Rounded(np.lib.mixins.NDArrayOperatorsMixin):
    """A value whose absolute error is about `size` times the machine's precision.

    `size` is None while nothing has cancelled. An `exact` value has no error at all.
    """

    def __init__(self, value: Any, size: Any = None, exact: bool = False) -> None:
        self.value, self.size, self.exact = value, size, exact

    def error(self) -> Any:
        return abs(self.value) if self.size is None else self.size

    def __array_ufunc__(self, operation: np.ufunc, _: str, *operands: Any) -> "Rounded":
        parts = [
            part if isinstance(part, Rounded) else Rounded(part, exact=isinstance(part, int))
            for part in operands
        ]
        value = operation(*(part.value for part in parts))
        first, last = parts[0], parts[-1]
        if first.exact and last.exact:
            return Rounded(value, exact=operation is np.negative)
        if operation in (np.add, np.subtract):
            return Rounded(value, first.error() + last.error())
        if operation is np.negative:
            return Rounded(value, first.size)
        if operation not in (np.multiply, np.divide, np.power, np.sqrt, np.exp):
            slope = (
                1 / abs(first.value + (operation is np.log1p)) if "log" in operation.__name__ else 1
            )
            return Rounded(value, abs(value) + slope * first.error())
        if first.size is None and last.size is None:
            return Rounded(value)
        if operation is np.exp:
            return Rounded(value, value * (1 + first.size))
        if last.size is None and operation in (np.multiply, np.divide):
            return Rounded(value, operation(first.size, abs(last.value)))
        if operation is np.multiply:
            return Rounded(value, abs(first.value) * last.size + abs(last.value) * first.error())
        relative = first.error() / abs(first.value) + last.error() / abs(last.value)
        return Rounded(
            value, abs(value) * relative * (1 + abs(last.value) * (operation is np.power))
        )
