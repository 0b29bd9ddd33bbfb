"""Exact constants: a python-flint polynomial over a denominator that is kept in factors.

Anything that is not rational in the parameters, such as exp(a), is one more generator of the
polynomials. As every denominator is known by its factors, sums need no gcd.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import sympy as sp
from flint import fmpq
from flint.utils.flint_exceptions import DomainError

from symbuckle.algebra.algebra import NotClosedError

if TYPE_CHECKING:
    from symbuckle.algebra.ring import Ring

Polynomial = Any
Factors = Mapping[int, int]


class Scalar:
    """`top` over the product of the ring's factors to the powers in `bottom`."""

    __slots__ = ("bottom", "ring", "top")

    def __init__(self, ring: "Ring", top: Polynomial, bottom: Factors) -> None:
        self.ring, self.top, self.bottom = ring, top, bottom

    def __bool__(self) -> bool:
        return bool(self.top)

    def __neg__(self) -> "Scalar":
        return Scalar(self.ring, -self.top, self.bottom)

    def __add__(self, other: "Scalar") -> "Scalar":
        if self.bottom == other.bottom:
            return Scalar(self.ring, self.top + other.top, self.bottom)
        return self.ring.sum((self, other))

    def __sub__(self, other: "Scalar") -> "Scalar":
        return self + -other

    def __mul__(self, other: "Scalar | int") -> "Scalar":
        if not isinstance(other, Scalar):
            return Scalar(self.ring, self.top * other, self.bottom)
        if self is self.ring.one or other is self.ring.one:
            return other if self is self.ring.one else self
        bottom = self.bottom or other.bottom
        if self.bottom and other.bottom:
            bottom = dict(bottom)
            for factor, power in other.bottom.items():
                bottom[factor] = bottom.get(factor, 0) + power
        return Scalar(self.ring, self.ring.times(self.top, other.top), bottom)

    def __truediv__(self, other: "Scalar") -> "Scalar":
        return self * other.inverse()

    def __pow__(self, power: int) -> "Scalar":
        if power < 0:
            return self.inverse() ** -power
        bottom = {factor: own * power for factor, own in self.bottom.items() if power}
        return Scalar(self.ring, self.ring.power(self.top, power), bottom)

    def with_top(self, top: Polynomial) -> "Scalar":
        return Scalar(self.ring, top, self.bottom)

    def inverse(self) -> "Scalar":
        if not self or self.degree:
            raise NotClosedError
        content, factors = self.ring.factored(self.top)
        return Scalar(self.ring, self.ring.product(self.bottom) / content, factors)

    def cancelled(self) -> "Scalar":
        if not self.top:
            return self.ring.zero
        top, bottom = self.top, {}
        for index, power in self.bottom.items():
            factor = self.ring.factors[index]
            if len(factor) == 1:
                shared = min(power, int(top.term_content().degrees()[factor.degrees().index(1)]))
                top, power = top / factor**shared, power - shared
            while power and len(factor) > 1:
                # In one parameter, the degrees tell how many steps a division takes.
                steps = len(top)
                if self.ring.has_one_parameter:
                    steps = min(steps, abs(int(top.total_degree() - factor.total_degree())) + 1)
                self.ring.spend(3 * steps * len(factor))
                if (quotient := quotient_of(top, factor)) is None:
                    break
                top, power = quotient, power - 1
            if power:
                bottom[index] = power
        return Scalar(self.ring, top, bottom)

    # A scalar may be a polynomial in x, which is generator 0.

    @property
    def degree(self) -> int:
        return max(0, int(self.top.degrees()[0]))

    def derivative(self) -> "Scalar":
        return Scalar(self.ring, self.top.derivative(0), self.bottom)

    def antiderivative(self) -> "Scalar":
        return Scalar(self.ring, self.top.integral(0), self.bottom)

    def at(self, position: sp.Expr) -> "Scalar":
        if position.is_Rational:
            return self.with_top(self.top.subs({0: fmpq(position.p, position.q)}))
        return self.substituted({0: self.ring(position)})

    # It may hold further variables, which are known by their numbers among the generators.

    def substituted(self, values: Mapping[int, "Scalar"]) -> "Scalar":
        """The values hold none of these variables."""
        ring, result = self.ring, self
        if polynomials := {index: value.top for index, value in values.items() if not value.bottom}:
            result = self.with_top(ring.composed(self.top, polynomials))
        for index, value in values.items():
            if value.bottom and (degree := int(result.top.degrees()[index])) > 0:
                # For a value p/q, the resultant of q v - p and f(v) is q**degree f(p/q).
                line = ring.product(value.bottom) * ring.generator(index).top - value.top
                ring.spend(degree * len(line) * len(result.top))
                result = result.with_top(line.resultant(result.top, index))
                result *= value.with_top(ring.one.top) ** degree
        return result

    def by_power(self, index: int) -> dict[int, "Scalar"]:
        """The coefficient of each power of a variable."""
        degree = int(self.top.degrees()[index])
        if degree <= 0:
            return {0: self} if self else {}
        half = (degree + 1) // 2
        high, low = map(self.with_top, divmod(self.top, self.ring.generator(index).top ** half))
        return low.by_power(index) | {half + n: c for n, c in high.by_power(index).items()}


def quotient_of(top: Polynomial, factor: Polynomial) -> Polynomial | None:
    """None if there is a remainder, which FLINT sees long before it could work it out."""
    try:
        return top / factor
    except DomainError:
        return None


def common_denominator(scalars: Sequence[Scalar]) -> Factors:
    bottom: dict[int, int] = {}
    for scalar in scalars:
        for factor, power in scalar.bottom.items():
            if power > bottom.get(factor, 0):
                bottom[factor] = power
    return bottom
