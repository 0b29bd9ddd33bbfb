"""Spectral elements, small wherever a law is rough."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.polynomial import legendre

_PROBE_DEGREE = 12
_MOST_ELEMENTS = 130
_MANY_BREAKS = 20  # From here on the elements are short, and need fewer nodes.
_MOST_UNGATHERED = 60  # With more breaks than this, the elements are gathered into cells.
_CELLS = 10
_SHORT = 0.05  # Of the length.
_MOST_FOCI = 4


class Laws(Protocol):
    """A member in numbers. Positions are fractions of its length."""

    length: float
    breaks: tuple[float, ...]  # Its ends, and where a law steps or something is attached.
    attachments: tuple  # Each has a `position`, at which a force may jump.
    landmarks: tuple[float, ...]  # The centres of narrow notches and bumps.
    varying: tuple[str, ...]
    stiffnesses: tuple[str, ...]  # The laws whose reciprocals are integrated.

    def law(self, name: str, x: np.ndarray, rest: np.ndarray | None = None) -> np.ndarray: ...


class Focus(NamedTuple):
    """A place at which a shape may be confined to about this width, however smooth the laws are."""

    position: float
    width: float


@dataclass(frozen=True)
class Mesh:
    """Gauss nodes, the same number on each element.

    On a mesh with the many elements of a table, they are gathered into `cells`. A stress is
    smooth however rough the stiffness is, so a polynomial of `degree` on each cell will do.
    """

    x: np.ndarray
    rest: np.ndarray
    weights: np.ndarray
    widths: np.ndarray
    cells: tuple[slice, ...] = ()
    degree: int = 0

    @property
    def nodes(self) -> int:
        return len(self.x) // len(self.widths)

    @property
    def is_too_large(self) -> bool:
        """Whether a table's mesh would take minutes."""
        unknowns = sum(min(cell.stop - cell.start, self.degree + 1) for cell in self.cells)
        return unknowns > 700 or len(self.x) > 12_000

    def integrated(self, values: np.ndarray) -> np.ndarray:
        """The integral of each column of values, from 0 up to each node."""
        _, weights, _, inner = gauss(self.nodes)
        scaled = values.reshape(len(self.widths), len(weights), -1) * self.widths[:, None, None]
        result = inner @ scaled
        result[1:] += np.cumsum(weights @ scaled[:-1], axis=0)[:, None]
        return result.reshape(values.shape)


def mesh(laws: Laws, nodes: int, widest: float, depth: int, cuts: Iterable[float] = ()) -> Mesh:
    """Elements of `nodes` nodes, halved at most `depth` times from the width `widest`."""
    breaks = np.unique([*laws.breaks, *_around_landmarks(laws), *cuts])
    edges = np.concatenate(
        [
            np.linspace(low, high, int(np.ceil((high - low) / widest)), endpoint=False)
            for low, high in itertools.pairwise(breaks)
        ]
        + [[1.0]]
    )
    # Each row is an element's distance from 0, its distance from 1, and its width.
    elements = np.stack([edges[:-1], 1 - edges[1:], np.diff(edges)], axis=1)
    steps = len(laws.breaks) - len(laws.attachments)
    is_tabulated = steps > _MANY_BREAKS
    most = _MOST_ELEMENTS + len(breaks) * is_tabulated
    rough = np.ones(len(elements), dtype=bool)
    for level in range(depth):
        rough[rough] = _rough(laws, elements[rough])
        if not rough.any() or len(elements) + rough.sum() > most:
            break
        elements = _divided(elements, rough, 0.25 if level > 1 else 0.5)
        rough = np.repeat(rough, 1 + rough)
    if is_tabulated:  # Its elements are short already, so a deeper level raises their degree.
        nodes = round((3 if steps > _MOST_UNGATHERED else 4) * np.log2(depth))
    points, weights, *_ = gauss(nodes)
    x, rest = _positions(elements, points)
    widths = elements[:, 2]
    all_weights = np.outer(widths, weights).ravel()
    cells = _cells(laws, elements, nodes) if steps > _MOST_UNGATHERED else ()
    return Mesh(x.ravel(), rest.ravel(), all_weights, widths, cells, 2 * nodes)


