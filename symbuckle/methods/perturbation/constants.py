"""Exact constants in sines, cosines and one root, kept short by the equations that they meet."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import sympy as sp
from flint import arb

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.ring import Ring
from symbuckle.algebra.scalars import Polynomial, Scalar
from symbuckle.algebra.tidy import tidy
from symbuckle.numeric.balls.arithmetic import ARB
from symbuckle.numeric.balls.precision import working_precision
from symbuckle.numeric.compiled import compiled

_LONGEST_EQUATION = 16
# A term in balls costs about as much as so many of the ring's products.
_WORK_OF_A_TERM = 300
_TERMS = 30


class Root(NamedTuple):
    """The `value` of `symbol` at which `equation` vanishes."""

    symbol: sp.Symbol
    equation: sp.Expr
    value: sp.Float


class Relation:
    """A polynomial that vanishes, of degree 1 or 2 in the generator that it is solved for."""

    def __init__(self, polynomial: Scalar, index: int) -> None:
        self._ring, self._index = polynomial.ring, index
        parts = polynomial.by_power(index)
        self._degree = max(parts)
        self._lower = [-parts.get(k, self._ring.zero) / parts[self._degree] for k in (0, 1)]
        self._powers = [self._ring.one]
        self._inverses: dict[int, Scalar] = {}

    def reduced(self, scalar: Scalar) -> Scalar:
        """Of a lower degree in the generator, which also leaves the denominator."""
        ring, index = self._ring, self._index
        below = {f: n for f, n in scalar.bottom.items() if ring.factors[f].degrees()[index] > 0}
        scalar = Scalar(
            ring, scalar.top, {f: n for f, n in scalar.bottom.items() if f not in below}
        )
        for factor, power in below.items():
            scalar *= self._inverse(factor) ** power
        if scalar.top.degrees()[index] < self._degree:
            return scalar
        return ring.sum([part * self._power(k) for k, part in scalar.by_power(index).items()])

    def _power(self, power: int) -> Scalar:
        constant, slope = self._lower
        generator = self._ring.generator(self._index)
        while len(self._powers) <= power:
            u, v = self._parts(self._powers[-1])
            higher = u * generator + v * (constant + slope * generator)
            self._powers.append((u * constant if self._degree == 1 else higher).cancelled())
        return self._powers[power]

    def _inverse(self, factor: int) -> Scalar:
        if factor not in self._inverses:
            ring = self._ring
            plain = self.reduced(Scalar(ring, ring.factors[factor], {}))
            u, v = self._parts(plain)
            conjugate = u + v * (self._lower[1] - ring.generator(self._index)) if v else ring.one
            self._inverses[factor] = (conjugate / self.reduced(plain * conjugate)).cancelled()
        return self._inverses[factor]

    def _parts(self, scalar: Scalar) -> tuple[Scalar, Scalar]:
        parts = scalar.by_power(self._index)
        return parts.get(0, self._ring.zero), parts.get(1, self._ring.zero)


class Constants:
    """`numbers` has a ball for the root's symbol, and a sample value for each other symbol."""

    def __init__(self, ring: Ring, symbol: sp.Symbol, numbers: Mapping[sp.Symbol, arb]) -> None:
        self.ring, self._symbol, self._numbers = ring, symbol, dict(numbers)
        self.root: Root | None = None
        self._meanings: dict[sp.Symbol, sp.Expr] = {}
        self._turns: dict[sp.Expr, tuple[Scalar, Scalar]] = {}
        self._relations: list[Relation] = []

    def turn(self, angle: sp.Expr, is_at_end: bool) -> tuple[Scalar, Scalar]:
        """The cosine and the sine. The root's equation factors in the half angle's tangent."""
        if angle not in self._turns:
            ring, both = self.ring, (sp.cos(angle), sp.sin(angle))
            if all(part.is_Rational for part in both):
                cosine, sine = map(ring, both)
            elif is_at_end and angle.has(self._symbol):
                half = self._generator(sp.tan(angle / 2))
                size = ring.one + half * half
                cosine, sine = (ring.one - half * half) / size, half * 2 / size
            else:
                cosine, sine = map(self._generator, both)
                circle = sine * sine + cosine * cosine - ring.one
                self._relations.append(Relation(circle, len(ring.generators) - 1))
            self._turns[angle] = cosine, sine
        return self._turns[angle]

    def reduced(self, scalar: Scalar) -> Scalar:
        for relation in self._relations:
            scalar = relation.reduced(scalar)
        return scalar.cancelled()

    def may_vanish(self, scalar: Scalar) -> bool:
        self.ring.spend(_WORK_OF_A_TERM * len(scalar.top))
        return 0 in self._value(scalar.top, self._numbers)

    def number(self, scalar: Scalar, digits: int) -> sp.Float:
        """For one without parameters. This is far quicker than to write it out."""
        with working_precision(4 * digits + 200):
            at = {self._symbol: arb(str(self.root.value))} if self.root else {}
            below = (self._value(self.ring.factors[f], at) ** n for f, n in scalar.bottom.items())
            value = self._value(scalar.top, at) / math.prod(below)
            return sp.Float(value.mid().str(digits, radius=False), digits)

    def _value(self, polynomial: Polynomial, numbers: Mapping[sp.Symbol, arb]) -> arb:
        used = zip(self.ring.generators[1:], polynomial.degrees()[1:], strict=False)
        values = [compiled(self._meant(g), ARB)(numbers) if n > 0 else arb(1) for g, n in used]
        terms = (
            c * math.prod(value ** int(n) for value, n in zip(values, powers[1:], strict=False))
            for powers, c in polynomial.terms()
        )
        return sum(terms, arb(0))

    def symbols_of(self, scalar: Scalar) -> set[sp.Symbol]:
        """Those in the numerator, but for the root."""
        pairs = zip(self.ring.generators, scalar.top.degrees(), strict=False)
        return sp.Tuple(*(self._meant(g) for g, n in pairs if n > 0)).free_symbols - {self._symbol}

    def is_readable(self, scalar: Scalar, degree: int) -> bool:
        """Whether a coefficient is short for its degree, and no parameter can make it 0/0."""
        below = (Scalar(self.ring, self.ring.factors[factor], {}) for factor in scalar.bottom)
        risky = (self.symbols_of(f) and not isinstance(tidy(f), sp.exp) for f in below)
        return len(scalar.top) <= _TERMS * degree**2 and not any(risky)

    def name_root(self, determinant: Scalar, digits: int) -> None:
        ring, symbol = self.ring, self._symbol
        factors = (Scalar(ring, factor, {}) for factor, _ in determinant.top.factor()[1])
        vanishing = [factor for factor in factors if self.may_vanish(factor)]
        if len(vanishing) != 1 or self.symbols_of(equation := vanishing[0]):
            raise NotClosedError
        # A root's exponential goes if it can go altogether; else the tangent leaves less behind.
        choices = [
            (degree, (generator in self._meanings) == (degree == 1), index)
            for index, generator in enumerate(ring.generators)
            if (degree := equation.top.degrees()[index]) in (1, 2)
            and generator != symbol
            and self._meant(generator).has(symbol)
        ]
        if not choices or len(equation.top) > _LONGEST_EQUATION:
            raise NotClosedError
        self._relations.insert(0, Relation(equation, min(choices)[2]))
        written = self._meant(tidy(equation))
        value = _refined(written, symbol, self._numbers[symbol], digits)
        self.root = Root(symbol, self._familiar(determinant) or written, value)

    def written(self, scalar: Scalar) -> sp.Expr:
        """Term by term, as 1/2 - pi**2/8, unless a sum divides it or a parameter is left."""
        scalar = self.reduced(scalar)
        found = self._meant(tidy(scalar))
        is_plain = all(len(self.ring.factors[factor]) == 1 for factor in scalar.bottom)
        return sp.expand(found) if is_plain and not self.symbols_of(scalar) else found

    def _familiar(self, determinant: Scalar) -> sp.Expr | None:
        """As books have it: in the sine and cosine of the whole angle, and in cosh and sinh."""
        top = determinant.top / determinant.top.term_content()
        found = self._meant(tidy(Scalar(self.ring, top, {})))
        generators = [self._meant(generator) for generator in self.ring.generators]
        for function in (g for g in generators if isinstance(g, sp.tan | sp.exp)):
            is_tangent = isinstance(function, sp.tan)
            if not top.degrees()[generators.index(function)]:
                continue
            if not (quadratic := found.as_poly(function)) or quadratic.degree() != 2:
                return None
            (a, b, c), u = quadratic.all_coeffs(), function.args[0]
            found = (
                c + a + (c - a) * sp.cos(2 * u) + b * sp.sin(2 * u)
                if is_tangent
                else b + (a + c) * sp.cosh(u) + (a - c) * sp.sinh(u)
            )
        found = sp.expand(found).primitive()[1]
        return -found if found.could_extract_minus_sign() else found

    def _generator(self, meaning: sp.Expr) -> Scalar:
        self._meanings[name := sp.Dummy()] = meaning
        return self.ring(name)

    def _meant(self, expression: sp.Expr) -> sp.Expr:
        return expression.xreplace(self._meanings)


def _refined(equation: sp.Expr, symbol: sp.Symbol, guess: arb, digits: int) -> sp.Float:
    value, slope = (compiled(part, ARB) for part in (equation, equation.diff(symbol)))
    root = guess.mid()
    for _ in range(digits.bit_length()):
        root = (root - value({symbol: root}) / slope({symbol: root})).mid()
    if root not in guess:
        raise NotClosedError
    return sp.Float(root.str(digits + 5, radius=False), digits)
