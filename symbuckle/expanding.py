"""Multiplies out, unless that would never end."""

import math

import sympy as sp

_MOST_TERMS = 500


def expanded(expression: sp.Expr) -> sp.Expr:
    """The expression multiplied out, or as it is if it is one such as (a + b + c)**100."""
    if expression.is_Atom:
        return expression
    return sp.expand(expression) if _terms(expression) <= _MOST_TERMS else expression


def _terms(node: sp.Basic) -> float:
    counts = [_terms(argument) for argument in node.args]
    if node.is_Add:
        return sum(counts)
    if node.is_Mul:
        return math.prod(counts)
    if node.is_Pow and counts[0] > 1:
        power = abs(node.exp.as_coeff_Add()[0])
        if power >= 2:
            count = min(int(counts[0]), _MOST_TERMS + 1)
            return min(math.comb(int(power) + count - 1, count - 1), 2 * _MOST_TERMS)
    return max(counts, default=1)
