"""The algebra of closed forms. Each piece takes the first family that holds its laws."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import sympy as sp

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.families import FAMILIES
from symbuckle.algebra.families.family import Family, Sum
from symbuckle.algebra.packing import packed_product
from symbuckle.algebra.scalars import Ring, RingFullError, Scalar
from symbuckle.algebra.tidy import tidy
from symbuckle.model.pieces import Piece
from symbuckle.parsing.names import by_name

Result = TypeVar("Result")

_LONGEST_SHOWN = 70
_MOST_GENERATORS = 200


def with_ring(
    expressions: Sequence[sp.Expr], work: Callable[[Ring], Result], whole: Sequence[sp.Symbol] = ()
) -> Result:
    """Runs `work` in a ring for these expressions' symbols, again in a larger one if need be."""
    symbols = by_name(sp.Tuple(*expressions).free_symbols)
    size = len(symbols) + 4
    while size <= _MOST_GENERATORS:
        ring = Ring(size, whole)
        for symbol in symbols:
            ring(symbol)
        try:
            return work(ring)
        except RingFullError:
            size *= 3
    raise NotClosedError


class Explicit:
    def __init__(
        self, ring: Ring, pieces: Sequence[Piece], laws: Sequence[Sequence[sp.Expr]]
    ) -> None:
        self.ring = ring
        self._families = [_family(ring, *pair) for pair in zip(pieces, laws, strict=True)]

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """What the integrals need of the parameters in order to converge."""
        return tuple(dict.fromkeys(c for family in self._families for c in family.conditions))

    def constant(self, expression: sp.Expr) -> Scalar:
        return self.ring(expression)

    def function(self, expression: sp.Expr, piece: int) -> Sum:
        return self._families[piece].convert(expression)

    def integral(self, integrand: Sum | None, piece: int, start: Scalar | None) -> Sum:
        family = self._families[piece]
        start = start or self.ring.zero
        if not integrand:
            return family.constant(start)
        antiderivative = Sum(family, family.antiderivative(integrand.terms))
        return antiderivative + family.constant(start - family.value(antiderivative, family.start))

    def value(self, function: Sum, piece: int, at: sp.Expr) -> Scalar:
        return self._families[piece].value(function, at)

    def kept(self, constant: Scalar) -> Scalar:
        return constant.cancelled()

    reduced = kept
    quick_product = staticmethod(packed_product)

    def shown(self, item: Sum | Scalar, whole: bool = False) -> sp.Expr | None:
        if isinstance(item, Scalar):
            return tidy(item) if whole or len(item.top) <= _LONGEST_SHOWN else None
        parts = {key: coefficient.cancelled() for key, coefficient in item.terms.items()}
        if not whole and sum(len(part.top) for part in parts.values()) > _LONGEST_SHOWN:
            return None
        return sp.Add(*(tidy(part) * item.family.basis(key) for key, part in parts.items()))


def _family(ring: Ring, piece: Piece, laws: Sequence[sp.Expr]) -> Family:
    for kind in FAMILIES:
        try:
            family = kind(ring, piece, laws)
            for law in laws:
                family.convert(law)
        except NotClosedError:
            continue
        return family
    raise NotClosedError
