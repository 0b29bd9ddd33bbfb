"""The series of an analytic function of series, by the chain rule."""

import operator
from collections.abc import Callable
from functools import cache, reduce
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
        self._slope = cache(lambda function, variable: function.diff(variable).as_coeff_Mul())

    def _term(self, function: sp.Expr, power: int) -> Term | None:
        """The series of f' = the sum of (df/du) u', where a prime is a slope in the amplitude."""
        if not power:
            return self._convert(value) if (value := at_rest(function)) != 0 else None
        parts = []
        for variable in variables(function):
            factor, slope = self._slope(function, variable)
            for inner in range(1, power + 1):
                if (outer := self.term(slope, power - inner)) and (
                    own := self._of(variable, inner)
                ):
                    parts.append(self._convert(factor * inner / power) * own * outer)
        return reduce(operator.add, parts) if parts else None

    def _of(self, variable: sp.Symbol, power: int) -> Term | None:
        return self.term(self._own, power) if variable == OWN_TERM else self._known(variable, power)
