"""Finds a large box with round edges throughout which a costly test passes, in few tests."""

import itertools
import random
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from symbuckle.problems.shape_groups import Box, Place

_TENTHS = [i / 10 for i in range(1, 10)]
_LARGE = [float(digit * 10**power) for power in range(16) for digit in (1, 1.5, 2, 3, 5, 7)]
_ROUND = (*(-v for v in (*_LARGE, *_TENTHS, 0.99)), 0.0, 0.01, 0.05, *_TENTHS, 0.95, 0.99, *_LARGE)
_MOST_CORNERS = 32
_ROUNDS = 12
_CLIMBS = 3


def round_values(low: float, high: float) -> list[float]:
    """Ascending, ends included. They are dense where they are small."""
    return sorted(value for value in _ROUND if low <= value <= high)


def round_values_between(low: float, high: float) -> list[float]:
    return [value for value in round_values(low, high) if low < value < high]


def passing_box(error: Callable[[Place], float], known: Sequence[Place], within: Box) -> Box:
    """A box about the first of the `known` places, which pass, and if possible about all.

    A place passes if its `error` is at most 1. The box is tested at its corners, at places spread
    through it, and uphill from the worst of those, so it is checked and not proved.
    """
    error, centre = cache(error), known[0]

    def passes(place: Place) -> bool:
        return error(place) <= 1

    hull = [(min(axis), max(axis)) for axis in zip(*known, strict=True)]
    if len(known) == 1 or _failure(error, hull) is not None:
        hull = [(value, value) for value in centre]
    # For each axis and side, the edges that it may have, from the inside outwards.
    edges = [
        [_reach(passes, centre, axis, ends[side], within[axis][side]) for side in (0, 1)]
        for axis, ends in enumerate(hull)
    ]
    for _ in range(_ROUNDS):
        box = [(low[-1], high[-1]) for low, high in edges]
        failure = _failure(error, box)
        if failure is None:
            return box
        # Each side that faces the failure draws back, until the corner between them passes.
        sides = [pair[f > c] for pair, f, c in zip(edges, failure, centre, strict=True)]
        inner = [
            [edge for edge in side if abs(edge - c) <= abs(f - c)] or side[:1]
            for side, f, c in zip(sides, failure, centre, strict=True)
        ]
        for side, kept in zip(sides, _drawn_back(passes, inner, failure), strict=True):
            side[:] = kept
    return hull


def _reach(
    passes: Callable[[Place], bool], centre: Place, axis: int, start: float, limit: float
) -> list[float]:
    """The round values beyond `start` that pass, with the other coordinates at the centre."""
    low_end, high_end = sorted((start, limit))
    # A small ratio, such as a wall's thickness to a diameter, needs round values of its own size.
    small = [float(f"{start * k:.1g}") for k in (0.2, 0.5, 2)] if abs(start) < _TENTHS[0] else []
    rungs = {v for v in (*_ROUND, *small) if low_end <= v <= high_end and v != start}
    beyond = sorted(rungs, reverse=limit < start)

    def fails(value: float) -> bool:
        return not passes((*centre[:axis], value, *centre[axis + 1 :]))

    # In growing steps, since a test far outside the box is the slowest.
    low, high = 0, min(3, len(beyond) - 1)
    while low <= high and not fails(beyond[high]):
        low, high = high + 1, min(2 * high + 1, len(beyond) - 1)
    count = bisect_left(beyond, True, low, max(low, high), key=fails)
    return [start, *beyond[:count]]


def _drawn_back(
    passes: Callable[[Place], bool], sides: Sequence[list[float]], failure: Place
) -> list[list[float]]:
    most = max(map(len, sides))

    def cut(steps: int) -> list[list[float]]:
        return [side[: max(1, round(len(side) * (1 - steps / most)))] for side in sides]

    def is_sound(steps: int) -> bool:
        corner = tuple(side[-1] for side in cut(steps))
        return corner != failure and passes(corner)

    return cut(bisect_left(range(most), True, key=is_sound))


def _failure(error: Callable[[Place], float], box: Box) -> Place | None:
    spread = _spread(box)
    places = itertools.chain(_corners(box), spread, _uphill(error, box, spread))
    return next((place for place in places if not error(place) <= 1), None)


def _corners(box: Box) -> Iterable[Place]:
    if 2 ** len(box) <= _MOST_CORNERS:
        return itertools.product(*box)
    chance = random.Random(0)
    return [tuple(map(chance.choice, box)) for _ in range(_MOST_CORNERS)]


def _spread(box: Box) -> list[Place]:
    """A Latin square of round values."""
    chance, count, columns = random.Random(0), 6 if len(box) == 1 else 5 * len(box), []
    for low, high in box:
        inside = round_values_between(low, high) or [(low + high) / 2]
        inside = inside if len(box) == 1 else [low, *inside, high]
        picked = [inside[(len(inside) - 1) * i // (count - 1)] for i in range(count)]
        columns.append(chance.sample(picked, count))
    return list(zip(*columns, strict=True))


def _uphill(error: Callable[[Place], float], box: Box, starts: Sequence[Place]) -> Iterator[Place]:
    """Where two modes nearly cross, the error has a narrow ridge, which only its slopes betray."""
    ladders = [[low, *round_values_between(low, high), high] for low, high in box]
    place = max(starts, key=error, default=())
    for _ in range(_CLIMBS):
        neighbours = [
            (*place[:axis], value, *place[axis + 1 :])
            for axis, ladder in enumerate(ladders)
            for value in [v for v in ladder if v < place[axis]][-1:]
            + [v for v in ladder if v > place[axis]][:1]
        ]
        yield from neighbours
        place = max([place, *neighbours], key=error)
