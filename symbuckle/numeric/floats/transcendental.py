"""The lowest root of an exact characteristic equation, for many sets of values at once."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from symbuckle.numeric.floats.evaluation import with_errors
from symbuckle.numeric.floats.quadrature import count_of
from symbuckle.numeric.floats.rounding import TOLERANCE, Rounded


def lowest_root(
    determinant: Callable[..., Sequence[Rounded]],
    start: np.ndarray | float,
    values: Sequence[np.ndarray],
    valid: ArrayLike,
) -> np.ndarray:
    """The first root to the right of `start`, of an entire function whose roots are all real.

    |F(P + ih)/F(P)|**2 is the product of 1 + h**2/d**2 over the distances d to the roots. That
    bounds the least of them from below, so no step passes a root, however close two may lie.
    It gives NaN as soon as rounding may have spoilt a step.
    """
    zeros = np.zeros(count_of(values))
    point, width, side, roots = zeros + start, zeros + 1, zeros + 0, zeros + np.nan
    active = np.flatnonzero(zeros == np.where(valid, 0, 1))
    for _ in range(300):
        if not len(active):
            break
        here, h = point[active], width[active]
        at = [np.append(here, here + 1j * h), *(np.tile(v[active] + 0j, 2) for v in values)]
        (on_axis, beside), (noise, noise_beside) = np.reshape(
            with_errors(determinant, at), (2, 2, -1)
        )
        side[active] = np.where(side[active] == 0, np.sign(on_axis.real), side[active])
        ratio = abs(on_axis / beside)
        # Where F hardly changes, rounding would decide the step. A wider look comes first.
        flat = ratio > 1 - 5e-5
        step = np.where(flat, 0, h * ratio / np.sqrt(1 - ratio**2) * (1 - 1e-5))
        blur = h * abs((noise + ratio * noise_beside) / beside) / (1 - ratio**2) ** 1.5
        is_sure = blur < np.maximum(1e-5 * step, TOLERANCE / 4 * abs(here))
        point[active] = here + step * side[active] * np.sign(on_axis.real)
        found = is_sure & ~flat & (step < TOLERANCE * abs(here)) & (h < 1e-8 * abs(here))
        roots[active[found]] = point[active[found]]
        width[active] = np.where(flat, 30 * h, np.maximum(step, 1e-4 * h))
        active = active[~found & np.where(flat, abs(noise / beside) < 1e-6, is_sure)]
    return roots


def bessel_j(order: Rounded | float, z: Rounded) -> Rounded:
    return special.jv(Rounded.of(order).value.real, z)


def bessel_cross(m: Rounded | float, far: Rounded, n: Rounded | float, near: Rounded) -> Rounded:
    """J_m(far) Y_n(near) - Y_m(far) J_n(near), where m - n is 0, 1 or -1."""
    i, j = (Rounded.of(order).value.real for order in (m, n))
    flip = np.where(near.value.real < 0, -1, 1)
    u, v = far.value * flip, near.value * flip
    plain = special.jv(i, u) * special.yv(j, v), special.yv(i, u) * special.jv(j, v)
    turn = np.exp(1j * (u - v))
    by_hankel = (
        special.hankel2e(i, u) * special.hankel1e(j, v) / (2j * turn),
        special.hankel1e(i, u) * special.hankel2e(j, v) * turn / 2j,
    )
    gain = sum(z.error() * (1 + abs(i / z.value)) for z in (far, near))
    return least_cancelling([plain, by_hankel], gain) * flip ** np.abs(np.round(i - j))


def airy_cross(m: int, far: Rounded, n: int, near: Rounded) -> Rounded:
    """Ai(far) Bi(near) - Bi(far) Ai(near), with the m-th derivative at far and the n-th at near."""
    turns, ends = np.exp(2j * np.pi / 3 * np.arange(3)), (Rounded.of(far), Rounded.of(near))

    def product(first: complex, second: complex) -> np.ndarray:
        # Adding 0j clears a negative zero, which SciPy and sqrt put on different sides of the cut.
        one, other = first * ends[0].value + 0j, second * ends[1].value + 0j
        size = np.exp(-2 / 3 * (one * np.sqrt(one) + other * np.sqrt(other)))
        return special.airye(one)[m] * first**m * special.airye(other)[n] * second**n * size

    # Any two of the solutions Ai(turn z) will do. Their Wronskian puts the size right.
    forms = []
    for first, second in zip(turns, np.roll(turns, 1), strict=True):
        at_zero = special.airy(0.0)
        wronskian = np.pi * at_zero[0] * at_zero[1] * (second - first)
        forms.append((product(first, second) / wronskian, product(second, first) / wronskian))
    return least_cancelling(forms, sum(z.error() * np.sqrt(1 + abs(z.value)) for z in ends))


def least_cancelling(forms: Sequence[tuple[np.ndarray, np.ndarray]], gain: ArrayLike) -> Rounded:
    """Of several differences with the same value, the one whose terms are smallest.

    `gain` is the factor by which the functions in the terms magnify their arguments' rounding.
    """
    terms = np.array([np.broadcast_arrays(*form) for form in forms])
    sizes = np.abs(terms).sum(axis=1)
    # A form whose terms overflowed, or were lost to underflow, is of no use.
    sizes = np.where(sizes > 0, sizes, np.inf)
    value = np.take_along_axis(terms[:, 0] - terms[:, 1], sizes.argmin(axis=0)[None], axis=0)[0]
    return Rounded(value, sizes.min(axis=0) * np.add(10, gain))
