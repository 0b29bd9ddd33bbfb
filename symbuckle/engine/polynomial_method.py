"""The methods that iterate on a system, and give a polynomial in its eigenvalue."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import sympy as sp

from symbuckle import limits
from symbuckle.algebra.algebra import Algebra, Constant
from symbuckle.document import Section
from symbuckle.engine.characteristic import Characteristic
from symbuckle.engine.iteration import Iteration
from symbuckle.engine.method import Method
from symbuckle.engine.polynomial_solution import PolynomialSolution
from symbuckle.engine.workload import Workload, workload
from symbuckle.formulas.formula import Formula
from symbuckle.formulas.radicals import root_formula
from symbuckle.model.pieces import Sample
from symbuckle.model.problem import Problem
from symbuckle.model.system import STIFFEST_JUMP, EigenSystem
from symbuckle.model.unit_form import UnitForm, unit_form
from symbuckle.notices import Notice
from symbuckle.symbols import Names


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
