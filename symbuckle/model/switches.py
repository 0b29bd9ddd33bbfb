"""Finds where a law changes from one formula to another."""

from collections.abc import Iterator
from itertools import combinations

import sympy as sp
from sympy.core.relational import Relational

from symbuckle.expanding import expanded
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
    lines = (switch for node in linear_nodes(law) for switch in switches(node))
    return list(dict.fromkeys(root for line in lines for root in _zero_of(line)))


def landmarks(law: sp.Basic) -> list[sp.Expr]:
    """The centres of terms such as exp(-((x - s)/w)**2), which can hide between any two nodes."""
    found = []
    for function in sp.ordered(law.atoms(sp.exp, sp.cosh, sp.tanh, sp.erf)):
        argument = function.args[0]
        if not (isinstance(function, sp.exp) and is_linear(argument)):
            lines = [node for node in sp.ordered(argument.atoms(sp.Add)) if is_linear(node)]
            found += [root for line in lines for root in _zero_of(line)]
    return list(dict.fromkeys(found))


def _zero_of(line: sp.Expr) -> list[sp.Expr]:
    offset = line.xreplace({X: sp.S.Zero})
    slope = expanded(line.xreplace({X: sp.S.One}) - offset)
    return [expanded(-offset / slope)] if slope else []
