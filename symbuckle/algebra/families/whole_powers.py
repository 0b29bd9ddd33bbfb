"""Whole powers of one function t, which is a straight line or an exponential.

`Powers` and `Exponentials` hold these too, with a coefficient for each power. Here a function is a
single polynomial in t, in 1/t and in a third variable s, which is log t for a line and x for an
exponential. So FLINT integrates all its terms at once, which is several times quicker.
"""

from abc import abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import Generic

import sympy as sp

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.families.exponentials import Exponentials, Wave
from symbuckle.algebra.families.family import Family, Key, Sum, Terms
from symbuckle.algebra.families.powers import Power, Powers
from symbuckle.algebra.scalars import Scalar

# The ring's generator 0 stands for s.
_T, _INVERSE = sp.Dummy("t"), sp.Dummy("inverse")
_HIGHEST_POWER = 50


def quickest(family: Family, laws: Sequence[sp.Expr]) -> Family:
    """The family itself, unless its laws are whole powers on a piece that starts at x = 0."""
    keys = [key for law in laws for key in family.convert(law).terms]
    with suppress(NotClosedError):
        if family.start == 0 and isinstance(family, Powers):
            return PowersOfLine(family, keys)
        if family.start == 0 and isinstance(family, Exponentials):
            return PowersOfExponential(family, keys)
    return family


class WholePowers(Family[int], Generic[Key]):
    """Its one basis function is 1, whose coefficient is the whole function.

    `plain` is the general family, which reads the laws and shows the results. Then dx is `weight`
    times ds, and t is exp(s/`run`).
    """

    one = 0

    def __init__(self, plain: Family[Key], weight: Scalar, run: Scalar) -> None:
        super().__init__(ring := plain.ring, plain.piece, ())
        self._plain, self._weight, self._run = plain, weight, run
        self._up, self._down = ring.variable(_T), ring.variable(_INVERSE)
        self._t, self._inverse = ring(_T), ring(_INVERSE)
        self._relation = (self._t * self._inverse - ring.one).top
        self._points: dict[sp.Expr, tuple[Scalar, Scalar, Scalar]] = {}

    @abstractmethod
    def power_of(self, key: Key) -> int:
        """The power of t that a basis function in a law is."""

    @abstractmethod
    def plain_terms(self, power: int, polynomial: Scalar) -> Terms:
        """The plain family's terms of t**power times a polynomial in s."""

    @abstractmethod
    def point(self, at: sp.Expr) -> tuple[Scalar, Scalar]:
        """The values of t and s."""

    def leaf(self, expression: sp.Expr) -> Terms:
        parts = []
        for key, coefficient in self._plain.convert(expression).terms.items():
            power = self.power_of(key)
            parts.append(coefficient * (self._t if power > 0 else self._inverse) ** abs(power))
        return self.constant(self.ring.sum(parts)).terms

    def product(self, first: int, second: int, coefficient: Scalar) -> list[tuple[int, Scalar]]:
        return [(0, self._reduced(coefficient))]

    def antiderivative(self, terms: Terms) -> Terms:
        """By parts, until s has been differentiated away."""
        integrand = self._reduced(terms[0] * self._weight)
        without_t = integrand.top.subs({self._up: 0})
        level = without_t.subs({self._down: 0})
        rising, falling = integrand.top - without_t, without_t - level
        total, factor = Scalar(self.ring, level.integral(0), {}), self.ring.one
        while rising or falling:
            self.ring.spend(4 * (len(rising) + len(falling)))
            # The integral of t**n is run * t**n/n.
            rising = (rising / self._t.top).integral(self._up)
            falling = -(falling / self._inverse.top).integral(self._down)
            factor *= self._run
            total += factor * Scalar(self.ring, rising + falling, {})
            rising, falling = -rising.derivative(0), -falling.derivative(0)
        return {0: total * integrand.with_top(self.ring.one.top)}

    def basis(self, key: int) -> sp.Expr:
        return sp.S.One

    def basis_value(self, key: int, at: sp.Expr) -> Scalar:
        return self.ring.one

    def coefficient_value(self, coefficient: Scalar, at: sp.Expr) -> Scalar:
        if at == 0:
            return coefficient.with_top(coefficient.top.subs({0: 0, self._up: 1, self._down: 1}))
        if at not in self._points:
            t, s = self.point(at)
            self._points[at] = t, t.inverse(), s
        t, inverse, s = self._points[at]
        # Times a high enough power of t, the function is free of 1/t.
        depth = max(0, int(coefficient.top.degrees()[self._down]))
        self.ring.spend(depth * len(coefficient.top))
        raised = self._reduced(coefficient * self._t**depth)
        return raised.substituted({self._up: t, 0: s}) * inverse**depth

    def for_reader(self, function: Sum) -> Sum:
        terms: Terms = {}
        for whole in function.terms.values():
            for up, part in whole.by_power(self._up).items():
                for down, polynomial in part.by_power(self._down).items():
                    terms |= self.plain_terms(up - down, polynomial)
        return Sum(self._plain, terms)

    def _reduced(self, function: Scalar) -> Scalar:
        """With t and 1/t cancelled in every term."""
        return function.with_top(function.top % self._relation)


class PowersOfLine(WholePowers[Power]):
    def __init__(self, plain: Powers, keys: Sequence[Power]) -> None:
        is_whole = all(isinstance(power, int) and abs(power) <= _HIGHEST_POWER for power, _ in keys)
        if not (is_whole and plain.taper.at(plain.start) and plain.taper.at(plain.end)):
            raise NotClosedError
        super().__init__(plain, plain.ring(_T) / plain.taper.slope, plain.ring.one)

    def power_of(self, key: Power) -> int:
        return key[0]

    def plain_terms(self, power: int, polynomial: Scalar) -> Terms:
        return {(power, logs): part for logs, part in polynomial.by_power(0).items()}

    def point(self, at: sp.Expr) -> tuple[Scalar, Scalar]:
        return self._plain.basis_value((1, 0), at), self._plain.basis_value((0, 1), at)


class PowersOfExponential(WholePowers[int]):
    _plain: Exponentials

    def __init__(self, plain: Exponentials, keys: Sequence[int]) -> None:
        waves = [plain.waves[key] for key in keys if key != plain.one]
        if not waves or any(wave.frequency for wave in waves):
            raise NotClosedError
        ratios = [wave.rate / waves[0].rate for wave in waves]
        if not all(ratio.is_Rational for ratio in ratios):
            raise NotClosedError
        rate = waves[0].rate / sp.ilcm(1, *(ratio.q for ratio in ratios))
        if any(abs(wave.rate / rate) > _HIGHEST_POWER for wave in waves):
            raise NotClosedError
        self._rate = -rate if rate.could_extract_minus_sign() else rate
        super().__init__(plain, plain.ring.one, plain.ring(self._rate).inverse())

    def power_of(self, key: int) -> int:
        return int(self._plain.waves[key].rate / self._rate)

    def plain_terms(self, power: int, polynomial: Scalar) -> Terms:
        return {self._plain.key_of(Wave(power * self._rate)): polynomial}

    def point(self, at: sp.Expr) -> tuple[Scalar, Scalar]:
        return self.ring.exponential(self._rate * at), self.ring(at)
