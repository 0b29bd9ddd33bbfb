"""The immutable result of a derivation, which the output formats read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from symbuckle import limits
from symbuckle.derivation import cautions
from symbuckle.derivation.choice import choose, named_method
from symbuckle.derivation.rows import Point, Row
from symbuckle.engine.characteristic import Characteristic
from symbuckle.engine.method import Method, PolynomialMethod
from symbuckle.engine.polynomial_solution import PolynomialSolution
from symbuckle.engine.solution import Estimate, FitSolution, Solution
from symbuckle.errors import SymbuckleError
from symbuckle.methods import Bessel
from symbuckle.model.problem import Problem
from symbuckle.model.sweep import Given, Sweep, sweep


@dataclass(frozen=True, eq=False)
class Result:
    solution: Solution
    parameters: tuple[sp.Symbol, ...]
    sweep: Sweep
    points: tuple[Point, ...]
    notes: tuple[str, ...]

    @property
    def problem(self) -> Problem:
        return self.solution.problem

    @property
    def method(self) -> Method:
        return self.solution.method

    @cached_property
    def estimates(self) -> tuple[Estimate, ...]:
        return tuple(
            self.solution.estimate(p.case.values, p.instance, p.modes) for p in self.points
        )

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        pairs = zip(self.points, self.estimates, strict=True)
        return tuple(point.row(estimate, self.sweep.load_factor) for point, estimate in pairs)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        doubts = cautions.about_rows(
            self.solution, self.points, self.estimates, self.sweep.load_factor
        )
        return (*cautions.about_problem(self.problem), *self.notes, *doubts)

    def numbers_only(self) -> "Result":
        """The same rows by quadrature, which is quicker where no formula is wanted."""
        if not isinstance(self.solution, PolynomialSolution):
            return self
        return replace(self, solution=self.solution.quick(self.solution.method.order))

    def with_method(self, method: Method) -> "Result":
        """The same problem and values, whose references need not be found again."""
        return replace(self, solution=solution_of(self.problem, method, self.points), notes=())


def solve(
    problem: Problem,
    method: Method | str | None,
    at: Given | Sequence[Given] | None = None,
    modes: int = 1,
    order: int | None = None,
    tolerance: float | None = None,
    unit: str | None = None,
) -> Result:
    """`order` is for a method that is given by name, or not at all."""
    if not isinstance(problem, Problem):
        raise SymbuckleError("the problem must be a Column or a Beam, as in Column('1 - a*x')")
    if isinstance(method, str):
        method = named_method(method, order=order)
    if method is not None and not isinstance(method, Method):
        raise SymbuckleError(
            "the method must be a name or an object, as in GeneralizedVIM(order=3)"
        )
    modes = limits.whole_number("modes", modes, limits.MODES)
    parameters = method.parameters(problem) if method else problem.parameters
    cases = sweep(problem, parameters, at, unit)
    points = tuple(Point(problem, case, modes) for case in cases.cases)
    if problem.laws.get("preload"):
        for point in points:
            point.reference  # noqa: B018  It refuses a preload that buckles the member by itself.
    method, notes = choose(problem, method, points, order, tolerance)
    return Result(solution_of(problem, method, points), parameters, cases, points, tuple(notes))


def solution_of(problem: Problem, method: Method, points: Sequence[Point]) -> Solution:
    solution: Solution
    if isinstance(method, Bessel):
        solution = FitSolution(problem, method)
    else:
        assert isinstance(method, PolynomialMethod)
        solution = PolynomialSolution(
            Characteristic(problem, method, points[0].case.values if points else {})
        )
    for point in points:
        point.check(method)
    return solution
