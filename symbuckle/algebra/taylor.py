"""Taylor polynomials about x = 0, by recurrences on their coefficients."""

from collections.abc import Sequence

import sympy as sp
from flint import fmpq

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.explicit import with_ring
from symbuckle.algebra.ring import Ring
from symbuckle.algebra.scalars import OutOfWorkError, Scalar
from symbuckle.algebra.tidy import in_powers_of_x, tidy
from symbuckle.numeric.compiled import SMOOTH
from symbuckle.symbols import X

Series = list[Scalar]


def taylor(expressions: Sequence[sp.Expr], terms: int) -> list[sp.Expr]:
    """Each expression through x**(terms - 1). Raises `NotClosedError` where it has no series."""

    def work(ring: Ring) -> list[sp.Expr]:
        expansion = _Expansion(ring, terms)
        return [in_powers_of_x(expansion.of(expression)) for expression in expressions]

    try:
        return with_ring(expressions, work)
    except OutOfWorkError:
        raise NotClosedError from None


class _Expansion:
    def __init__(self, ring: Ring, terms: int) -> None:
        self._ring, self._terms = ring, terms
        self._known: dict[sp.Expr, Series] = {}

    def of(self, expression: sp.Expr) -> Series:
        if expression not in self._known:
            self._known[expression] = self._expand(expression)
        return self._known[expression]

    def _expand(self, expression: sp.Expr) -> Series:
        ring = self._ring
        if not expression.has(X):
            return self._padded([ring(expression)])
        if expression == X:
            return self._padded([ring.zero, ring.one])
        if expression.is_Add:
            return [ring.sum(column) for column in zip(*map(self.of, expression.args), strict=True)]
        if expression.is_Mul:
            return self._product([self.of(factor) for factor in expression.args])
        if expression.is_Pow and expression.exp.has(X):
            return self._composed(sp.exp, expression.exp * sp.log(expression.base))
        if expression.is_Pow:
            return self._power(expression.base, expression.exp)
        if type(expression).__name__ not in SMOOTH:
            raise NotClosedError
        return self._composed(expression.func, expression.args[0])

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Series:
        """From u y' = n u' y for y = u**n."""
        ring, u = self._ring, self.of(base)
        if exponent.is_Integer and exponent > 0:
            return self._product([u] * int(exponent))
        reciprocal, raised = u[0].inverse(), ring(exponent + 1)
        y = [ring(tidy(u[0]) ** exponent)]
        for k in range(1, self._terms):
            parts = [(raised * j - ring(k)) * u[j] * y[k - j] for j in range(1, k + 1) if u[j]]
            y.append((ring.sum(parts) * reciprocal * fmpq(1, k)).cancelled())
        return y

    def _composed(self, function: type[sp.Function], argument: sp.Expr) -> Series:
        ring, u = self._ring, self.of(argument)
        variable, origin = sp.Dummy(), tidy(u[0])
        derivative, power = function(variable), self._padded([ring.one])
        total = self._padded([])
        for k in range(1, self._terms + 1):
            value = ring(derivative.xreplace({variable: origin}))
            total = [old + value * new for old, new in zip(total, power, strict=True)]
            power = [c * fmpq(1, k) for c in self._product([power, [ring.zero, *u[1:]]])]
            derivative = sp.expand(derivative.diff(variable), deep=False)
        return total

    def _product(self, factors: Sequence[Series]) -> Series:
        result = factors[0]
        for other in factors[1:]:
            present = [(j, c) for j, c in enumerate(other) if c]
            result = [
                self._ring.sum([result[k - j] * c for j, c in present if j <= k and result[k - j]])
                for k in range(self._terms)
            ]
        return result

    def _padded(self, series: Series) -> Series:
        return (series + [self._ring.zero] * self._terms)[: self._terms]
