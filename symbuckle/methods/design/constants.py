"""Rounds a formula's constants to as few digits as its tolerance allows."""

import math
from decimal import Decimal

import numpy as np

_MOST_TRIALS = 32


def rounded(
    columns: np.ndarray, constants: np.ndarray, low: float, high: float
) -> tuple[Decimal, ...] | None:
    """Short constants near the given ones, with which every row's sum stays from low to high."""
    sizes = np.abs(columns).max(axis=0)
    middle, room = (low + high) / 2, (high - low) / 2
    tried = set()
    for effect in room * 10.0 ** np.arange(3, -4, -0.25):
        # Each constant's last digit may change the sum by about the same amount.
        places = tuple(
            min(math.floor(math.log10(effect / size)), math.floor(math.log10(abs(c) or 1)))
            for size, c in zip(sizes, constants, strict=True)
        )
        if places in tried:
            continue
        tried.add(places)
        steps = 10.0 ** np.array(places)
        trials = _on_lattice(columns * steps, constants / steps, middle)
        if np.abs(columns @ (trials[0] * steps) - middle).max() <= room:
            pairs = zip(trials[0], places, strict=True)
            return tuple(Decimal(int(n)).scaleb(place).normalize() for n, place in pairs)
    return None


def _on_lattice(columns: np.ndarray, constants: np.ndarray, middle: float) -> np.ndarray:
    """Whole constants, the best first. Those still free make up for each one that is rounded."""
    trials = constants[None]
    free = list(np.argsort(np.linalg.norm(columns, axis=0)))
    while free:
        index = free.pop()
        direction = np.eye(len(constants))[index]
        if free:
            sizes = np.linalg.norm(columns[:, free], axis=0)
            offset = np.linalg.lstsq(columns[:, free] / sizes, columns[:, index], rcond=None)[0]
            direction[free] = -offset / sizes
        whole = np.round(trials[:, index])[:, None] + (-1, 0, 1)
        trials = trials[:, None] + (whole - trials[:, index, None])[..., None] * direction
        trials = trials.reshape(-1, len(constants))
        errors = np.abs(trials @ columns.T - middle).max(axis=1)
        trials = trials[np.argsort(errors)[:_MOST_TRIALS]]
    return np.round(trials)
