"""Named nested integrals as SymPy expressions that `evalf` can evaluate."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from symbuckle.algebra.nested import Definition, NamedIntegral
from symbuckle.algebra.sampled import PANELS, REST, two_sided
from symbuckle.model.switches import landmarks
from symbuckle.numerics.compiled import NUMPY, compiled
from symbuckle.numerics.quadrature import Grid, integrate
from symbuckle.symbols import Names, X

_LONGEST_INLINED = 1500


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
    spans = [limit for part in integral.atoms(sp.Integral) for limit in part.limits]
    as_x = {variable: X for variable, _, _ in spans}
    laws = sp.Tuple(*(f for f in integral.atoms(sp.Function) if not f.has(sp.Integral))).xreplace(
        as_x
    )
    marks = {
        float((centre - lower) / (upper - lower))
        for centre in landmarks(laws)
        for _, lower, upper in spans
        if upper.is_number and upper != lower
    }
    with np.errstate(all="ignore"):
        found = integrate(lambda grid: [_numeric(integral, {}, grid, {})], [], PANELS, list(marks))
    return float(found[0, 0])


def numeric_function(
    name: str, number: Callable[[tuple[sp.Expr, ...]], float], parameters: Sequence[sp.Symbol]
) -> sp.Expr:
    """A SymPy function of the parameters, which `evalf` evaluates by `number`."""

    def evaluate(self: sp.Function, bits: int) -> sp.Expr | None:
        return sp.Float(number(self.args), precision=bits) if self.is_number else None

    return type(name, (sp.Function,), {"_eval_evalf": evaluate})(*parameters or [0])


def _numeric(node: sp.Basic, scope: Mapping[Any, Any], grid: Grid, done: dict[Any, Any]) -> Any:
    """An inner integral runs up to the variable of the outer one, over the same piece."""
    if not node.has(sp.Integral):
        return compiled(two_sided(node.xreplace({scope["variable"]: X})) if scope else node)(scope)
    if not isinstance(node, sp.Integral):
        parts = [_numeric(argument, scope, grid, done) for argument in node.args]
        if node.is_Add or node.is_Mul:
            return sum(parts) if node.is_Add else math.prod(parts)
        return NUMPY[type(node).__name__](*parts)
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
