"""Rational functions with quadratic factors, times powers of their logarithms and arctangents."""

import math
import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence

import sympy as sp
from flint import fmpq

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.families.family import Family, Terms, gathered
from symbuckle.algebra.families.lines import logarithm
from symbuckle.algebra.families.quadratics import Factor, divided, factors_of
from symbuckle.algebra.ring import Ring
from symbuckle.algebra.scalars import Scalar
from symbuckle.algebra.tidy import tidy
from symbuckle.laws.pieces import Piece
from symbuckle.symbols import X

Exponents = tuple[int, ...]


class Arctangents(Family[Exponents]):
    """A key holds the powers of x, of 1/q for each factor q, and then of the letters.

    The letters are the logarithm of each factor, and the angle of each quadratic one.
    """

    def __init__(self, ring: Ring, piece: Piece, laws: Sequence[sp.Expr]) -> None:
        super().__init__(ring, piece, laws)
        powers = sp.ordered(sp.Tuple(*laws).atoms(sp.Pow))
        bases = [power.base for power in powers if power.has(X) and power.exp.is_negative]
        found = {str(q.top): q for base in bases for q, _ in factors_of(ring, base)}
        self._factors = {i: Factor(q, piece) for i, q in enumerate(found.values(), 1)}
        self._places = {name: i for i, name in enumerate(found, 1)}
        self._quadratics = [i for i, q in self._factors.items() if q.scalar.degree == 2]
        if not self._quadratics:
            raise NotClosedError
        count = len(self._factors)
        self.one, self._first_letter = (0,) * (1 + 2 * count + len(self._quadratics)), 1 + count
        self._angles = {i: place for place, i in enumerate(self._quadratics, 1 + 2 * count)}
        self._slopes = {i + count: self._over(q.slope, i, 1) for i, q in self._factors.items()}
        for i, place in self._angles.items():
            self._slopes[place] = self._over(self._factors[i].rate, i, 1)
        self._integrals: dict[Exponents, tuple[Terms[Exponents], Terms[int]]] = {}
        self._points: dict[sp.Expr, list[Scalar]] = {}

    def leaf(self, expression: sp.Expr) -> Terms[Exponents]:
        if expression == X:
            return {_raised(self.one, 0): self.ring.one}
        base, exponent = expression.as_base_exp()
        if not exponent.is_Integer:
            raise NotClosedError
        key = self.one
        for factor, power in factors_of(self.ring, base):
            key = _raised(key, self._places[str(factor.top)], -power * int(exponent))
        return {key: self.ring(base).at(self.start) ** int(exponent)}

    def product(
        self, first: Exponents, second: Exponents, coefficient: Scalar
    ) -> list[tuple[Exponents, Scalar]]:
        return [(tuple(map(operator.add, first, second)), coefficient)]

    def antiderivative(self, terms: Terms[Exponents]) -> Terms[Exponents]:
        """By parts, from the highest degree in the letters down."""
        found: list[tuple[Exponents, Scalar]] = []
        cut, by_degree = self._first_letter, defaultdict(list)
        for key, coefficient in terms.items():
            by_degree[sum(key[cut:])].append((key, coefficient))
        for degree in range(max(by_degree), -1, -1):
            whole, poles = [], []
            for key, coefficient in gathered(by_degree[degree]).items():
                letters = self.one[:cut] + key[cut:]
                rational, residues = self._integral(key[:cut])
                whole += [(k[:cut] + key[cut:], c * coefficient) for k, c in rational.items()]
                poles += [((letters, at), c * coefficient) for at, c in residues.items()]
            parts = {key: c.cancelled() for key, c in gathered(whole).items()}
            found += [*parts.items(), *_potential(gathered(poles), degree).items()]
            for place, slope in self._slopes.items():
                lower = {_raised(k, place, -1): c * -k[place] for k, c in parts.items() if k[place]}
                by_degree[degree - 1] += self.multiplied(lower, slope).items()
        return {key: coefficient.cancelled() for key, coefficient in gathered(found).items()}

    def _integral(self, key: Exponents) -> tuple[Terms[Exponents], Terms[int]]:
        """A rational function's rational part, by Hermite's reduction, and each letter's share."""
        if key not in self._integrals:
            ring, top = self.ring, self.ring(X) ** key[0]
            rational: list[tuple[Exponents, Scalar]] = []
            residues: list[tuple[int, Scalar]] = []
            for i, q in self._factors.items():
                later = (p.scalar ** key[j] for j, p in self._factors.items() if j > i)
                others = math.prod(later, start=ring.one)
                for n in range(key[i] - 1, 0, -1):
                    part = q.ratio(top, others * q.slope)
                    rational += self._over(part * fmpq(-1, n), i, n).items()
                    top = divided(top - part * q.slope * others, q.scalar)[0]
                    top += part.derivative() * others * fmpq(1, n)
                if key[i]:
                    part = q.ratio(top, others)
                    top = divided(top - part * others, q.scalar)[0]
                    share, rest = divided(part, q.slope)
                    residues.append((i + len(self._factors), share))
                    residues += [(self._angles[i], (rest / q.rate).cancelled())] if rest else []
            rational += self._over(top.antiderivative(), 0, 0).items()
            self._integrals[key] = gathered(rational), gathered(residues)
        return self._integrals[key]

    def _over(self, top: Scalar, factor: int, power: int) -> Terms[Exponents]:
        """The terms of a polynomial in x over a power of one factor."""
        key = _raised(self.one, factor, power)
        return {_raised(key, 0, n): part.cancelled() for n, part in top.by_power(0).items()}

    def basis(self, key: Exponents) -> sp.Expr:
        factors = [tidy(q.scalar) for q in self._factors.values()]
        parts = [X, *(1 / q for q in factors), *map(sp.log, factors), *self._angles_at(X)]
        return sp.Mul(*map(operator.pow, parts, key))

    def basis_value(self, key: Exponents, at: sp.Expr) -> Scalar:
        if at == self.start:
            return self.ring.zero if any(key[self._first_letter :]) else self.ring(at) ** key[0]
        if at not in self._points:
            values = [q.scalar.at(at).cancelled() for q in self._factors.values()]
            self._points[at] = [
                self.ring(at),
                *(value.inverse() for value in values),
                *map(logarithm, values),
                *map(self.ring.with_cases, self._angles_at(at)),
            ]
        powers = (value**n for value, n in zip(self._points[at], key, strict=True) if n)
        return math.prod(powers, start=self.ring.one)

    def _angles_at(self, at: sp.Expr) -> Iterator[sp.Expr]:
        return (self._factors[i].angle(at) for i in self._quadratics)


def _raised(key: Exponents, place: int, by: int = 1) -> Exponents:
    return (*key[:place], key[place] + by, *key[place + 1 :])


def _potential(poles: Terms[tuple[Exponents, int]], degree: int) -> Terms[Exponents]:
    """The polynomial in the letters whose differential is this sum of letters times d(letter).

    If there is none, the integral needs a dilogarithm, as that of arctan(x) d log(1 + x**2) does.
    """
    found = gathered((_raised(*key), c * fmpq(1, degree + 1)) for key, c in poles.items())
    differential = (
        ((_raised(key, place, -1), place), c * -n)
        for key, c in found.items()
        for place, n in enumerate(key)
        if n
    )
    if gathered(differential, poles):
        raise NotClosedError
    return found
