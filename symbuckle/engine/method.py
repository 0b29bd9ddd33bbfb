"""What a method has to provide."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import sympy as sp

from symbuckle import limits
from symbuckle.algebra.algebra import Algebra, Constant
from symbuckle.document import Section
from symbuckle.engine.iteration import Iteration
from symbuckle.formulas.formula import Formula
from symbuckle.formulas.radicals import root_formula
from symbuckle.model.at_values import Instance
from symbuckle.model.pieces import Sample
from symbuckle.model.problem import Problem
from symbuckle.model.system import System
from symbuckle.model.unit_form import Member, unit_form
from symbuckle.symbols import Names


@dataclass(frozen=True)
class Method:
    name: ClassVar[str]
    label: ClassVar[str]
    title: ClassVar[str]
    source: ClassVar[str]
    one_load_only: ClassVar[bool] = False

    def check(self, instance: Instance) -> None:
        """Raises `UnsuitedError` if the method cannot take the problem at these values."""

    def parameters(self, problem: Problem) -> tuple[sp.Symbol, ...]:
        """The problem's parameters, and any that the method adds."""
        return problem.parameters


@dataclass(frozen=True)
class PolynomialMethod(Method, ABC):
    """A method whose `order`-th step gives a polynomial in the load."""

    order: int

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "order", limits.whole_number("the order", self.order, limits.ORDER)
        )

    @abstractmethod
    def system(self, problem: Problem, member: Member) -> System:
        """The equations on which it iterates. Raises `UnsuitedError` for what it cannot take."""

    @abstractmethod
    def explain(self, iteration: Iteration) -> Iterator[Section]:
        """The steps from the equation to the polynomial, read from the finished iteration."""

    def member(self, problem: Problem, hint: Sample, nested: bool) -> Member:
        return unit_form(problem, hint)

    def iteration(self, system: System, algebra: Algebra) -> Iteration:
        return Iteration(system, algebra)

    def coefficients(self, iteration: Iteration) -> Sequence[Constant | None]:
        """The polynomial, ascending in the eigenvalue. None is zero."""
        return iteration.determinant(self.order)

    def is_exact(self, member: Member) -> bool:
        """Whether the first `order` coefficients stay the same at every higher order."""
        return False

    def formula(self, c: Sequence[sp.Symbol], names: Names) -> Formula | None:
        return root_formula(c, names)

    def warnings(self, system: System, values: Mapping[sp.Symbol, sp.Expr]) -> list[str]:
        return []

    def substituted(self, values: Mapping[sp.Symbol, sp.Expr]) -> Self:
        return self
