"""The solvers of the problems whose value is no eigenvalue, one to a file."""

from importlib import import_module

from symbuckle.derivation.solvers.solver import Solver
from symbuckle.problems.problem import Problem


def solver_of(problem: Problem) -> Solver | None:
    """The solver "response" is the class `ResponseSolver` in response.py."""
    if not (name := problem.solver):
        return None
    return getattr(import_module(f"{__name__}.{name}"), f"{name.capitalize()}Solver")()
