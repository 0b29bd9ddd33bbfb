"""The series of an analytic function of series, by the chain rule."""

import operator
from collections.abc import Callable
from functools import cache, lru_cache, reduce
from typing import Generic, TypeVar

import sympy as sp

from symbuckle.algebra.algebra import Function
from symbuckle.system.nonlinear import OWN_TERM, at_rest, variables

Term = TypeVar("Term", bound=Function)


class Composed(Generic[Term]):
    """`known` gives a variable's term in a power of the amplitude, or None for zero.

    `OWN_TERM` stands for `own`. That is of second order, so it needs only earlier terms of itself.
    """

    def __init__(
        self,
        convert: Callable[[sp.Expr], Term],
        known: Callable[[sp.Symbol, int], Term | None],
        own: sp.Expr,
    ) -> None:
        self._convert, self._known, self._own = cache(convert), known, own
        self.term = cache(self._term)

    def _term(self, function: sp.Expr, power: int) -> Term | None:
        """The series of f' = the sum of (df/du) u', where a prime is a slope in the amplitude."""
        if not power:
            return self._convert(value) if (value := at_rest(function)) != 0 else None
        parts = []
        for variable in variables(function):
            factor, slope = _slope(function, variable)
            for inner in range(1, power + 1):
                if (outer := self.term(slope, power - inner)) and (
                    own := self._of(variable, inner)
                ):
                    parts.append(self._convert(factor * inner / power) * own * outer)
        return reduce(operator.add, parts) if parts else None

    def _of(self, variable: sp.Symbol, power: int) -> Term | None:
        return self.term(self._own, power) if variable == OWN_TERM else self._known(variable, power)


@lru_cache(maxsize=1024)
def _slope(function: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """Without its factor, so that the slopes of a sine come round to the same ones."""
    return function.diff(variable).as_coeff_Mul()
