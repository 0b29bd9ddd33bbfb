"""The smallest positive root of 1 - c1 P + c2 P**2 - ..., for many polynomials at once."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from symbuckle.numeric.floats.rounding import TOLERANCE


def value_and_slope(c: Sequence[np.ndarray], load: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The polynomial at the load, and the load times its derivative."""
    value, slope = c[-1], np.zeros(1)
    for coefficient in (*c[-2::-1], np.ones(1)):
        value, slope = coefficient - load * value, value - load * slope
    return value, -load * slope


@np.errstate(all="ignore")
def smallest_root(c: Sequence[np.ndarray], errors: ArrayLike = 0.0) -> np.ndarray:
    """It is inf where there is none, and NaN where the `errors` of the c leave it in doubt.

    It walks up from zero, by steps within which the falling terms cannot outweigh the value. So
    it passes no root, however close two may lie. The c may be doubles or decimals.
    """
    terms = np.array([c[0] * 0 + 1, *(part * (-1) ** k for k, part in enumerate(c, 1))])
    number = np.frompyfunc(Decimal, 1, 1) if terms.dtype == object else np.asarray
    orders, errors = range(len(terms)), np.broadcast_to(errors, np.shape(c))
    degrees = np.array(orders[1:])[:, None]
    pascal = np.array([[math.comb(k, j) for k in orders] for j in orders], dtype=terms.dtype)
    point = 0.4 / ((abs(terms[1:].astype(float)) + errors) ** (1 / degrees)).max(axis=0)
    roots, active = np.where(point == np.inf, np.inf, np.nan), np.flatnonzero(point < np.inf)
    for _ in range(1000):
        here = point[active]
        powers = np.vander(number(here), len(terms), increasing=True).T
        # The same polynomial in h, where P = here (1 + h).
        about = (pascal @ (terms[:, active] * powers)).astype(float)
        value, slope, bend = about[0], about[1], about[2] if len(c) > 1 else 0 * about[0]
        noises = np.zeros_like(about)
        if errors.any():
            noises = pascal[:, 1:] @ (errors[:, active] * powers[1:])
        noise, falling = noises[0], np.maximum((noises - about)[1:] / value, 0) ** (1 / degrees)
        step = 1 / falling.max(axis=0)
        step /= np.fmax(((falling * step) ** degrees).sum(axis=0), 1)
        # Two roots so close, be they real or not, are a double root that rounding has split.
        middle = -slope / (2 * bend)
        double = (abs(middle) < 1e-6) & (abs(middle**2 - value / bend) + noise / abs(bend) < 1e-13)
        arrived = (step < 1e-13) | ~(value > 100 * noise)
        single = np.where(noise <= TOLERANCE * abs(slope), -value / slope, np.nan)
        done = double | arrived | (step == np.inf)
        point[active] = here * (1 + np.where(double, middle, np.where(arrived, single, step)))
        roots[active[done]] = point[active[done]]
        if not len(active := active[~done]):
            break
    return roots


def checked_roots(
    c: Sequence[np.ndarray],
    errors: Sequence[np.ndarray],
    formula: Callable[..., Sequence[np.ndarray]] | None,
) -> list[np.ndarray]:
    """As `smallest_root`, but by the quicker formula wherever that is seen to be right.

    A formula with two results gives bounds, which have no other source.
    """
    if len(c) == 1 and c[0].dtype != object:
        root = 1 / c[0]
        root[root < 0] = np.inf
        root[~(errors[0] < TOLERANCE * abs(c[0]))] = np.nan
        return [root]
    if formula is None:
        return [smallest_root(c, errors)]
    # With c1 scaled to 1, no power of it overflows in the formula.
    doubles = [np.asarray(part, dtype=float) for part in c]
    unit, factor, scaled = 1 / abs(doubles[0]), np.ones(1), []
    for part in doubles:
        scaled.append(part * (factor := factor * unit))
    found = [root * unit for root in formula(*scaled)]
    value, slope = value_and_slope(doubles, found[0])
    noise = np.zeros(1)
    for error in errors[::-1]:
        noise = (noise + error) * abs(found[0])
    margin = TOLERANCE * abs(slope)
    for result in found:
        result[~(noise <= margin)] = np.nan
    # Where the radicals cancel, or have no real value, the same root is searched for.
    poor = ~(noise > margin) & ~((100 * abs(value) < margin) & (found[0] > 0))
    if len(found) == 1 and poor.any():
        found[0][poor] = smallest_root([part[poor] for part in c], [e[poor] for e in errors])
    return found


def safe_bounds(lower: ArrayLike, upper: ArrayLike, ratio: ArrayLike) -> list[np.ndarray]:
    """Keeps both bounds on their side where they are so close that rounding could cross them.

    `ratio` is the simple upper bound, which stands in where the better one is zero over zero.
    """
    low, high, simple = map(np.asarray, (lower, upper, ratio))
    high = np.where((simple > low * (1 + 3e-10)) & (high <= simple), high, simple)
    margin = np.where(high < low * (1 + 1e-7), 3e-10, 0)
    return [low * (1 - margin), np.maximum(low, high) * (1 + margin)]
