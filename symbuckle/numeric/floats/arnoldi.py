"""Eigenvalues of a `Collocation`, by shift-and-invert Arnoldi iteration."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np


def lowest_modes(system: Any, size: float, modes: int, floor: float) -> tuple[Any, ...]:
    """Eigenvalues, their vectors, and other eigenvalues. `size` is a guess at the highest."""
    shift = -0.00618 * size  # Not zero, which is an eigenvalue where there are rigid motions.
    values, shapes = nearest_modes(system, shift, size, modes, max(floor, -1e-3 * shift))
    # An eigenvalue far smaller than the shift has lost digits, and is found again.
    while (small := abs(values) < -1e-3 * shift).any() and -1e-3 * shift > max(floor, 1e-60):
        shift *= 1e-3
        again, vectors = nearest_modes(system, shift, -shift, 0, 0, int(small.sum()))
        values = np.append(values[~small], again)
        shapes = np.hstack([shapes[:, ~small], vectors])
    real = abs(values.imag) <= 1e-7 * abs(values)
    positive = real & (values.real > max(floor, 1e-60))
    lowest = np.flatnonzero(positive)[np.argsort(values.real[positive])][:modes]
    others = np.where(real, values.real, values)[~positive & (abs(values) > floor)]
    return values.real[lowest], shapes[:, lowest], others


def modes_by_spans(
    system: Any, before: np.ndarray, modes: int, floor: float, ceiling: float
) -> tuple[Any, ...]:
    """As `lowest_modes`, where those sought are hidden: behind many negative eigenvalues that lie
    nearer to zero, or in a crowd below a ceiling. `before` are those of a coarser mesh.

    It walks up in spans. Seen from the middle of one, the eigenvalues in it stand out.
    """
    size = min(1.0, ceiling)
    nearest = nearest_modes(system, -0.00618 * size, size, 0, 0, 3)[0]
    real = abs(nearest.imag) <= 1e-7 * abs(nearest)
    others = np.where(real, nearest.real, nearest)[~real | (nearest.real < -floor)]
    start = before[0] / 29 if len(before) else abs(nearest).min(initial=size) / 3
    edges = max(start, floor, 1e-60) * 4.0 ** np.arange(50)
    if ceiling < np.inf:
        edges = np.append(edges[edges < 0.4 * ceiling], ceiling * (1 - 0.51 / 4.0 ** np.arange(17)))
    found, shapes = np.empty(0), np.empty((system.size, 0))
    for low, high in pairwise(edges):
        values, vectors = modes_between(system, low, high)
        found, shapes = np.append(found, values), np.hstack([shapes, vectors])
        if len(found) >= modes:
            break
    return found[:modes], shapes[:, :modes], others


def modes_between(system: Any, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """All real eigenvalues from `low` to `high`, in ascending order, and their vectors."""
    shift, size = (high + low) / 2, (high - low) / 2
    step, vector, length = inverse_operator(system, shift, size)
    for stage in arnoldi(step, length, 3, 30, 240):
        inverses, mapped, misfit, _ = stage
        inside = abs(inverses) > 1
        if (misfit[inside] < 1e-12).all() and (misfit[abs(inverses) > 0.9] < 1e-3).all():
            break
    values = shift + size / inverses
    kept = np.flatnonzero(inside & (abs(values.imag) <= 1e-7 * abs(values)) & (misfit < 1e-4))
    kept = kept[np.argsort(values.real[kept])]
    return values.real[kept], vector(step(mapped.real[:, kept] + mapped.imag[:, kept]))


def nearest_modes(
    system: Any, shift: float, size: float, modes: int, above: float, nearest: int = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Eigenvalues near the shift, and their vectors.

    It goes on until `modes` real ones lie `above` a value, or else gives just the `nearest`.
    """
    step, vector, length = inverse_operator(system, shift, size)
    width = max(modes, nearest) + 2
    for stage in arnoldi(step, length, width, 5 * width, 240 + 12 * modes):
        inverses, mapped, misfit, is_last = stage
        values = shift + size / inverses
        wanted = np.flatnonzero((abs(values.imag) <= 1e-7 * abs(values)) & (values.real > above))
        wanted = np.arange(nearest) if nearest else wanted[:modes]
        if len(wanted) >= modes and (misfit[wanted] < 1e-12).all():
            break
        if is_last and shift < 0 < modes <= len(wanted):
            # Crowded eigenvalues, as of a long pile, stand apart when seen from close by.
            return nearest_modes(system, 0.99 * values.real[wanted].min(), size, modes, above)
    further = ((values.real <= above) | (values.imag != 0)) & (misfit < 1e-6)
    kept = np.union1d(wanted, np.flatnonzero(further[: nearest or 12 + 2 * modes])).astype(int)
    # A repeated eigenvalue may come as a complex pair, whose two parts are its vectors.
    return values[kept], vector(step(mapped.real[:, kept] + mapped.imag[:, kept]))