def short_stretches(
    force: Callable[[np.ndarray], np.ndarray], marks: Iterable[float]
) -> list[Focus]:
    """The short stretches on which a force is positive, if it is negative elsewhere.

    Only those are kept that are likeliest to buckle first: the longest, under the greatest force.
    """
    near = np.geomspace(1e-9, 2e-3, 50)
    x = np.union1d(np.linspace(0, 1, 513), np.add.outer([0, 1, *marks], [*near, *-near]))
    x = x[(x > 0) & (x < 1)]
    values = force(x)
    if not (values < -1e-13 * abs(values).max()).any():
        return []
    edges, found = np.concatenate([[0], (x[1:] + x[:-1]) / 2, [1]]), []
    for first, last in np.flatnonzero(np.diff([False, *(values > 0), False])).reshape(-1, 2):
        low, high = edges[first], edges[last]
        centre = 0 if low == 0 else 1 if high == 1 else (low + high) / 2
        if high - low < _SHORT:
            found.append((values[first:last].max() * (high - low) ** 2, Focus(centre, high - low)))
    return [focus for _, focus in sorted(found, reverse=True)[:_MOST_FOCI]]


def closing_in(places: Iterable[float], narrowest: float) -> np.ndarray:
    """Cuts at each place, and ever closer to it from both sides."""
    distances = 0.25 ** np.arange(1, 1 - np.log2(narrowest) / 2)
    cuts = np.add.outer(list(places), [0, *distances, *-distances]).ravel()
    return cuts[(cuts > 1e-15) & (cuts < 1 - 1e-15)]


def _cells(laws: Laws, elements: np.ndarray, nodes: int) -> tuple[slice, ...]:
    """The nodes of each cell. A cell ends at each attachment, and is short, with few elements."""
    starts, widths = elements[:, 0], elements[:, 2]
    edges = {0, len(elements), *range(0, len(elements), -(-len(elements) // _CELLS))}
    edges |= set(np.searchsorted(starts + widths / 2, [a.position for a in laws.attachments]))
    edges |= set(np.searchsorted(starts, np.arange(_CELLS) / _CELLS))
    return tuple(slice(a * nodes, b * nodes) for a, b in itertools.pairwise(sorted(edges)))


def _around_landmarks(laws: Laws) -> Iterator[float]:
    """Edges that close in on each notch or bump, down to its own width."""
    for centre in laws.landmarks:
        edges = centre + np.outer([-1, 1], 0.25 ** np.arange(2, 15)).ravel()
        edges = edges[(edges > 0) & (edges < 1)]
        for name in laws.varying:
            middle, *beside = laws.law(name, np.array([centre, *edges]))
            yield from edges[np.abs(beside - middle) > 0.02 * abs(middle)]


def _positions(elements: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    before, after, width = elements.T[:, :, None]
    return before + width * points, after + width * (1 - points)


def _rough(laws: Laws, elements: np.ndarray) -> np.ndarray:
    """Whether a law strays from the polynomial that fits it best on each element."""
    points, misfit = _misfit_matrix()
    x, rest = _positions(elements, points)
    rough = np.zeros(len(elements), dtype=bool)
    for name in laws.varying:
        values = laws.law(name, x, rest)
        with np.errstate(all="ignore"):
            values = 1 / values if name in laws.stiffnesses else values
            rough |= np.abs(values @ misfit).max(axis=1) > 2e-5 * np.abs(values).max(axis=1)
    distance = np.minimum(elements[:, 0], elements[:, 1])
    return rough & ((distance == 0) | (elements[:, 2] > 1e-12 * distance))


def _divided(elements: np.ndarray, rough: np.ndarray, end_share: float) -> np.ndarray:
    rows = []
    for (before, after, width), divide in zip(elements, rough, strict=True):
        if divide:
            share = end_share if before == 0 else 1 - end_share if after == 0 else 0.5
            first, second = share * width, (1 - share) * width
            rows += [(before, after + second, first), (before + first, after, second)]
        else:
            rows.append((before, after, width))
    return np.array(rows)


class GaussRule(NamedTuple):
    """On 0..1. The matrices take values at the points to Legendre coefficients, and to integrals
    from 0 up to each point."""

    points: np.ndarray
    weights: np.ndarray
    to_series: np.ndarray
    to_integrals: np.ndarray


@cache
def gauss(count: int) -> GaussRule:
    points, weights = legendre.leggauss(count)
    to_series = np.linalg.inv(legendre.legvander(points, count - 1))
    inner = legendre.legvander(points, count) @ legendre.legint(to_series, lbnd=-1)
    return GaussRule((points + 1) / 2, weights / 2, to_series, inner / 2)


@cache
def _misfit_matrix() -> tuple[np.ndarray, np.ndarray]:
    points = np.cos(np.pi * (np.arange(160) + 0.5) / 160)
    basis = np.linalg.qr(legendre.legvander(points, _PROBE_DEGREE))[0]
    return (points + 1) / 2, np.eye(len(points)) - basis @ basis.T
