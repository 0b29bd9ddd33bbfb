"""Evaluates a result over arrays: by its formula, and by a slower route where that loses digits.

A route takes a flat array for each parameter. It gives a list with the array of results, or with
those of two bounds. NaN there means "not known", and leaves the value to the next route. Any
other number that is no positive one, such as inf, means that there is surely no result.
"""

import inspect
import warnings
from collections.abc import Callable, Iterable, Sequence
from decimal import Context, localcontext

import numpy as np
from numpy.typing import ArrayLike

from symbuckle.numeric.floats.quadrature import count_of, integrate
from symbuckle.numeric.floats.roots import checked_roots, smallest_root
from symbuckle.numeric.floats.rounding import PRECISION, TOLERANCE, Rounded

Route = Callable[..., Sequence[np.ndarray]]


def flat_arrays(*arguments: ArrayLike) -> tuple[list[np.ndarray], tuple[int, ...]]:
    """The arguments, broadcast and flattened, and their common shape."""
    if any(hasattr(argument, "units") for argument in arguments):
        raise TypeError("give plain numbers in consistent units, and no quantities")
    arrays = np.broadcast_arrays(*(np.asarray(argument, dtype=float) for argument in arguments))
    return [array.reshape(-1) for array in arrays], arrays[0].shape if arrays else ()


def over_arrays(
    route: Route, *arguments: ArrayLike, count: int = 1
) -> np.ndarray | float | tuple[np.ndarray | float, ...]:
    """The route's first `count` results. It works in blocks that fit the processor's cache."""
    flat, shape = flat_arrays(*arguments)
    output = np.empty((count, count_of(flat)))
    with np.errstate(all="ignore"):
        for start in range(0, output.shape[1], 16_000):
            block = output[:, start : start + 16_000]
            found = route(*(array[start : start + 16_000] for array in flat))
            for row, result in zip(block, found, strict=False):
                row[:] = result
            if (none := ~((block[0] > 0) & (block[0] < np.inf))).any():
                block[:, none] = np.nan
    results = tuple(row.reshape(shape) if shape else float(row[0]) for row in output)
    return results if count > 1 else results[0]


def first_known(
    routes: Sequence[Route], values: Sequence[np.ndarray], valid: np.ndarray | bool = True
) -> list[np.ndarray]:
    """For each valid set of values, the results of the first route that knows them."""
    count, is_valid = count_of(values), np.all(valid)
    values = values if is_valid else [np.where(valid, value, np.nan) for value in values]
    results = [np.full(count, result, dtype=float) for result in routes[0](*values)]
    for route in routes[1:]:
        if (unknown := np.isnan(results[0])).any():
            unknown &= np.isfinite(sum(values))
        if unknown.any():
            for result, found in zip(results, route(*(v[unknown] for v in values)), strict=True):
                result[unknown] = found
    return results if is_valid else [np.where(valid, result, np.nan) for result in results]


