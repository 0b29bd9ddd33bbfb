"""The differential transform: the shape's Taylor coefficients W(k), one after another.

A term a(x) w^(j) becomes the sum over l of A(l) (k - l + j)!/(k - l)! W(k - l + j). Each piece has
its own series, about its start.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import starmap
from math import factorial, perm

import sympy as sp

from symbuckle.algebra.algebra import Algebra, C, F, Graded, NotClosedError
from symbuckle.algebra.taylor import taylor
from symbuckle.errors import UnsuitedError
from symbuckle.laws.pieces import Sample
from symbuckle.methods.polynomial import classical
from symbuckle.methods.polynomial.iteration import Iteration, Term, times, total
from symbuckle.methods.polynomial.method import PolynomialMethod
from symbuckle.methods.polynomial.solution import PolynomialSolution
from symbuckle.methods.polynomial.system import IteratedSystem
from symbuckle.methods.polynomial.workload import Workload
from symbuckle.notices import Notice
from symbuckle.problems.problem import Problem
from symbuckle.problems.unit_form import UnitForm
from symbuckle.symbols import EIGENVALUE, X
from symbuckle.system.entries import ONE
from symbuckle.system.reduction import HigherEquation

# The coefficient of each (function, order of its derivative, power of the eigenvalue).
Equation = Mapping[tuple[int, int, int], sp.Expr]


@dataclass(frozen=True, kw_only=True)
class SeriesSystem(IteratedSystem):
    """On each piece, each function has an equation of its order, with no law divided out."""

    orders: tuple[int, ...]
    equations: tuple[tuple[Equation, ...], ...]

    def laws(self, piece: int) -> list[sp.Expr]:
        return [X]  # Nothing is integrated, and a shape is a polynomial.


@dataclass(frozen=True)
class DTM(PolynomialMethod):
    """The polynomial that the conditions make of the Taylor series through x**`order`."""

    name = "dtm"
    label = "DTM"
    title = "the differential transform"
    source = ""

    order: int = 24

    def solve(self, problem: Problem, sample_values: Sample) -> PolynomialSolution:
        found = super().solve(problem, sample_values)
        is_short = self.order < 3 * len(found.characteristic.system.labels)
        if is_short and (closed := found.characteristic.closed) and not any(closed.c):
            raise UnsuitedError(f"the series through x^{self.order} is too short; raise the order")
        return found

    def system(self, problem: Problem, form: UnitForm, sample_values: Sample) -> SeriesSystem:
        natural = super().system(problem, form, sample_values)
        reduced = classical.reductions(self.name, natural, problem, form, is_cut=False)
        orders = tuple(equation.order for equation in reduced[0].equations)
        places = _places(orders)

        def multiplied(function: int, given: HigherEquation) -> Equation:
            is_negative = given.leading.xreplace({X: 0}).could_extract_minus_sign()
            leading = -given.leading if is_negative else given.leading
            terms = given.operator.items()
            rest = {(*places[j], power): sp.powsimp(law * leading) for (j, power), law in terms}
            return {(function, given.order, 0): leading, **rest}

        equations = tuple(tuple(starmap(multiplied, enumerate(r.equations))) for r in reduced)
        uncut = tuple(
            law.xreplace({X: piece.start + (piece.end - piece.start) * X})
            for piece, each in zip(form.pieces, reduced, strict=True)
            for equation in each.equations
            for law in equation.operator.values()
        )
        plain = classical.in_derivatives(natural, reduced, lambda _: -ONE, None)
        return SeriesSystem.of(
            plain, orders=orders, equations=equations, uncut=uncut, may_cancel=True
        )

    def iteration(self, system: IteratedSystem, algebra: Algebra[C, F]) -> "Transforms[C, F]":
        assert isinstance(system, SeriesSystem)
        return Transforms(system, algebra)

    def coefficients(self, iteration: Iteration[C, F]) -> Sequence[C | None]:
        """Among the orders of a figure, one that is too short has no root."""
        found = super().coefficients(iteration)
        return found if any(found) else [iteration.algebra.constant(ONE)]

    def workload(self, system: IteratedSystem) -> Workload:
        steps = len(system.layout.starts) * len(system.pieces) * self.order**2
        return Workload(steps, super().workload(system).products // 4)

    def notices(self, system: IteratedSystem, values: Sample) -> list[Notice]:
        if all(classical.is_analytic_on_the_unit_disc(law, values) for law in system.uncut):
            return []
        text = (
            "a coefficient is singular within a length of the start, in the complex plane, so the "
            "series may diverge whatever its order; use the method gvim"
        )
        return [Notice("divergent-series", text)]


class Transforms(Iteration[C, F]):
    """Iterate k is the series through x**k."""

    system: SeriesSystem
    may_pack = False

    def __init__(self, system: SeriesSystem, algebra: Algebra[C, F]) -> None:
        super().__init__(system.without_slopes(), algebra)
        self.system = system
        self._series: dict[tuple[int, int], Series] = {}

    def terms_through(self, start: int, order: int) -> Sequence["Series"]:
        if (start, order) not in self._series:
            self._series[start, order] = Series(self, start, order)
        return [self._series[start, order]]

    def times(self, factor: sp.Expr | int, graded: Graded) -> Graded:
        return times({0: self.algebra.constant(sp.S(factor))}, graded) if factor != 1 else graded


class Series(Term):
    """What comes of one start, through the power `last`."""

    _iteration: Transforms

    def __init__(self, transforms: Transforms, start: int, last: int) -> None:
        piece, state = transforms.starts[start]
        super().__init__(transforms, {piece: state}, None, piece)
        self._last = last
        self._known: dict[int, list[list[Graded]]] = {}

    def coefficients(self, piece: int) -> list[list[Graded]]:
        """W(0) to W(last) of each function."""
        if piece not in self._known:
            self._known[piece] = self._solved(piece)
        return self._known[piece]

    def function(self, piece: int, row: int) -> Graded:
        """The shape, which is row 0."""
        algebra, start = self._iteration.algebra, self._iteration.system.pieces[piece].start
        return total(
            {n: algebra.integral(None, piece, c) * algebra.function((X - start) ** k, piece)}
            for k, coefficient in enumerate(self.coefficients(piece)[0])
            for n, c in coefficient.items()
        )

    def _solved(self, piece: int) -> list[list[Graded]]:
        work, orders = self._iteration, self._iteration.system.orders
        found: list[list[Graded]] = [[] for _ in orders]
        for row, (function, count) in enumerate(_places(orders)):
            initial = self.entering(piece, row) if piece >= self._first_piece else {}
            found[function].append(work.times(ONE / factorial(count), initial))

        @cache
        def derivative(function: int, count: int, k: int) -> Graded:
            return work.times(perm(k + count, count), found[function][k + count])

        start = work.system.pieces[piece].start
        transformed = [
            {place: work.graded(a, None) for place, a in transform(e, start, self._last).items()}
            for e in work.system.equations[piece]
        ]
        for k in range(self._last + 1 - min(orders)):
            for own, (order, terms) in enumerate(zip(orders, transformed, strict=True)):
                rest = total(
                    times(factor, derivative(function, count, k - shift))
                    for (function, count, shift), factor in terms.items()
                    if shift <= k and (function, count, shift) != (own, order, 0)
                )
                divisor = work.times(-perm(k + order, order), terms[own, order, 0])[0]
                found[own].append({n: work.algebra.kept(c / divisor) for n, c in rest.items()})
        return [series[: self._last + 1] for series in found]

    def value(self, piece: int, row: int, at: sp.Expr) -> Graded:
        system = self._iteration.system
        (function, count), width = _places(system.orders)[row], at - system.pieces[piece].start
        terms = enumerate(self.coefficients(piece)[function])
        return total(
            self._iteration.times(perm(k, count) * width ** (k - count), w)
            for k, w in terms
            if k >= count
        )


def _places(orders: Sequence[int]) -> list[tuple[int, int]]:
    """The function and the order of the derivative that each state is."""
    return [(function, count) for function, order in enumerate(orders) for count in range(order)]


def transform(equation: Equation, start: sp.Expr, last: int) -> dict[tuple[int, int, int], sp.Expr]:
    """A(l) through l = `last`, for each (function, order of its derivative, l)."""
    found: dict[tuple[int, int, int], sp.Expr] = {}
    for (function, count, power), law in equation.items():
        for term in sp.Add.make_args(_taylor(law.xreplace({X: X + start}), last + 1)):
            factor, degree = term.as_coeff_exponent(X)
            place = function, count, int(degree)
            found[place] = found.get(place, 0) + factor * EIGENVALUE**power
    return found


@lru_cache(maxsize=256)
def _taylor(law: sp.Expr, terms: int) -> sp.Expr:
    try:
        return taylor([law], terms)[0]
    except NotClosedError:
        raise UnsuitedError(
            "the coefficients have no Taylor series at the start, or one too large to write; "
            "use the method gvim"
        ) from None
