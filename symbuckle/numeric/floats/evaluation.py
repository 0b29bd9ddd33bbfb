"""Evaluates a load formula over arrays, by quadrature wherever the closed form cancels."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from symbuckle.numeric.floats.quadrature import integrate
from symbuckle.numeric.floats.roots import scaled_roots, value_and_slope
from symbuckle.numeric.floats.rounding import Rounded


def over_arrays(function: Callable[..., Sequence[Any]], results: int, *arguments: Any) -> Any:
    """Broadcasts the arguments, and works in blocks that fit the processor's cache."""
    if any(hasattr(argument, "units") for argument in arguments):
        raise TypeError("give plain numbers in consistent units, and no quantities")
    arrays = np.broadcast_arrays(*(np.asarray(argument, dtype=float) for argument in arguments))
    shape = arrays[0].shape if arrays else ()
    flat = [array.reshape(-1) for array in arrays]
    output = np.empty((results, int(np.prod(shape))))
    with np.errstate(all="ignore"):
        for start in range(0, output.shape[1], 8192):
            block = slice(start, start + 8192)
            for row, result in zip(output, function(*(a[block] for a in flat)), strict=True):
                row[block] = result
    return tuple(row.reshape(shape) if shape else float(row[0]) for row in output)


def eigenvalues(
    values: Sequence[np.ndarray],
    valid: Any,
    closed_form: Callable[..., Sequence[Any]] | None,
    by_quadrature: Callable[..., Sequence[Any]],
    roots: Callable[..., Sequence[Any]],
    panels: int = 1,
    reach: Any = None,
    marks: Sequence[Any] = (),
    checked: Callable[..., tuple[list[Any], list[Any]]] | None = None,
) -> list[np.ndarray]:
    """`roots` of the coefficients, to nine digits or better. NaN where there is no load.

    A root between -`reach` and 0 shows that a preload buckles the member by itself. `checked`
    replaces the plain quadrature where its sums may cancel, as they do in tension.
    """
    count = len(values[0]) if values else 1

    def integrated(subset: Sequence[np.ndarray]) -> tuple[list[Any], list[Any]]:
        if checked:
            return checked(by_quadrature, roots, subset, panels, marks)
        c = list(integrate(by_quadrature, subset, panels, marks))
        return c, scaled_roots(roots, c)

    if closed_form is None:
        c, results = integrated([np.where(valid, value, np.nan) for value in values])
    else:
        c, results, unsure = in_closed_form(closed_form, roots, values, count, bool(checked))
        if (unsure := unsure & valid).any():
            better, found = integrated([value[unsure] for value in values])
            for old, new in zip([*c, *results], [*better, *found], strict=True):
                old[unsure] = new
    if reach is not None:
        below = -reach * np.linspace(0, 1, 65)[:, None]
        valid = valid & (value_and_slope(c, below)[0] > 0).all(axis=0)
    return [np.where(valid & (load > 0) & (load < np.inf), load, np.nan) for load in results]


def in_closed_form(
    closed_form: Callable[..., Sequence[Any]],
    roots: Callable[..., Sequence[Any]],
    values: Sequence[np.ndarray],
    count: int,
    in_decimals: bool,
) -> tuple[list[Any], list[Any], np.ndarray]:
    """The coefficients, their roots, and where cancellation may have cost the tenth digit."""
    parts = closed_form(*(Rounded(value, exact=True) for value in values))
    parts = [part if isinstance(part, Rounded) else Rounded(part) for part in parts]
    c = [part.value + np.zeros(count) for part in parts]
    results, error = scaled_roots(roots, c), 0.0
    for part in reversed(parts):
        error = (error + part.error()) * results[0]
    slope = value_and_slope(c, results[0])[1] if len(c) > 1 else 1
    unsure = ~(np.abs(error) < 1e6 * abs(slope))
    if unsure.any() and (len(results) > 1 or not in_decimals):
        # Quadrature in doubles is no help where only the root is sensitive.
        intact = [part.error() < 10 * abs(value) for part, value in zip(parts, c, strict=True)]
        unsure &= ~np.all(intact, axis=0)
    return c, results, unsure


def first_valid(regimes: Sequence[Callable[..., list[Any]]], *values: np.ndarray) -> list[Any]:
    """For each set of values, the loads of the first regime that has any."""
    results = regimes[0](*values)
    for regime in regimes[1:]:
        if (unknown := np.isnan(results[0])).any():
            for result, found in zip(results, regime(*(v[unknown] for v in values)), strict=True):
                result[unknown] = found
    return results


def least_along(law: Callable[[Any], Any], start: Any, end: Any) -> Any:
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