def with_errors(
    formula: Callable[..., Sequence[Rounded | float]], values: Sequence[np.ndarray]
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The formula's results, and their rounding errors."""
    parts = list(map(Rounded.of, formula(*(Rounded(value, exact=True) for value in values))))
    found = [np.broadcast_to(part.value, count_of(values)) for part in parts]
    return found, [PRECISION * np.broadcast_to(part.error(), len(found[0])) for part in parts]


def checked_formula(
    formula: Callable[..., Sequence[Rounded | float]],
    values: Sequence[np.ndarray],
    valid: np.ndarray | bool,
    is_complex: bool = False,
) -> list[np.ndarray]:
    """An explicit result, where it has kept its digits. Its parts may be imaginary."""
    [load], [error] = with_errors(formula, [v + 0j for v in values] if is_complex else values)
    real = np.where(abs(load.imag) <= 1e-9 * abs(load), load.real, np.inf)
    return [np.where((error < TOLERANCE * abs(load)) & valid, real, np.nan)]


def polynomial_roots(
    values: Sequence[np.ndarray],
    valid: np.ndarray | bool,
    degree: int,
    by_quadrature: Route,
    closed_form: Callable[..., Sequence[Rounded | float]] | None = None,
    formula: Route | None = None,
    panels: int = 1,
    marks: Route = lambda *_: (),
    in_decimals: Callable[..., np.ndarray] | None = None,
    reach: Callable[..., np.ndarray] | None = None,
    on_others: Callable[[np.ndarray, float], None] | None = None,
) -> list[np.ndarray]:
    """The root of a polynomial whose coefficients come in closed form, or else by quadrature.

    `in_decimals` is given where even the quadrature may cancel, as it does in tension. A root
    between -`reach` and 0 shows that a preload buckles the member by itself. `on_others` is shown
    all roots of each polynomial, and the one that was taken.
    """

    def roots(c: Iterable, errors: Iterable, at: Sequence[np.ndarray]) -> list[np.ndarray]:
        found = checked_roots(list(c), list(errors), formula)
        if reach:
            below = smallest_root([part * (-1) ** k for k, part in enumerate(c, 1)])
            is_buckled = (below <= reach(*at)) & np.isfinite(found[0])
            # Close to zero, a low order may have put that root on the wrong side.
            found[0][is_buckled] = np.where(below < 0.1 * found[0], np.nan, np.inf)[is_buckled]
        if on_others:
            for i in np.flatnonzero(np.isfinite(found[0])):
                on_others(-1 / np.roots([1, *(float(part[i]) for part in c)]), found[0][i])
        return found

    def in_doubles(*at: np.ndarray) -> list[np.ndarray]:
        c = integrate(by_quadrature, at, panels, marks(*at))
        if not in_decimals:
            return roots(c, np.zeros_like(c), at)
        other = integrate(by_quadrature, at, panels + 2, marks(*at))
        return roots(c, abs(c - other) + PRECISION * abs(c), at)

    def slowly(*at: np.ndarray) -> list[np.ndarray]:
        assert in_decimals
        # The last iterates of a high degree are steep everywhere, and need more panels.
        with localcontext(Context(prec=95, traps=[])):
            c = in_decimals(by_quadrature, at, max(min(panels, 8), degree // 7), marks(*at))
            return roots(c, np.zeros(c.shape), at)

    routes: list[Route] = [in_doubles, slowly] if in_decimals else [in_doubles]
    if closed_form:
        routes.insert(0, lambda *at: roots(*with_errors(closed_form, at), at))
    return first_known(routes, values, valid)


def warn_where(is_doubtful: ArrayLike, text: str) -> None:
    """The warning points at the caller's line, however deep in this module it arises."""
    if np.any(is_doubtful):
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals is globals():
            frame, level = frame.f_back, level + 1
        warnings.warn(text, stacklevel=level)


def least_along(
    law: Callable[[np.ndarray], np.ndarray], start: np.ndarray | float, end: np.ndarray | float
) -> np.ndarray:
    """The least value of a law inside a piece, or 0 where it dips to a zero or leaves the reals."""
    x = start + (end - start) * np.linspace(1e-9, 1 - 1e-9, 65)[:, None]
    values = law(x) + 0 * x
    least, greatest = values.min(axis=0), values.max(axis=0)
    lowest = values.argmin(axis=0)
    inside = (lowest > 0) & (lowest < 64)
    if inside.any():
        centre, width = start + (end - start) * lowest / 64, (end - start) / 64 * inside
        for _ in range(12):
            offsets = np.linspace(-1, 1, 9)
            near = law(centre + width * offsets[:, None])
            least = np.where(inside, np.minimum(least, near.min(axis=0)), least)
            centre, width = centre + width * offsets[near.argmin(axis=0)], width / 4
        least = np.where(inside & (least > 0) & (least < 1e-13 * greatest), 0, least)
    return np.where(np.isfinite(greatest), least, np.nan)
