"""The symbols that every part shares, and names that stay clear of the user's."""

from collections.abc import Iterable

import sympy as sp

X = sp.Symbol("x")
P = sp.Symbol("P")
# What a system's entries are polynomials in: a column's load, or the square of a beam's load or
# of a frequency, always in unit form. The name is one that no user can type.
EIGENVALUE = sp.Symbol("unit eigenvalue")


def times_load(law: sp.Expr) -> sp.Expr:
    """P times a law, with the factor inside each of its cases, where a reader looks for it."""
    if isinstance(law, sp.Piecewise):
        return sp.Piecewise(*((P * value, case) for value, case in law.args))
    return P * law


class Names:
    """Hands out symbols for named parts, none of which shadows a parameter."""

    def __init__(self, taken: Iterable[object]) -> None:
        self._taken = {str(name) for name in taken}

    def __call__(self, name: str) -> sp.Symbol:
        stem, mark, index = name.partition("_")
        candidates = (stem, stem.swapcase(), stem + "bar", stem + "hat", stem + "tilde")
        for candidate in candidates:
            if candidate + mark + index not in self._taken:
                return sp.Symbol(candidate + mark + index)
        return self(name + ("0" if mark else "_0"))
