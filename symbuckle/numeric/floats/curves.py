"""A function on 0 <= x <= 1 that is known at the Gauss nodes of some panels."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from symbuckle.numeric.floats.quadrature import gauss_rule


class Curve:
    """`values` has a row for each panel. The function may jump at the `edges` between them."""

    def __init__(self, edges: np.ndarray, values: np.ndarray) -> None:
        self.edges, count = edges, values.shape[1]
        nodes = 2 * gauss_rule(count)[0] - 1
        self.series = np.linalg.solve(legendre.legvander(nodes, count - 1), values.T)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """At a jump it has the value beyond."""
        wide = np.flatnonzero(np.diff(self.edges) > 0)
        panel = wide[np.clip(np.searchsorted(self.edges[wide], x, "right") - 1, 0, None)]
        local = 2 * (x - self.edges[panel]) / np.diff(self.edges)[panel] - 1
        return legendre.legval(local, self.series[:, panel], tensor=False)

    def peak(self) -> tuple[float, float]:
        """The place and the value of greatest size. Of several that are equal, the first."""
        if not np.isfinite(self.series).all():
            return np.nan, np.nan
        sizes = abs(legendre.legval(np.linspace(-1, 1, 17), self.series)).max(axis=1)
        places, values = [], []
        for panel in np.flatnonzero(sizes >= 0.98 * sizes.max()):
            series, (start, end) = self.series[:, panel], self.edges[panel : panel + 2]
            slope = legendre.legtrim(legendre.legder(series), 1e-13 * sizes.max())
            turns = legendre.legroots(slope).real
            local = np.sort([-1, *turns[abs(turns) < 1], 1])
            places += list(start + (end - start) * (local + 1) / 2)
            values += list(legendre.legval(local, series))
        first = np.argmax(np.abs(values) >= (1 - 1e-11) * np.abs(values).max())
        return float(places[first]), float(values[first])


def nodes_between(edges: np.ndarray, count: int) -> np.ndarray:
    return edges[:-1, None] + np.diff(edges)[:, None] * gauss_rule(count)[0]


def resolved_curves(
    functions: Callable[[np.ndarray], np.ndarray], edges: np.ndarray
) -> list[Curve]:
    """Functions that are smooth between the edges. Panels are halved where they are rough."""
    for _ in range(8):
        curves = [Curve(edges, values) for values in functions(nodes_between(edges, 16))]
        tails = [abs(c.series[-2:]).max(axis=0) > 1e-10 * abs(c.series).max() for c in curves]
        if not (rough := np.any(tails, axis=0)).any():
            break
        edges = np.union1d(edges, (edges[:-1] + np.diff(edges) / 2)[rough])
    return curves