def arnoldi(step: Any, length: int, width: int, first: int, most: int) -> Iterator[tuple[Any, ...]]:
    """Ever better eigenvalues of the map `step`, the largest first, on a basis of `first` to
    `most` vectors. With them come their vectors, their misfits, and whether they are the last.

    Working on `width` vectors at once finds repeated eigenvalues as often as they occur.
    """
    block = np.random.default_rng(0).standard_normal((length, width))
    basis, images = np.empty((length, 0)), np.empty((length, 0))
    most, check = min(length, most), first
    while basis.shape[1] < most:
        block = block[:, : most - basis.shape[1]]
        for _ in range(3):
            block = np.linalg.qr(block - basis @ (basis.T @ block))[0]
        basis, block = np.hstack([basis, block]), step(block)
        images = np.hstack([images, block])
        if basis.shape[1] < min(check, most):
            continue
        check = int(1.5 * basis.shape[1])
        inverses, mixes = np.linalg.eig(basis.T @ images)
        order = np.argsort(-abs(inverses))[: (abs(inverses) > 1e-13 * abs(inverses).max()).sum()]
        inverses, mixes = inverses[order], mixes[:, order]
        mapped = images @ mixes
        misfit = np.linalg.norm(mapped - basis @ (mixes * inverses), axis=0)
        misfit /= abs(inverses) + 1e-3 * abs(inverses).max(initial=0)
        yield inverses, mapped, misfit, basis.shape[1] >= most


def inverse_operator(system: Any, shift: float, size: float) -> tuple[Any, Any, int]:
    """A linear map with the eigenvalues size/(eigenvalue - shift), the map from its vectors to
    the unknowns, and their length. They hold only the rows in which the eigenvalue stands."""
    from scipy.sparse.linalg import splu

    matrices = list(system.matrices)
    for low in range(len(matrices) - 1):  # Horner's rule moves the origin to the shift.
        for power in range(len(matrices) - 2, low - 1, -1):
            matrices[power] = matrices[power] + shift * matrices[power + 1]
    fixed, higher = matrices[0], [size**k * m for k, m in enumerate(matrices) if k]
    loaded = np.flatnonzero(sum(abs(matrix) @ np.ones(system.size) for matrix in higher))
    higher = [matrix[loaded] for matrix in higher]
    weights = system.weights[loaded, None]
    scale = 1 / (abs(fixed) @ np.ones((system.size, 1)))
    factors = splu(fixed.multiply(scale).tocsc())

    def vector(block: np.ndarray) -> np.ndarray:
        right = np.zeros((system.size, block.shape[1]))
        right[loaded] = -block[: len(loaded)] / weights
        u = factors.solve(scale * right)
        for _ in range(2):  # Refinement keeps the digits of states that are small by nature.
            u += factors.solve(scale * (right - fixed @ u))
        return u

    def step(block: np.ndarray) -> np.ndarray:
        u = vector(block)
        image = np.vstack([weights * (matrix @ u) for matrix in higher])
        image[: len(image) - len(loaded)] += block[len(loaded) :]
        return image

    if not len(loaded):
        raise RuntimeError("the equations do not hold the eigenvalue")
    return step, vector, len(higher) * len(loaded)
