"""Any powers of one line t(x), such as 1 - a*x, times whole powers of its logarithm."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.families.family import Family, Terms, gathered
from symbuckle.algebra.families.lines import line_of, linear_powers, lines_in, logarithm
from symbuckle.algebra.ring import Ring
from symbuckle.algebra.scalars import Scalar
from symbuckle.algebra.tidy import tidy
from symbuckle.expanding import expanded
from symbuckle.laws.pieces import Piece
from symbuckle.symbols import X

Power = tuple[int | sp.Expr, int]


class Powers(Family[Power]):
    """The key (e, m) is t**e log(t)**m. A whole e is a Python int, which adds much faster."""

    one = (0, 0)

    def __init__(self, ring: Ring, piece: Piece, laws: Sequence[sp.Expr]) -> None:
        super().__init__(ring, piece, laws)
        lines = lines_in(self, laws)
        if len(lines) != 1:
            raise NotClosedError
        self.taper = lines[0]
        self._run = self.taper.slope.inverse()
        self._reciprocals: dict[int | sp.Expr, Scalar] = {}

    def leaf(self, expression: sp.Expr) -> Terms[Power]:
        if expression == X:
            origin = self.taper.at(sp.S.Zero)
            return gathered([((1, 0), self._run), (self.one, -origin * self._run)])
        constant, [(base, exponent), *others] = linear_powers(expression)
        if others or not line_of(self, base).is_same(self.taper):
            raise NotClosedError
        size = tidy(self.ring(base).at(self.taper.anchor))
        exponent = int(exponent) if exponent.is_Integer else expanded(exponent)
        return {(exponent, 0): self.ring(constant * size**exponent)}

    def product(
        self, first: Power, second: Power, coefficient: Scalar
    ) -> list[tuple[Power, Scalar]]:
        return [((first[0] + second[0], first[1] + second[1]), coefficient)]

    def antiderivative(self, terms: Terms[Power]) -> Terms[Power]:
        return gathered(
            part for key, coefficient in terms.items() for part in self._integral(key, coefficient)
        )

    def _integral(self, key: Power, coefficient: Scalar) -> Iterator[tuple[Power, Scalar]]:
        exponent, logs = key[0] + 1, key[1]
        coefficient = coefficient * self._run
        if exponent == 0:
            yield (0, logs + 1), coefficient * self._reciprocal(logs + 1)
            return
        for remaining in range(logs, -1, -1):
            coefficient = coefficient * self._reciprocal(exponent)
            yield (exponent, remaining), coefficient
            coefficient = coefficient * -remaining

    def _reciprocal(self, number: int | sp.Expr) -> Scalar:
        if number not in self._reciprocals:
            self._reciprocals[number] = self.ring(number).inverse()
        return self._reciprocals[number]

    def basis(self, key: Power) -> sp.Expr:
        line = tidy(self.taper.scalar)
        return line ** key[0] * sp.log(line) ** key[1]

    def basis_value(self, key: Power, at: sp.Expr) -> Scalar:
        exponent, logs = key
        if key == self.one or at == self.taper.anchor:
            return self.ring.zero if logs else self.ring.one
        line = self.taper.at(at)
        if not line:
            converges = sp.Gt(sp.S(exponent).as_content_primitive()[1], 0)
            if converges == sp.false:
                raise NotClosedError
            self.conditions += [] if converges == sp.true else [converges]
            return self.ring.zero
        power = line**exponent if isinstance(exponent, int) else self.ring(tidy(line) ** exponent)
        return power * logarithm(line) ** logs if logs else power
