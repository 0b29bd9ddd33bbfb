"""The lowest root of an exact characteristic equation, for many sets of values at once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import special


def lowest_root(determinant: Callable[..., Any], start: Any, *values: np.ndarray) -> np.ndarray:
    """The first root to the right of `start`, of an entire function whose roots are all real.

    |F(P + ih)/F(P)|**2 is the product of 1 + h**2/d**2 over the distances d to the roots. That
    bounds the least of them from below, so no step passes a root, however close two may lie.
    """
    count = len(values[0]) if values else 1
    point = np.zeros(count) + start
    width, before, side = np.ones(count), np.full(count, np.inf), np.zeros(count)
    roots, active = np.full(count, np.nan), np.arange(count)
    for _ in range(300):
        here, h = point[active], width[active]
        arguments = [value[active] + 0j for value in values]
        on_axis = determinant(here + 0j, *arguments)
        value = np.real(on_axis)
        excess = np.abs(determinant(here + 1j * h, *arguments) / value) ** 2 - 1
        side[active] = np.where(side[active] == 0, np.sign(value), side[active])
        # Where F hardly changes, rounding would decide the step. A wider look comes first.
        flat = excess < 1e-4
        step = np.where(flat, 0.0, h / np.sqrt(excess) * (1 - 1e-5))
        # F is real, so an imaginary part is rounding error, which may have spoilt a long step.
        step[np.abs(np.imag(on_axis)) * step > 1e-6 * np.abs(value) * (1 + abs(here))] = np.nan
        point[active] = here + step * side[active] * np.sign(value)
        # At a double root, rounding stops the steps from shrinking.
        stalled = (before[active] < 1e-6 * abs(here)) & (step >= before[active])
        found = ~flat & ((step <= 1e-13 * abs(here)) | stalled)
        roots[active[found]] = np.where(stalled, here, point[active])[found]
        width[active] = np.where(flat, 30 * h, step)
        before[active] = np.where(flat, before[active], step)
        active = active[~found & np.isfinite(step)]
        if not len(active):
            break
    return roots


def in_complex_numbers(formula: Callable[..., Any], *values: np.ndarray) -> Any:
    """A formula that is real, though parts of it may be imaginary."""
    return np.real(formula(*(value + 0j for value in values)))


def with_edge(
    general: Callable[..., Any],
    special: Callable[..., Any],
    values: Sequence[np.ndarray],
    index: int,
    edge: Any,
    width: Any,
) -> np.ndarray:
    """`special` takes over where values[index] is `edge`, since `general` is 0/0 there.

    Within `width` of it `general` loses digits, and a straight line joins the two.
    """
    gap = values[index] - edge
    width = np.abs(width) + np.zeros_like(gap)
    near = np.abs(gap) <= width
    moved = list(values)
    moved[index] = np.where(near, edge + np.copysign(width, gap), values[index])
    result = general(*moved) + np.zeros_like(gap)
    if near.any():
        at_edge = special(*(value[near] for value in values))
        rise = (result[near] - at_edge) * np.abs(gap[near]) / width[near]
        result[near] = at_edge + np.where(gap[near] == 0, 0, rise)
    return result


def bessel_j(order: Any, z: Any) -> Any:
    return special.jv(np.real(order), z)


def bessel_cross(m: Any, far: Any, n: Any, near: Any) -> Any:
    """J_m(far) Y_n(near) - Y_m(far) J_n(near), where m - n is 0, 1 or -1."""
    m, n = np.real(m), np.real(n)
    flip = np.where(np.real(near) < 0, -1, 1)
    far, near = far * flip, near * flip
    plain = special.jv(m, far) * special.yv(n, near), special.yv(m, far) * special.jv(n, near)
    turn = np.exp(1j * (far - near))
    by_hankel = (
        special.hankel2e(m, far) * special.hankel1e(n, near) / (2j * turn),
        special.hankel1e(m, far) * special.hankel2e(n, near) * turn / 2j,
    )
    return least_cancelling([plain, by_hankel]) * flip ** np.abs(np.round(m - n))


def airy_cross(m: int, far: Any, n: int, near: Any) -> Any:
    """Ai(far) Bi(near) - Bi(far) Ai(near), with the m-th derivative at far and the n-th at near."""
    turns = np.exp(2j * np.pi / 3 * np.arange(3))

    def product(first: Any, second: Any) -> Any:
        # Adding 0j clears a negative zero, which SciPy and sqrt put on different sides of the cut.
        one, other = first * far + 0j, second * near + 0j
        size = np.exp(-2 / 3 * (one * np.sqrt(one) + other * np.sqrt(other)))
        return special.airye(one)[m] * first**m * special.airye(other)[n] * second**n * size

    # Any two of the solutions Ai(turn z) will do. Their Wronskian puts the size right.
    forms = []
    for first, second in zip(turns, np.roll(turns, 1), strict=True):
        at_zero = special.airy(0.0)
        wronskian = np.pi * at_zero[0] * at_zero[1] * (second - first)
        forms.append((product(first, second) / wronskian, product(second, first) / wronskian))
    return least_cancelling(forms)


def least_cancelling(forms: Sequence[tuple[Any, Any]]) -> Any:
    """Of several differences with the same value, the one whose terms are smallest."""
    terms = np.array([np.broadcast_arrays(*form) for form in forms])
    sizes = np.abs(terms).sum(axis=1)
    # A form whose terms overflowed, or were lost to underflow, is of no use.
    best = np.argmin(np.where(sizes > 0, sizes, np.inf), axis=0)
    return np.take_along_axis(terms[:, 0] - terms[:, 1], best[None], axis=0)[0]
