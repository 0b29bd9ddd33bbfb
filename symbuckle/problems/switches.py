"""Finds where a law changes from one formula to another."""

from collections.abc import Iterator
from itertools import combinations

import sympy as sp
from sympy.core.relational import Relational

from symbuckle.symbols import X

SWITCHING = (Relational, sp.Abs, sp.sign, sp.Heaviside, sp.Min, sp.Max)


def switches(node: sp.Basic) -> list[sp.Expr]:
    """The expressions whose signs decide the branch that one switching node takes."""
    if isinstance(node, Relational):
        return [node.lhs - node.rhs]
    if isinstance(node, sp.Min | sp.Max):
        return [first - second for first, second in combinations(node.args, 2)]
    return [node.args[0]]


def linear_nodes(law: sp.Basic) -> Iterator[sp.Basic]:
    """The switching nodes that change branch where a straight line in x crosses zero."""
    for node in sp.ordered(law.atoms(*SWITCHING)):
        if node.has(X) and all(is_linear(switch) for switch in switches(node)):
            yield node


def is_linear(expression: sp.Expr) -> bool:
    return not expression.has(*SWITCHING) and polynomial_degree(expression) in (0, 1)


def polynomial_degree(expression: sp.Basic) -> int | None:
    """The degree in x as written, without expanding; None if it is no polynomial."""
    if expression == X or not expression.has(X):
        return int(expression == X)
    if expression.is_Pow and expression.exp.is_Integer and expression.exp > 0:
        base = polynomial_degree(expression.base)
        return None if base is None else base * int(expression.exp)
    if not (expression.is_Add or expression.is_Mul):
        return None
    degrees = [d for d in map(polynomial_degree, expression.args) if d is not None]
    if len(degrees) < len(expression.args):
        return None
    return max(degrees) if expression.is_Add else sum(degrees)


def crossings(law: sp.Basic) -> list[sp.Expr]:
    """The positions at which the law's linear switches change sign."""
    found = []
    for switch in (switch for node in linear_nodes(law) for switch in switches(node)):
        offset = switch.xreplace({X: sp.S.Zero})
        if slope := sp.expand(switch.xreplace({X: sp.S.One}) - offset):
            found.append(sp.expand(-offset / slope))
    return list(dict.fromkeys(found))
