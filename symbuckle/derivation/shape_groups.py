"""The few products of parameters, such as k*L**4/EI, on which a formula's error depends."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from symbuckle.parsing.names import by_name
from symbuckle.symbols import X


@dataclass(frozen=True)
class Group:
    """`symbol` times `factor`. No other group holds the symbol, so it can set this one alone."""

    symbol: sp.Symbol
    factor: sp.Expr

    @property
    def product(self) -> sp.Expr:
        return self.symbol * self.factor


def shape_groups(expressions: Iterable[sp.Basic], scale: sp.Expr) -> tuple[Group, ...]:
    """Groups that together fix all the expressions, which describe a member in unit form."""
    products = list(dict.fromkeys(p for expression in expressions for p in _products(expression)))
    # The symbols of the scale come last, so that they end up in the factors.
    symbols = sorted(by_name(sp.Tuple(*products).free_symbols), key=scale.has)
    if not symbols:
        return ()
    powers = sp.Matrix([[p.as_powers_dict().get(s, 0) for s in symbols] for p in products])
    rows, leading = powers.rref()
    if not all(power.is_Integer for power in rows):
        return tuple(Group(symbol, sp.S.One) for symbol in symbols)
    return tuple(
        Group(symbols[i], sp.Mul(*map(sp.Pow, symbols, rows.row(row))) / symbols[i])
        for row, i in enumerate(leading)
    )


def _products(node: sp.Basic) -> Iterator[sp.Expr]:
    """Each product of whole powers of parameters that stands in an expression."""
    plain = []
    for factor in node.args if node.is_Mul else (node,):
        base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
        if base.is_Symbol and power.is_Integer:
            plain += [] if base == X else [factor]
        else:
            for argument in factor.args:
                yield from _products(argument)
    if plain:
        yield sp.Mul(*plain)
