"""The terms from which a formula is chosen. They come from the member's own laws."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp

from symbuckle.laws.pieces import Piece
from symbuckle.methods.design.region import Region
from symbuckle.symbols import X

# Exponents, the most useful first. A search in several parameters takes only the first few.
_POWERS = tuple(map(sp.Rational, (1, 0.5, 2, -1, 1.5, -0.5, 3, -2, 0.25, 2.5, 4, -1.5, 0.75, -3)))
_OF_EXPONENTIALS = tuple(sp.Rational(n, 8) for n in (4, 8, 2, -4, 6, -8, -2, 1, 12, 16, 3, -6))
_ROUND_NUMBERS = tuple(map(sp.Rational, (1, 1.5, 2, 3, 4, 5, 6, 8)))
# How many factors each parameter offers, by the number of parameters.
_FACTORS = (0, 200, 28, 12)
_LONGEST_BASE = 32
_PRINTABLE = (sp.exp, sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan)


@dataclass(frozen=True)
class Dictionary:
    """Each term is a product of factors, given by their indices."""

    region: Region
    factors: tuple[sp.Expr, ...]
    products: tuple[tuple[int, ...], ...]

    def term(self, index: int) -> sp.Expr:
        return sp.Mul(*(self.factors[factor] for factor in self.products[index]))

    def columns(self, points: np.ndarray) -> np.ndarray:
        values = np.array([self.region.values(factor, points) for factor in self.factors])
        return np.array([values[list(product)].prod(axis=0) for product in self.products]).T

    def lengths(self) -> np.ndarray:
        """Roughly the characters that each term takes."""
        each = np.array([len(str(factor)) for factor in self.factors])
        return np.array([each[list(product)].sum() for product in self.products])


def dictionary(pieces: Sequence[Piece], region: Region, points: np.ndarray) -> Dictionary:
    """`points` fill the region, and crowd where the load changes fast."""
    natural = list(dict.fromkeys(_bases(pieces, region, points)))
    factors: list[sp.Expr] = [sp.S.One]

    def offered(ranked: Iterable[tuple[float, sp.Expr]], most: int) -> list[int]:
        ordered = dict.fromkeys(factor for _, factor in sorted(ranked, key=lambda pair: pair[0]))
        usable = [f for f in ordered if _is_usable(region.values(f, points))][:most]
        factors.extend(usable)
        return list(range(len(factors) - len(usable), len(factors)))

    each = []
    for axis, symbol in enumerate(region.symbols):
        own = [base for base in natural if base.free_symbols == {symbol}]
        ranked = [pair for place, base in enumerate(own) for pair in _powers(base, 2 * place)]
        ranked += _powers(symbol, 3 if own else 0)
        # Over a narrow range, a law's own factors do as well and read better.
        if not own or region.high[axis] > 3 * max(1, 3 * region.low[axis]):
            ranked += _saturating(symbol, points[:, axis], 8 if own else 0)
        if any(piece.end == symbol for piece in pieces):
            waves = (sp.sin(sp.pi * symbol), sp.cos(sp.pi * symbol), sp.sin(2 * sp.pi * symbol))
            ranked += enumerate((*waves, waves[0] ** 2), 2)
        each.append([0, *offered(ranked, _FACTORS[region.dimension])])
    products = list(itertools.product(*each))
    for base in [base for base in natural if len(base.free_symbols) > 1][:4]:
        partners = [
            own[: 3 if base.has(symbol) else 8]
            for symbol, own in zip(region.symbols, each, strict=True)
        ]
        products += itertools.product(offered(_powers(base, 0), 24 // region.dimension), *partners)
    return Dictionary(region, tuple(factors), tuple(products))


def _bases(pieces: Sequence[Piece], region: Region, points: np.ndarray) -> Iterator[sp.Expr]:
    """The laws' factors at the ends of the pieces, the pieces' widths, then the factors midway."""
    parts = [
        (piece, factor)
        for piece in pieces
        for law in piece.laws.values()
        if law.has(*region.symbols)
        for factor in _factors(law)
    ]
    found = [factor.xreplace({X: at}) for p, factor in parts for at in (p.end, p.start)]
    found += [piece.end - piece.start for piece in pieces]
    found += [factor.xreplace({X: (p.start + p.end) / 2}) for p, factor in parts]
    for value in found:
        base = value.as_content_primitive()[1]
        printable = all(isinstance(f, _PRINTABLE) for f in base.atoms(sp.Function))
        if not (base.free_symbols and printable) or base.has(sp.Min, sp.Max, sp.nan, sp.zoo, sp.I):
            continue
        values = region.values(base, points)
        if len(str(base)) <= _LONGEST_BASE and values.min() * values.max() >= 0:
            yield base if values.max() > 0 else -base


def _factors(law: sp.Expr) -> Iterator[sp.Expr]:
    for factor in sp.Mul.make_args(law):
        base = factor.base if factor.is_Pow and factor.exp.is_number else factor
        # A tube's law is a difference of fourth powers, which has simple factors.
        if base.is_Add and sp.count_ops(base) < 40 and _is_low_polynomial(base):
            yield from (part for part, _ in sp.factor_list(base)[1])
        else:
            yield base


def _is_low_polynomial(expression: sp.Expr) -> bool:
    powers = expression.atoms(sp.Pow)
    return not expression.atoms(sp.Function, sp.NumberSymbol, sp.Min, sp.Max) and all(
        p.exp.is_Integer and 0 < p.exp <= 6 and not p.base.has(sp.Pow) for p in powers
    )


def _powers(base: sp.Expr, rank: float) -> list[tuple[float, sp.Expr]]:
    """Factors with their ranks, of which the lowest are offered first."""
    root, exponent = base.as_base_exp()
    if exponent.free_symbols:
        return [(rank + i, root ** (exponent * n)) for i, n in enumerate(_OF_EXPONENTIALS)]
    return [(rank + i, base**n) for i, n in enumerate(_POWERS)] + [(rank + 6.5, sp.log(base))]


def _saturating(
    symbol: sp.Symbol, values: np.ndarray, rank: float
) -> Iterator[tuple[float, sp.Expr]]:
    """1/(k + c) and its like, which level off as the load does when a spring stiffens."""
    middle = float(np.median(values))
    if values.min() < 0 or middle <= 0:
        return
    decade = math.floor(math.log10(middle))
    for shift, number in itertools.product((-2, -1, 0, 1), _ROUND_NUMBERS):
        offset = number * sp.Integer(10) ** (decade + shift)
        distance = abs(math.log(1.5 * offset / middle))
        if distance < 2.5:
            shown = offset if offset.is_Integer else sp.Float(offset)
            base = symbol + shown
            yield rank + 2.5 * distance, 1 / base
            yield rank + 4 + 4 * distance, base**-2
            yield rank + 8 + 4 * distance, sp.sqrt(base)
            # These suit a load that rises steadily, and then levels off sharply.
            yield rank + 9 + 4 * distance, sp.exp(-symbol / shown)
            yield rank + 10 + 4 * distance, 1 / (symbol**2 + shown**2)
            yield rank + 11 + 4 * distance, sp.atan(symbol / shown)


def _is_usable(values: np.ndarray) -> bool:
    return bool(np.isfinite(values).all() and 1e-60 < np.abs(values).max() < 1e60)
