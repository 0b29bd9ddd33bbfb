"""The load as a SymPy expression that can be evaluated, differentiated and expanded."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache, reduce

import numpy as np
import sympy as sp
from flint import arb

from symbuckle.errors import SymbuckleError
from symbuckle.laws.pieces import Sample
from symbuckle.methods.polynomial.characteristic import Recipe
from symbuckle.methods.polynomial.computed import Point, Source, computed
from symbuckle.methods.polynomial.solution import PolynomialSolution
from symbuckle.numeric.balls.precision import ball, working_precision
from symbuckle.numeric.compiled import compiled
from symbuckle.parsing.names import by_name
from symbuckle.problems.valid_range import ValidRange
from symbuckle.terms import size

# Roughly the characters in the coefficients of a load that is left as a formula.
_LONGEST_PLAIN = 250
_MOST_NODES_PRINTED = 30_000
# SymPy raises TypeError where it has to compare a complex number.
_NO_MEMBER = (SymbuckleError, OverflowError, TypeError)


def evaluable_load(solution: PolynomialSolution, upper: bool = False) -> sp.Expr:
    """The formula itself where SymPy copes with it, and otherwise its scale times a function."""
    if solution.problem.undefined or _is_plain(solution):
        return solution.load(upper)
    name = solution.problem.unknown.symbol.name
    name += "_unit" * (solution.form.scale != 1) + "_upper" * upper
    recipe = solution.characteristic.recipe()
    source = _Load(name, _parameters(solution), recipe, type(solution), upper)
    return solution.form.scale * computed(source)


def _parameters(solution: PolynomialSolution) -> tuple[sp.Symbol, ...]:
    """Without those that only scale the load."""
    only_scale = set(solution.problem.parameters) - solution.form.free_symbols
    only_scale -= sp.Tuple(*solution.characteristic.system.trial.values()).free_symbols
    return tuple(p for p in solution.characteristic.parameters if p not in only_scale)


def _is_plain(solution: PolynomialSolution) -> bool:
    """Logarithms and exponentials cancel in all but the first order, and so do cubic radicals."""
    if solution.characteristic.is_lengthy or solution.unit_formula is None:
        return False
    closed = solution.characteristic.closed
    if closed is None:
        return len(solution.c) == 1 and not _parameters(solution)
    if closed.is_long:
        return False
    c = sp.Tuple(*solution.written_c)
    if all(value.is_Rational for value in c):
        return True
    is_rational = not c.atoms(sp.Function) and all(p.exp.is_Integer for p in c.atoms(sp.Pow))
    has_cases = any(part.has(sp.Piecewise) for _, part in solution.unit_formula.definitions)
    most = 3 if is_rational and not has_cases else 1
    return len(c) <= most and size(c) <= _LONGEST_PLAIN


@dataclass(frozen=True)
class _Load(Source):
    """The load over its scale. As in the table, values that the formula excludes get their own."""

    name: str
    parameters: tuple[sp.Symbol, ...]
    recipe: Recipe
    kind: type[PolynomialSolution]
    upper: bool

    def value(self, point: Point, bits: int) -> arb | None:
        with suppress(*_NO_MEMBER):
            solution, values = self._at(point)
            if found := solution.unit_loads(values, bits):
                with working_precision(bits):
                    return found[self.upper] * ball(self._scale_ratio(solution, point))
        return None

    def exact(self, point: Point) -> sp.Expr | None:
        if not _solution(self.kind, self.recipe).is_closed:
            return None
        try:
            solution, values = self._at(point)
        except _NO_MEMBER:
            return sp.nan
        if values or not (solution.is_closed and _is_plain(solution)):
            return None
        return solution.written_load(self._scale_ratio(solution, point), self.upper)

    def holds(self, arrays: Sequence[np.ndarray]) -> np.ndarray | bool:
        valid = _solution(self.kind, self.recipe).valid_range()
        values = dict(zip(self.parameters, arrays, strict=True))
        own = (c for c in valid.conditions if c.free_symbols <= values.keys())
        return not valid.sampled and reduce(
            np.logical_and, (compiled(c)(values) for c in own), True
        )

    def written(self, whole: bool) -> sp.Expr | None:
        return _written(self, whole)

    def _at(self, point: Point) -> tuple[PolynomialSolution, Sample]:
        """The solution that holds there, and the values that it still needs."""
        solution = _solution(self.kind, self.recipe)
        values = dict(zip(self.parameters, point, strict=True))
        # With steps in another order, the general conditions say nothing of the member.
        is_hopeless = not solution.form.ordering and _breaks(solution, values)
        special = None if is_hopeless else solution.special(values)
        if special:
            solution, values = special, {}
        if _breaks(solution, values) or (special and special.diverges):
            raise SymbuckleError("no member has these values")
        return solution, values

    def _scale_ratio(self, solution: PolynomialSolution, point: Point) -> sp.Expr:
        """Its scale over the general one. Other parameters cancel, so any values will do."""
        ratio = solution.form.scale / _solution(self.kind, self.recipe).form.scale
        ratio = ratio.xreplace(dict(zip(self.parameters, point, strict=True)))
        others = enumerate(by_name(ratio.free_symbols), 5)
        return abs(ratio.xreplace({symbol: sp.Rational(7, sp.prime(k)) for k, symbol in others}))


def _breaks(solution: PolynomialSolution, values: Sample) -> bool:
    return sp.false in (c.xreplace(values).doit() for c in _valid_member(solution).conditions)


@lru_cache(maxsize=4)
def _valid_member(solution: PolynomialSolution) -> ValidRange:
    return solution.valid_member()


@lru_cache(maxsize=4)
def _solution(kind: type[PolynomialSolution], recipe: Recipe) -> PolynomialSolution:
    return kind(recipe.characteristic())


@lru_cache(maxsize=8)
def _written(load: _Load, whole: bool) -> sp.Expr | None:
    solution = _solution(load.kind, load.recipe)
    if whole:
        return solution.written_load(sp.S.One, load.upper)
    characteristic = solution.characteristic
    if characteristic.is_lengthy or (characteristic.closed and characteristic.closed.is_long):
        return None

    @cache
    def nodes(expression: sp.Basic) -> int:
        return 1 + sum(map(nodes, expression.args))

    formula = solution.written_load(sp.S.One, load.upper)
    return formula if nodes(formula) <= _MOST_NODES_PRINTED else None
