"""The methods that iterate on a system, and give a polynomial in its eigenvalue."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import sympy as sp

from symbuckle import limits
from symbuckle.algebra.algebra import Algebra, Constant
from symbuckle.formula import Formula
from symbuckle.laws.pieces import Sample
from symbuckle.methods.method import Method
from symbuckle.methods.polynomial.characteristic import Characteristic
from symbuckle.methods.polynomial.iteration import Iteration
from symbuckle.methods.polynomial.radicals import root_formula
from symbuckle.methods.polynomial.solution import PolynomialSolution
from symbuckle.methods.polynomial.workload import Workload, workload
from symbuckle.notices import Notice
from symbuckle.problems.problem import Problem
from symbuckle.problems.unit_form import UnitForm, unit_form
from symbuckle.report.document import Section
from symbuckle.symbols import Names
from symbuckle.system.linear_system import STIFFEST_JUMP, EigenSystem


@dataclass(frozen=True)
class PolynomialMethod(Method):
    """A method whose `order`-th step gives a polynomial in the eigenvalue."""

    order: int

    def __new__(cls, *given: object, **named: object) -> Self:
        # The field alone cannot tell GeneralizedVIM() from GeneralizedVIM(3).
        method = super().__new__(cls)
        object.__setattr__(method, "has_default_order", not given and "order" not in named)
        return method

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "order", limits.whole_number("the order", self.order, limits.ORDER)
        )

    @abstractmethod
    def explain(self, iteration: Iteration) -> Iterator[Section]:
        """The steps from the equation to the polynomial, read from the finished iteration."""

    def solve(self, problem: Problem, hint: Sample) -> PolynomialSolution:
        return self.solution(Characteristic(problem, self, hint))

    def solution(self, characteristic: Characteristic) -> PolynomialSolution:
        return PolynomialSolution(characteristic)

    def form(self, problem: Problem, hint: Sample, nested: bool) -> UnitForm:
        return unit_form(problem, hint)

    def system(self, form: UnitForm, hint: Sample) -> EigenSystem:
        """The equations on which it iterates. Raises `UnsuitedError` for what it cannot take."""

        def is_soft(stiffness: sp.Expr) -> bool:
            value = sp.S(stiffness.xreplace(hint))
            return not (value.is_comparable and value > STIFFEST_JUMP)

        return form.problem.system(form).folded(is_soft)

    def iteration(self, system: EigenSystem, algebra: Algebra) -> Iteration:
        return Iteration(system, algebra)

    def coefficients(self, iteration: Iteration) -> Sequence[Constant | None]:
        """The polynomial, ascending in the eigenvalue. None is zero."""
        return iteration.determinant(self.order)

    def workload(self, system: EigenSystem) -> Workload:
        return workload(system, self.order)

    def is_exact(self, system: EigenSystem) -> bool:
        """Whether the first `order` coefficients stay the same at every higher order."""
        return False

    def formula(self, c: Sequence[sp.Symbol], names: Names) -> Formula | None:
        return root_formula(c, names)

    def notices(self, system: EigenSystem, values: Sample) -> list[Notice]:
        return []
