"""Named nested integrals: their numbers, and their form as plain SymPy integrals."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from symbuckle.algebra.nested import Definition, NamedIntegral, needed
from symbuckle.numerics.compiled import NUMPY, Compiled, compiled
from symbuckle.numerics.quadrature import Grid, integrate
from symbuckle.problems.switches import polynomial_degree
from symbuckle.symbols import Names, X

REST = sp.Symbol("rest of the length")
# Enough for a narrow notch in an arbitrary law to meet a node.
PANELS = 16
_LONGEST_INLINED = 1500


def two_sided(expression: sp.Basic, rest: sp.Symbol = REST) -> sp.Basic:
    """Writes 1 - a*x as rest + (1 - a)*x, which keeps its digits where it vanishes at x = 1."""
    if not expression.has(X) or not expression.args or isinstance(expression, AppliedUndef):
        return expression
    degree = polynomial_degree(expression) if expression.is_Add else None
    if (
        degree
        and degree <= 4
        and not expression.atoms(AppliedUndef)
        and sp.count_ops(expression) < 30
    ):
        at_end = sp.expand(expression.xreplace({X: sp.S.One}))
        if at_end == 0 or at_end.free_symbols:
            powers = [sp.expand(expression).coeff(X, power) for power in range(degree + 1)]
            weights = [
                sum(sp.binomial(degree - i, j - i) * powers[i] for i in range(j + 1))
                for j in range(degree + 1)
            ]
            return sp.Add(*(w * X**j * rest ** (degree - j) for j, w in enumerate(weights)))
    if isinstance(expression, sp.Piecewise):
        return sp.Piecewise(*((two_sided(value, rest), case) for value, case in expression.args))
    return expression.func(*(two_sided(argument, rest) for argument in expression.args))


class Quadrature:
    """Evaluates expressions in named integrals, compiling each definition once."""

    def __init__(self) -> None:
        self._compiled: dict[sp.Basic, Compiled] = {}

    def __call__(
        self,
        definitions: Sequence[Definition],
        results: Sequence[sp.Expr],
        values: Mapping[sp.Symbol, sp.Expr],
    ) -> list[float]:
        def run(grid: Grid) -> list[Any]:
            known: dict[sp.Basic, Any] = {s: np.float64(float(v)) for s, v in values.items()}
            piece = None
            for definition in definitions:
                if not isinstance(definition, NamedIntegral):
                    known[definition.name] = self._value(definition.value, known)
                    continue
                if definition.piece is not piece:
                    piece = definition.piece
                    start, end = (self._value(edge, known) for edge in (piece.start, piece.end))
                    known[X] = start + (end - start) * grid.x
                    known[REST] = 1 - end + (end - start) * grid.rest
                integrand, initial = (
                    self._value(e, known) for e in (definition.integrand, definition.initial)
                )
                known[definition.name], known[definition.final] = grid.integral(
                    integrand, end - start, initial
                )
            return [self._value(result, known) for result in results]

        with np.errstate(all="ignore"):
            return [float(row[0]) for row in integrate(run, [], PANELS)]

    def _value(self, expression: sp.Expr, known: Mapping[sp.Basic, Any]) -> Any:
        if expression not in self._compiled:
            self._compiled[expression] = compiled(two_sided(expression))
        return self._compiled[expression](known)


class NestedIntegral(sp.Integral):
    """An `Integral` whose `evalf` takes all its levels in one pass, to double precision."""

    def _eval_evalf(self, bits: int) -> sp.Expr | None:
        if self.free_symbols or self.atoms(AppliedUndef):
            return None
        return sp.Float(_integral_value(self), precision=bits)

    def _sympystr(self, printer: Any) -> str:
        return printer._print_Integral(self)

    @property
    def is_number(self) -> bool:
        return not self.free_symbols and not self.atoms(AppliedUndef)


@lru_cache(maxsize=256)
def _integral_value(integral: NestedIntegral) -> float:
    """SymPy asks for the same number again at every occurrence and every precision."""
    with np.errstate(all="ignore"):
        return float(integrate(lambda grid: [_numeric(integral, {}, grid, {})], [], PANELS)[0, 0])


def by_quadrature(
    name: str, definitions: Sequence[Definition], value: sp.Expr, parameters: Sequence[sp.Symbol]
) -> sp.Expr:
    """`value` as a function of the parameters that `evalf` evaluates, to double precision."""
    quadrature, used = Quadrature(), needed(definitions, [value])

    @cache
    def number(arguments: tuple[sp.Expr, ...]) -> float:
        return quadrature(used, [value], dict(zip(parameters, arguments, strict=False)))[0]

    def evaluate(self: sp.Function, bits: int) -> sp.Expr | None:
        return sp.Float(number(self.args), precision=bits) if self.is_number else None

    return type(name, (sp.Function,), {"_eval_evalf": evaluate})(*parameters or [0])


def _numeric(node: sp.Basic, scope: Mapping[Any, Any], grid: Grid, done: dict[Any, Any]) -> Any:
    """An inner integral runs up to the variable of the outer one, over the same piece."""
    if not node.has(sp.Integral):
        return compiled(two_sided(node.xreplace({scope["variable"]: X})) if scope else node)(scope)
    if not isinstance(node, sp.Integral):
        parts = [_numeric(argument, scope, grid, done) for argument in node.args]
        return (
            sum(parts)
            if node.is_Add
            else np.prod(np.broadcast_arrays(*parts), axis=0)
            if node.is_Mul
            else NUMPY[type(node).__name__](*parts)
        )
    if node not in done:
        *inner, (variable, lower, upper) = node.limits
        integrand = sp.Integral(node.function, *inner) if inner else node.function
        start, end = float(lower), float(upper) if upper.is_number else scope["end"]
        x, rest = start + (end - start) * grid.x, 1 - end + (end - start) * grid.rest
        values = _numeric(
            integrand, {X: x, REST: rest, "variable": variable, "end": end}, grid, done
        )
        done[node] = grid.integral(values, end - start)[upper.is_number]
    return done[node]


def written_out(
    definitions: Sequence[Definition], results: Sequence[sp.Expr], names: Names
) -> list[sp.Expr] | None:
    """The results with each name replaced by its integral, or None if that is too long."""
    sizes: dict[str, int] = {}

    def size(*expressions: sp.Expr) -> int:
        nodes = (node for e in expressions for node in sp.preorder_traversal(e))
        return sum(sizes.get(getattr(node, "name", ""), 0) for node in nodes) + 1

    for definition in definitions:
        sizes[definition.name.name] = size(*definition.parts)
    if size(*results) > _LONGEST_INLINED:
        return None
    known: dict[sp.Basic, sp.Expr] = {}
    for number, definition in enumerate(definitions, 1):
        if not isinstance(definition, NamedIntegral):
            known[definition.name] = definition.value.xreplace(known)
            continue
        variable, piece = names(f"xi_{number}"), definition.piece
        integrand = definition.integrand.xreplace(known).xreplace({X: variable})
        for name, upper in ((definition.name, X), (definition.final, piece.end)):
            integral = NestedIntegral(integrand, (variable, piece.start, upper))
            known[name] = definition.initial.xreplace(known) + integral
    return [result.xreplace(known) for result in results]
