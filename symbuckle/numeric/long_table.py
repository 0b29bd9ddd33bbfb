"""A law of many straight rows as plain numbers, as SymPy takes seconds to go through it."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from symbuckle.symbols import X

_FEW_ROWS = 30
_MOST_TERMS = 4


@dataclass(frozen=True)
class LongTable:
    """Row i holds up to x = `steps[i]` times `unit`. Its law is its numbers times the `terms`."""

    unit: sp.Expr
    steps: tuple[sp.Rational, ...]
    terms: tuple[sp.Expr, ...]
    rows: tuple[tuple[sp.Rational, ...], ...]

    def law(self) -> sp.Expr:
        values = (sp.Add(*map(sp.Mul, row, self.terms)) for row in self.rows)
        ends = (sp.Lt(X, step * self.unit, evaluate=False) for step in self.steps)
        return sp.Piecewise(*zip(values, [*ends, sp.true], strict=True), evaluate=False)


@lru_cache(maxsize=16)
def _read(law: sp.Piecewise) -> LongTable | None:
    *conditions, last = (condition for _, condition in law.args)
    if last != sp.true or not all(isinstance(c, sp.Lt) and c.lhs == X for c in conditions):
        return None
    steps, units = zip(*(c.rhs.as_coeff_Mul(rational=True) for c in conditions), strict=True)
    rows = [value.as_coefficients_dict() for value, _ in law.args]
    terms = tuple(dict.fromkeys(term for row in rows for term in row))
    is_rising = steps[0] > 0 and sorted(steps, key=float) == list(steps)
    if not is_rising or len(set(units)) > 1 or units[0].has(X) or len(terms) > _MOST_TERMS:
        return None
    if any(term.has(X) and (term / X).has(X) for term in terms):
        return None
    numbers = tuple(tuple(sp.S(row.get(term, 0)) for term in terms) for row in rows)
    return LongTable(units[0], steps, terms, numbers)


def long_table(node: sp.Basic) -> LongTable | None:
    """None for any other expression."""
    return _read(node) if isinstance(node, sp.Piecewise) and len(node.args) > _FEW_ROWS else None
