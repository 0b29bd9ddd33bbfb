"""The methods that iterate on a system, and give a polynomial in its eigenvalue."""

from dataclasses import dataclass

from symbuckle.laws.pieces import Sample
from symbuckle.methods.polynomial.characteristic import Characteristic
from symbuckle.methods.polynomial.recurrence import Recurrence
from symbuckle.methods.polynomial.solution import PolynomialSolution
from symbuckle.problems.problem import Problem


@dataclass(frozen=True)
class PolynomialMethod(Recurrence):
    def solve(self, problem: Problem, sample_values: Sample) -> PolynomialSolution:
        return self.solution(Characteristic(problem, self, sample_values))

    def solution(self, characteristic: Characteristic) -> PolynomialSolution:
        return PolynomialSolution(characteristic)
