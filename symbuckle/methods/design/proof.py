"""Encloses a formula's error over a whole region, from enclosures of the load at nodes.

A column's load is the greatest P for which A - P B is not negative, where the strain energy A is
linear in the stiffnesses and the work B in the axial law. So on a cell:

- Below: mixing the corners' inequalities gives the load at least their interpolated value, less
  what the coefficients bend.
- Above: the centre is the midpoint of any point and its mirror image. The same mixing bounds the
  sum of the loads at those two by twice the centre's, and the mirror image has its lower bound.
- Along a parameter that moves a step, the load is only monotonic. It lies between its values on
  the cell's faces, and the two bounds above are taken on each face.

The bounds and the formula's interpolant are multilinear, so their ratios are extreme at corners.
docs/design-formulas.md has the inequalities.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import sympy as sp

from symbuckle.methods.design.coefficients import LOADING, RESISTING, Energy, as_box
from symbuckle.methods.design.intervals import Box, derivative, enclosure
from symbuckle.methods.design.region import Region, Remembered, lattice

# A lower and an upper bound on the load at each point, as two columns.
Enclose: TypeAlias = Callable[[np.ndarray], np.ndarray]

_ROUNDING = 1e-10
_NARROWEST = 2.0**-40
_CELLS_AT_ONCE = 1024
# By the number of parameters, into how many parts each range is cut at first.
_FIRST_PARTS = (1, 16, 4, 4)


@dataclass(frozen=True)
class Proof:
    """formula/true - 1 lies from `low` to `high`. The load was bounded at so many `nodes`.

    Unless it `is_complete`, the bounds at the nodes are only estimates, and it is no more than a
    thorough check.
    """

    low: float
    high: float
    nodes: int
    is_complete: bool


@dataclass(frozen=True)
class Provable:
    """What a proof needs of a column. `most_nodes` limits its work.

    `enclose` estimates bounds quickly. Given the points and those bounds, `confirm` proves them.
    """

    energy: Energy
    enclose: Enclose
    confirm: Callable[[np.ndarray, np.ndarray], bool]
    most_nodes: int


def prove(
    formula: sp.Expr, column: Provable, region: Region, slack: float, limits: tuple[float, float]
) -> Proof | None:
    """An enclosure within `slack` of the errors at the nodes, and within `limits` if they are.

    Where that takes too many nodes, the enclosure is wider. None if there is no finite one.
    """
    energy = column.energy
    monotonic = tuple(s for s in region.symbols if energy.is_monotonic(s, region))
    moving = tuple(s for s in region.symbols if energy.moves_an_edge(s))
    if not set(moving) <= set(monotonic):
        return None
    # Where a law vanishes, its relative change has no bound. The second attempt therefore takes
    # every monotonic parameter by the cells' faces.
    for by_faces in dict.fromkeys([moving, monotonic]):
        if proof := _Prover(formula, column, region, by_faces).run(slack, limits):
            return proof
    return None


class _Prover:
    """Cells are given by their lowest and highest corners, as fractions of each range."""

    def __init__(
        self, formula: sp.Expr, column: Provable, region: Region, by_faces: tuple[sp.Symbol, ...]
    ) -> None:
        self._formula, self._column, self._region = formula, column, region
        self._by_faces = by_faces
        self._smooth = np.array([s not in by_faces for s in region.symbols], dtype=bool)
        self._corners = lattice([(0, 1)] * region.dimension)
        self._nodes = Remembered(self._enclose)
        self._seen = [np.inf, -np.inf]  # The least and the greatest error at the nodes so far.

    def run(self, slack: float, limits: tuple[float, float]) -> Proof | None:
        parts = _FIRST_PARTS[self._region.dimension]
        low = lattice([np.arange(parts) / parts] * self._region.dimension)
        high = low + 1 / parts
        errors, axes = self._in_batches(low, high)
        while np.isfinite(self._seen).all():
            spare = (self._column.most_nodes - len(self._nodes.known)) // (1 + len(self._corners))
            excess = self._excess(errors, slack, limits)
            least, greatest = self._seen
            if (excess > 0).sum() > spare / 4 and limits[0] < least < greatest < limits[1]:
                # Too few nodes are left to reach the slack, so they go on meeting the limits.
                excess = self._excess(errors, np.inf, limits)
            chosen = np.argsort(-excess)[: max(0, min(spare, int((excess > 0).sum())))]
            if not len(chosen) or (high - low)[chosen, axes[chosen]].min() < _NARROWEST:
                break
            half = (high - low)[chosen] / 2 * np.eye(low.shape[1])[axes[chosen]]
            new = np.vstack([low[chosen], low[chosen] + half])
            new_high = np.vstack([high[chosen] - half, high[chosen]])
            halves = (new, new_high, *self._in_batches(new, new_high))
            low, high, errors, axes = (
                np.concatenate([np.delete(old, chosen, axis=0), added])
                for old, added in zip((low, high, errors, axes), halves, strict=True)
            )
        if not np.isfinite(errors).all():
            return None
        least, greatest = errors[:, 0].min() - _ROUNDING, errors[:, 1].max() + _ROUNDING
        known = self._nodes.known
        points, bounds = self._region.at(np.array(list(known))), np.array(list(known.values()))
        return Proof(
            float(least), float(greatest), len(known), self._column.confirm(points, bounds)
        )

    def _excess(self, errors: np.ndarray, slack: float, limits: tuple[float, float]) -> np.ndarray:
        """How far each cell's enclosure reaches beyond the goal."""
        least, greatest = self._seen
        floor = max(least - slack, limits[0] if limits[0] < least else -np.inf)
        ceiling = min(greatest + slack, limits[1] if limits[1] > greatest else np.inf)
        return np.maximum(floor - errors[:, 0], errors[:, 1] - ceiling) + 2 * _ROUNDING

    def _in_batches(self, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The enclosure of the error on each cell, and the axis along which to halve it."""
        starts = range(0, len(low), _CELLS_AT_ONCE)
        with np.errstate(all="ignore"):
            found = [self._cells(*(a[i : i + _CELLS_AT_ONCE] for a in (low, high))) for i in starts]
        return np.vstack([errors for errors, _ in found]), np.concatenate([a for _, a in found])

    def _cells(self, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Arrays here have the axes: corner, cell."""
        region, smooth = self._region, self._smooth
        corners = low + self._corners[:, None] * (high - low)
        centres = np.where(smooth, (low + high) / 2, corners)
        at_corner, at_centre = self._loads(np.array([corners, centres]))
        box = as_box(region, low, high)
        below, above, loss = self._load_bounds(box, at_corner[..., 0], at_centre[..., 1])

        fitted = region.values(self._formula, region.at(corners))
        bends = np.array([self._bend(box, s) for s in region.symbols]).reshape(-1, len(low))
        whole = enclosure(self._formula, box)
        least, greatest = np.full((2, len(low)), np.inf) * [[1], [-1]]
        for face in lattice([(0,) if s else (0, 1) for s in smooth]):
            on_face = self._index(np.where(smooth, self._corners, face))
            least = np.minimum(least, ((fitted - bends.sum(axis=0)) / above[on_face]).min(axis=0))
            ratios = (fitted + bends.sum(axis=0)) / below[on_face]
            greatest = np.maximum(greatest, ratios.max(axis=0))
        # Where the formula has no second derivative, as a root has none at 0, its range serves.
        least = np.fmax(least, whole.low / above.max(axis=0))
        greatest = np.fmin(greatest, whole.high / below.min(axis=0))
        sound = (below > 0).all(axis=0) & np.isfinite(above).all(axis=0) & (least > 0)
        sound &= np.isfinite(greatest)
        errors = np.where(sound, [least - 1, greatest - 1], [[-np.inf], [np.inf]]).T

        scores = np.abs(bends / fitted.min(axis=0))
        scores[smooth] += loss
        for axis in range(region.dimension):
            across = self._index(np.abs(self._corners - np.eye(region.dimension)[axis]))
            rise = np.abs(np.log(at_corner[..., 0] / at_corner[across, :, 0])).max(axis=0)
            scores[axis] += rise**2 / 8 if smooth[axis] else rise
        scores = np.where(np.isfinite(scores), scores, 1e6 * (high - low).T)
        return errors, scores.argmax(axis=0) if len(scores) else np.zeros(len(low), dtype=int)

    def _load_bounds(
        self, box: Box, lower: np.ndarray, centre: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The corner values of the load's two bounds, and what each smooth axis costs them."""
        symbols = [s for s in self._region.symbols if s not in self._by_faces]
        if not symbols:
            return lower, centre, np.zeros((0, lower.shape[1]))
        energy = self._column.energy
        resisting, loading = (energy.change(names, box, symbols) for names in (RESISTING, LOADING))
        # A preload is not scaled with the stiffnesses, so it shifts the bounds.
        preload, preload_bend = energy.preload(box, symbols)
        shift = np.where(resisting.bend > 0, preload * resisting.bend, 0) + preload_bend
        # Loads and axial laws are mixed together, and a mean of products is no product of means.
        coupling = loading.slope.sum(axis=0) / 4
        below = lower * (1 - np.trace(loading.bend)) - np.ptp(lower, axis=0) * coupling
        below = (below - np.trace(shift)) / (1 + np.trace(resisting.bend))

        mirrored = below[self._index(np.where(self._smooth, 1 - self._corners, self._corners))]
        raised = centre * (1 + resisting.bend.sum(axis=(0, 1))) + shift.sum(axis=(0, 1))
        half = (1 - loading.bend.sum(axis=(0, 1))) / 2
        above = np.maximum(
            *((raised - mirrored * (half + c)) / (half - c) for c in (coupling, -coupling))
        )
        bends = resisting.bend + loading.bend + shift / lower.min(axis=0)
        loss = 3 * bends.sum(axis=1) + loading.slope**2
        return below, np.where(half > coupling, above, np.inf), loss

    def _bend(self, box: Box, symbol: sp.Symbol) -> np.ndarray:
        """How far the formula can stray from its chord along one axis."""
        first = enclosure(derivative(self._formula, symbol), box).largest
        second = enclosure(derivative(self._formula, symbol, symbol), box).largest
        return (box[symbol].high - box[symbol].low) ** 2 / 8 * (second + 0 * first)

    def _index(self, corners: np.ndarray) -> np.ndarray:
        return (corners @ 2 ** np.arange(corners.shape[1])[::-1]).astype(int)

    def _loads(self, fractions: np.ndarray) -> np.ndarray:
        """The load's enclosure at each node. Neighbouring cells share their corners."""
        rows = fractions.reshape(int(np.prod(fractions.shape[:-1])), -1)
        return self._nodes(rows).reshape(*fractions.shape[:-1], 2)

    def _enclose(self, fractions: np.ndarray) -> np.ndarray:
        points = self._region.at(fractions)
        found = self._column.enclose(points)
        errors = self._region.values(self._formula, points)[:, None] / found - 1
        self._seen = [np.min(errors, initial=self._seen[0]), np.max(errors, initial=self._seen[1])]
        return found
