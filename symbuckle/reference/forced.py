"""The solution of one equation with free terms, by the collocation that finds eigenvalues."""

import numpy as np

from symbuckle.reference.boundary_problem import BoundaryProblem, Element, elements_of
from symbuckle.reference.collocation import LEVELS, Discrete
from symbuckle.reference.response import Diagram, Response, points_between

_MOST_UNKNOWNS = 1500


def solved(problem: BoundaryProblem, level: float, aim: float) -> Response | None:
    """The free terms are those in the eigenvalue, at that `level` and with 1 for the unknown.

    None where the solution is not unique.
    """
    best, before = None, np.inf
    for points, widest, decades in LEVELS:
        elements = list(elements_of(problem, widest, decades))
        if best and len(elements) * (points + problem.orders[0]) > _MOST_UNKNOWNS:
            break
        with np.errstate(all="ignore"):
            curve = _Loaded(problem, elements, points).solution(level, any(problem.singular))
        if curve is None:
            return None
        size, x = abs(curve.peak()[1]), curve.x
        change = abs(size - before) / (size or 1)
        found = Response((size,), change, x, curve(x)[None], points, curves={"deflection": curve})
        best, before = min(best or found, found, key=lambda each: each.change), size
        if change < aim:
            break
    return best


class _Loaded(Discrete):
    def __init__(self, problem: BoundaryProblem, elements: list[Element], points: int) -> None:
        self._lay_out(problem, elements, points)

    def solution(self, level: float, is_graded: bool) -> Diagram | None:
        """A mesh that is graded towards a singular end is ill-conditioned in any case."""
        fixed, marked = self._matrices / abs(self._matrices[0]).max(axis=1)[:, None]
        try:
            if not is_graded and np.linalg.cond(fixed / abs(fixed).max(axis=0)) > 1e13:
                return None
            vector = np.linalg.solve(fixed, -level * marked[:, :: self._firsts[-1]].sum(axis=1))
        except np.linalg.LinAlgError:
            return None
        edges = np.array([*(element.start for element in self._elements), 1.0])
        return Diagram(edges, self._curves(vector, points_between(edges, self._firsts[-1])))
