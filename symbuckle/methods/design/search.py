"""Finds the few columns of a matrix whose sum comes nearest to 1 in every row.

A row is a point, and a column is a term divided by a power of the true load there. So the
distance from 1 is a relative error.
"""

import itertools
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

Subset: TypeAlias = tuple[int, ...]

# A column nearer than this to the chosen ones (as a squared sine) would need huge constants.
_DEPENDENT = 1e-10


class SubsetSearch:
    """A beam search by least squares, which adds one column at a time and then tries swaps."""

    def __init__(self, columns: np.ndarray, width: int) -> None:
        self._columns = columns / np.linalg.norm(columns, axis=0)
        self._width = width
        self._overlaps: dict[int, np.ndarray] = {}
        self._beam: list[Subset] = [()]

    def grow(self) -> dict[Subset, float]:
        """The best subsets with one more column, and the root mean square of their errors."""
        found = self._extended(self._beam)
        tried = set(self._beam)
        for _ in range(4):
            leaders = _closest(found)[: self._width // 4]
            smaller = {
                rest for s in leaders for rest in itertools.combinations(s, len(s) - 1)
            } - tried
            tried |= smaller
            found |= self._extended(sorted(smaller))
        self._beam = _closest(found)[: self._width]
        return found

    def _extended(self, subsets: Iterable[Subset]) -> dict[Subset, float]:
        found = {}
        count = len(self._columns)
        for subset in subsets:
            residual, apart = np.ones(count), np.ones(self._columns.shape[1])
            if subset:
                basis, triangle = np.linalg.qr(self._columns[:, subset])
                residual -= basis @ basis.sum(axis=0)
                overlaps = np.array([self._overlap(index) for index in subset])
                apart -= ((np.linalg.pinv(triangle.T) @ overlaps) ** 2).sum(axis=0)
                apart[list(subset)] = 0
            gains = (residual @ self._columns) ** 2 / np.maximum(apart, _DEPENDENT)
            gains[apart < _DEPENDENT] = -1
            left = _coarse(np.sqrt(np.maximum(residual @ residual - gains, 0) / count))
            for index in np.argsort(left, kind="stable")[: 12 if subset else self._width]:
                if gains[index] >= 0:
                    found[tuple(sorted((*subset, int(index))))] = float(left[index])
        return found

    def _overlap(self, index: int) -> np.ndarray:
        if index not in self._overlaps:
            self._overlaps[index] = self._columns[:, index] @ self._columns
        return self._overlaps[index]


def _coarse(errors: np.ndarray) -> np.ndarray:
    """Many subsets span the same functions. Their order must not hang on a processor's rounding."""
    return np.exp(np.round(np.log(np.maximum(errors, 1e-8)), 3))


def _closest(found: dict[Subset, float]) -> list[Subset]:
    return sorted(found, key=lambda subset: (found[subset], subset))


def minimax(columns: np.ndarray) -> tuple[np.ndarray, float]:
    """The constants that make the largest error least, and that error."""
    from scipy.optimize import linprog

    # The program corrects the least-squares fit in an orthogonal basis, which keeps it well scaled.
    basis, triangle = np.linalg.qr(columns)
    weights = basis.sum(axis=0)
    residual = 1 - basis @ weights
    size = np.abs(residual).max()
    if size > 1e-12:
        ones = np.ones((len(basis), 1))
        solved = linprog(
            np.eye(len(weights) + 1)[-1],
            A_ub=np.block([[basis, -ones], [-basis, -ones]]),
            b_ub=np.concatenate([residual, -residual]) / size,
            bounds=(None, None),
        )
        if solved.success:
            weights = weights + size * solved.x[:-1]
    constants = np.linalg.solve(triangle, weights)
    return constants, float(np.abs(columns @ constants - 1).max())
