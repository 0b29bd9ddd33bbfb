"""Nested integrals by Gauss quadrature, on panels that are refined until the result settles."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np


@cache
def gauss_rule(count: int = 20) -> tuple[np.ndarray, np.ndarray]:
    """Nodes on [0, 1], and the matrix from values at them to: the integral up to each node,
    the whole integral, and the last two Legendre coefficients."""
    legendre = np.polynomial.legendre
    nodes, weights = legendre.leggauss(count)
    to_series = np.linalg.inv(legendre.legvander(nodes, count - 1))
    running = legendre.legvander(nodes, count) @ legendre.legint(to_series, lbnd=-1)
    return (nodes + 1) / 2, np.vstack([running / 2, weights / 2, to_series[-2:]])


class Grid:
    """Panels on [0, 1]. Arrays on it have the axes: panel, node, parameter value.

    `x` is the distance from 0 and `rest` the distance from 1. Both are kept, so that a stiffness
    that vanishes at either end loses no digits there.
    """

    def __init__(self, panels: np.ndarray) -> None:
        self.panels = panels
        before, after, self.width = panels.T[:, :, None, None]
        nodes = gauss_rule()[0][:, None]
        self.x = before + self.width * nodes
        self.rest = after + self.width * (1 - nodes)
        self.rough = np.zeros(len(panels), dtype=bool)

    def number(self, value: Any) -> Any:
        """A law's values or a constant, in the arithmetic of this grid."""
        return np.asarray(value, dtype=float)

    def integral(self, integrand: Any, length: Any = 1.0, initial: Any = 0.0) -> tuple[Any, Any]:
        """The running integral over a piece of this length, and its value at the piece's end."""
        values = integrand * (length * self.width) + 0 * self.x
        if len(self.panels) > 30:
            # A law that rounds to zero within 1e-14 of an end adds nothing there.
            values[~np.isfinite(values) & (self.x * self.rest < 1e-14)] = 0
        parts = gauss_rule()[1] @ values
        whole, tail = parts[:, -3], np.abs(parts[:, -2:]).max(axis=1)
        # Numbers that are about to underflow look rough, and no finer panel would mend that.
        size = np.abs(parts[:, :-2]).max(axis=1).sum(axis=0) + 1e-290
        self.rough |= (tail > 1e-12 * size).any(axis=1)
        ends = initial + np.cumsum(np.concatenate([0 * whole[:1], whole]), axis=0)
        return ends[:-1, None] + parts[:, :-3], ends[-1]

    def refined(self) -> "Grid":
        """Halves rough panels, and grades those at an end ever more finely towards it."""
        panels = []
        for (before, after, width), rough in zip(self.panels, self.rough, strict=True):
            if not rough or width < 1e-45:
                panels.append((before, after, width))
            elif (before == 0) == (after == 0):
                panels += [(before, after + width / 2, width / 2)]
                panels += [(before + width / 2, after, width / 2)]
            else:
                edges = width * 0.5 ** np.arange(max(1, int(-np.log2(width) / 2)), -1, -1)
                near = [(0.0, 1 - edges[0], edges[0])] + [(e, 1 - 2 * e, e) for e in edges[:-1]]
                panels += near if before == 0 else [(b, a, w) for a, b, w in reversed(near)]
        return Grid(np.array(panels))


def first_grid(panels: int, marks: Sequence[float]) -> Grid:
    """Even panels, and ever finer ones towards each mark."""
    closing = np.outer([-1, 1], 0.25 ** np.arange(1, 15)).ravel()
    edges = np.concatenate([np.linspace(0, 1, panels + 1), *(mark + closing for mark in marks)])
    edges = np.unique(edges[(edges >= 0) & (edges <= 1)])
    return Grid(np.stack([edges[:-1], 1 - edges[1:], np.diff(edges)], axis=1))


def integrate(
    coefficients: Callable[..., Sequence[Any]],
    values: Sequence[np.ndarray],
    panels: int,
    marks: Sequence[Any] = (),
    most_panels: int = 4096,
) -> np.ndarray:
    """`coefficients(grid, *values)`, a row for each, or NaN where the integrals do not settle.

    `marks` are positions, for each value, at which a law may be too narrow for nodes to meet it.
    """
    count = len(values[0]) if values else 1
    marks = [np.broadcast_to(mark, count) for mark in marks]
    grid = first_grid(panels, [mark[0] for mark in marks])
    history: list[np.ndarray] = []
    for _ in range(60):
        if count > 1 and (count * len(grid.panels) > 2048 or any(map(np.ptp, marks))):
            halves = [
                integrate(coefficients, [v[half] for v in values], panels, [m[half] for m in marks])
                for half in (slice(count // 2), slice(count // 2, None))
            ]
            return np.hstack(halves)
        result = np.array([c + np.zeros(count) for c in coefficients(grid, *values)])
        if not grid.rough.any():
            return result
        history = [*history[-2:], result]
        change = (np.ptp(history, axis=0) / np.maximum(np.abs(result), 1e-300)).max(axis=0)
        finer = grid.refined()
        if len(history) == 3 and not (change > 1e-12).any():
            return result
        if not len(grid.panels) < len(finer.panels) <= min(most_panels, 4096):
            break
        grid = finer
    change = (np.ptp(history[-2:], axis=0) / np.maximum(np.abs(result), 1e-300)).max(axis=0)
    return np.where(change < 1e-9, result, np.nan)
