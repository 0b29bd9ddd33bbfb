"""Finds the lowest order of a method that meets a tolerance."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symbuckle.derivation.cautions import worst_error
from symbuckle.derivation.rows import Point
from symbuckle.engine.characteristic import Characteristic
from symbuckle.engine.polynomial_method import PolynomialMethod
from symbuckle.engine.polynomial_solution import DIVERGENT
from symbuckle.model.problem import Problem

# Errors swing at low orders, so each is tried. Later they fall steadily, and strides will do.
_BY_QUADRATURE = (*range(1, 13), 15, 18, 22, 26, 32)
# Doubles cannot resolve high modes or a stiff foundation, but a closed form can.
_IN_CLOSED_FORM = (8, 16, 26, 40, 60)


@dataclass(frozen=True, order=True)
class Score:
    """Lower is better: first the loads that are missing, then the greatest relative error."""

    missing: int
    error: float

    def meets(self, tolerance: float) -> bool:
        return not self.missing and self.error < tolerance


def search(
    problem: Problem,
    method: PolynomialMethod,
    points: Sequence[Point],
    tolerance: float,
    orders: range,
) -> tuple[PolynomialMethod, Score]:
    """The first of the orders that is within the tolerance at every point, or else the best."""
    for point in points:
        point.check(method)
    judge = _Judge(Characteristic(problem, method, points[0].case.values), points, tolerance)
    for candidates, quick in ((_BY_QUADRATURE, True), (_IN_CLOSED_FORM, False)):
        failed = orders.start - 1
        for order in (order for order in candidates if order in orders):
            score = judge.score(order, quick)
            if score is None:
                break
            if score.meets(tolerance):
                between = range(failed + 1, order)
                order = between.start + bisect_left(
                    between, True, key=lambda k: judge.passes(k, quick)
                )
                if not quick or judge.confirms(order):
                    return replace(method, order=order), judge.scores[order]
                break
            if judge.has_settled:
                return judge.best(method)
            failed = order
    return judge.best(method)


class _Judge:
    def __init__(self, base: Characteristic, points: Sequence[Point], tolerance: float) -> None:
        self._base, self._tolerance = base, tolerance
        self._modes = 1 if base.method.one_load_only else points[0].modes
        self._queue = [point for point in points if point.references] or list(points)
        self._history: list[float] = []
        self.scores: dict[int, Score] = {}

    def score(self, order: int, quick: bool) -> Score | None:
        """None where the integrals do not settle, or have no closed form."""
        solution = self._base.method.solution(self._base.at_order(order), quick)
        if not quick and not solution.is_closed:
            return None
        worst = Score(0, 0.0)
        for index, point in enumerate(self._queue):
            estimate = solution.estimate(point.case.values, point.at, self._modes)
            if DIVERGENT in estimate.notices:
                return None
            found = min(len(estimate.loads), len(point.references))
            error = worst_error(point, estimate, found) if found else math.inf
            worst = max(worst, Score(self._modes - found, error))
            if not worst.meets(self._tolerance):
                self._queue.insert(0, self._queue.pop(index))  # The likeliest to fail again.
                break
        self.scores[order] = worst
        self._history.append(worst.error)
        return worst

    def passes(self, order: int, quick: bool) -> bool:
        score = self.score(order, quick)
        return score is not None and score.meets(self._tolerance)

    def confirms(self, order: int) -> bool:
        """Where rounding could have flattered an order, its closed form decides."""
        if self._modes == 1 and self._tolerance > 1e-8:
            return True
        score = self.score(order, quick=False)
        return score is None or score.meets(self._tolerance)

    @property
    def has_settled(self) -> bool:
        """Whether the method has converged to another number, as one on a cut series does."""
        last = self._history[-3:]
        complete = not any(score.missing for score in list(self.scores.values())[-3:])
        return complete and len(last) == 3 and max(last) - min(last) < 1e-3 * self._tolerance

    def best(self, method: PolynomialMethod) -> tuple[PolynomialMethod, Score]:
        if not self.scores:
            return method, Score(self._modes, math.inf)
        least = min(self.scores.values())
        near = replace(least, error=1.1 * least.error)
        order = min(order for order, score in self.scores.items() if score <= near)
        return replace(method, order=order), self.scores[order]
