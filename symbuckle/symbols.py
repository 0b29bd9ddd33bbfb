"""The symbols that every part shares, and names that stay clear of the user's."""

import builtins
import keyword
from collections.abc import Iterable

import sympy as sp

X = sp.Symbol("x")
P = sp.Symbol("P")
# What a system's entries are polynomials in: a column's load, or the square of a beam's load or
# of a frequency, always in unit form. The name is one that no user can type.
EIGENVALUE = sp.Symbol("unit eigenvalue")


class Label(sp.Symbol):
    """Notation of our own, such as a primed function. Its name is LaTeX, never a user's text."""


class Sought(sp.Symbol):
    """A frequency or an eigenvalue in the working, by whose powers a sum is ordered."""


XI = Label(r"\xi")


def times_load(law: sp.Expr) -> sp.Expr:
    """P times a law, with the factor inside each of its cases, where a reader looks for it."""
    if isinstance(law, sp.Piecewise):
        return sp.Piecewise(*((P * value, case) for value, case in law.args))
    return P * law


class Names:
    """Hands out symbols for named parts, none of which shadows a parameter.

    Unless they are `only_shown`, none is a name that `sympify` misreads, such as Q or beta.
    """

    def __init__(self, taken: Iterable[sp.Basic | str], only_shown: bool = False) -> None:
        # With s2 among the parameters, none of s_1, s_2, ... is free, as a page would mix them up.
        self._taken = {_family(str(name)) for name in taken}
        if not only_shown:
            self._taken |= {*sp.__all__, *dir(builtins), *keyword.kwlist}

    def __call__(self, name: str) -> sp.Symbol:
        stem, mark, index = name.partition("_")
        other_case = [stem.swapcase()] if len(stem) == 1 else []
        stems = [stem, *other_case, *[f"{stem}_0"] * (not mark), stem + "bar", stem + "hat"]
        for candidate in stems:
            if _family(candidate + mark + index) not in self._taken:
                return sp.Symbol(candidate + mark + index)
        return self(f"{stem}x{mark}{index}")


def _family(name: str) -> str:
    stem = name.rstrip("_0123456789")
    return name if stem == name else f"{stem}_"


def tex(symbol: sp.Symbol) -> str:
    """The parser lets only letters, digits and underscores into a name, so this is safe LaTeX."""
    return str(sp.latex(symbol))
