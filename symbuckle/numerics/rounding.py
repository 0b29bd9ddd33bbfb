"""Numbers that keep an estimate of their own rounding error."""

from typing import Any

import numpy as np


class Rounded(np.lib.mixins.NDArrayOperatorsMixin):
    """A value whose absolute error is about `size` times the machine's precision.

    `size` is None while nothing has cancelled, and 0 for an input, which is exact.
    """

    def __init__(self, value: Any, size: Any = None) -> None:
        self.value, self.size = value, size

    def __array_ufunc__(self, operation: np.ufunc, _: str, *operands: Any) -> "Rounded":
        parts = [part if isinstance(part, Rounded) else exact(part) for part in operands]
        first, last = parts[0], parts[-1]
        value = operation(*(part.value for part in parts))
        if operation in (np.add, np.subtract):
            if first.size is EXACT and last.size is EXACT:
                return Rounded(value)
            return Rounded(value, first.error() + last.error())
        if operation is np.negative:
            return Rounded(value, first.size)
        spoilt = [part for part in parts if part.size is not None and part.size is not EXACT]
        if operation in (np.multiply, np.divide, np.power, np.sqrt):
            if not spoilt:
                return Rounded(value)
            if operation is np.multiply and len(spoilt) == 1:
                return Rounded(
                    value, spoilt[0].size * abs((last if first is spoilt[0] else first).value)
                )
            if operation is np.divide and last is not spoilt[-1]:
                return Rounded(value, first.size / abs(last.value))
            relative = sum(part.size / abs(part.value) for part in spoilt)
            return Rounded(
                value, abs(value) * relative * (abs(last.value) if operation is np.power else 1)
            )
        if first.size is EXACT or (operation in (np.exp, np.log1p) and not spoilt):
            return Rounded(value)
        slope = (
            abs(value)
            if operation is np.exp
            else 1 / abs(first.value)
            if operation is np.log
            else 1
        )
        return Rounded(value, abs(value) + slope * first.error())

    def error(self) -> Any:
        return abs(self.value) if self.size is None or self.size is EXACT else self.size


EXACT = 0


def exact(value: Any) -> Rounded:
    """An input, or a whole number. A fraction such as 1/3 has been rounded already."""
    return Rounded(value, None if isinstance(value, float) and value % 0.25 else EXACT)
