"""Whether values that the user did not give make a member that can exist."""

from symbuckle.derivation.rows import Point
from symbuckle.errors import SymbuckleError
from symbuckle.laws.pieces import Sample
from symbuckle.problems.problem import Problem
from symbuckle.problems.sweep import Case

_ROUGHLY = 1e-4


def is_sound(problem: Problem, values: Sample) -> bool:
    try:
        point = Point(problem, Case({}, values), 1, _ROUGHLY)
        return not problem.may_be_unstable or bool(point.references)
    except SymbuckleError:
        return False
