"""The loads of a column whose stiffness is the power law f0 (1 + b x)**k.

A law is given by `fall` = log(f(1)/f(0)) and `taper` = log(1 + b). In these two the exponential
law (taper = 0) and the uniform column are ordinary points, although k = fall/taper is not.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import optimize, special

from symbuckle.numeric.floats.quadrature import count_of

Transfer = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


def fitted_law(
    first: float, middle: float, last: float, exponent: float | None
) -> tuple[float, float]:
    """`fall` and `taper` through the stiffness at 0, 1/2 and 1, or at the ends for a fixed k."""
    if last == 0:
        # A stiffness of zero has no logarithm. Ending the member exp(-200) short of that point
        # changes no digit of the load.
        return -200 * (exponent or np.log2(first / middle)), -200.0
    fall = float(np.log(last / first))
    if exponent or abs(fall) < 1e-13:
        return fall, fall / exponent if exponent else 0.0
    share = np.log(middle / first) / fall - 0.5

    def misfit(taper: float) -> float:
        bend = np.log1p(2 * np.sinh(taper / 4) ** 2) / taper if taper else 0.0
        return bend - share

    if not misfit(-600) < 0 < misfit(600):
        return fall, np.nan
    return fall, optimize.brentq(misfit, -600, 600, xtol=1e-15)


def transfer(fall: float, taper: float, root: np.ndarray) -> Transfer:
    """A, B, C, D that take (M, M') from x = 0 to x = 1, where f M'' + P M = 0 and P/f0 = root**2.

    With 1 + b x = exp(taper s), M is exp(taper s/2) times a Bessel function.
    """
    growth, stretch = 2 * taper - fall, 1 / special.exprel(taper)
    wave = root * stretch
    if abs(growth) < 0.02 * max(1.0, abs(taper)) and abs(growth) < 0.5:
        a, b, c, d = _nearly_quadratic(taper, growth, wave)
    else:
        a, b, c, d = _bessel(taper, growth, wave)
    rise = np.exp(taper)
    return a, b * stretch, c / (stretch * rise), d / rise


def _bessel(taper: float, growth: float, wave: np.ndarray) -> Transfer:
    order, sign = abs(taper / growth), 1 if taper * growth >= 0 else -1
    start = 2 * wave / abs(growth)

    def solutions(z: np.ndarray) -> list[np.ndarray]:
        slope = sign * growth / 2 * z
        kinds = (special.jv, special.yv)
        return [kind(order, z) for kind in kinds] + [
            slope * kind(order - sign, z) for kind in kinds
        ]

    j0, y0, dj0, dy0 = solutions(start)
    j1, y1, dj1, dy1 = solutions(start * np.exp(growth / 2))
    size = np.exp(taper / 2) * np.pi / growth
    products = (j1 * dy0 - y1 * dj0, y1 * j0 - j1 * y0, dj1 * dy0 - dy1 * dj0, dy1 * j0 - dj1 * y0)
    a, b, c, d = (size * product for product in products)
    return a, b, c, d


def _nearly_quadratic(taper: float, growth: float, wave: np.ndarray) -> Transfer:
    """Near k = 2 and near the uniform column, order and argument of the Bessel functions grow
    without bound. Magnus steps are exact in both limits, and good to 1e-10 beside them."""
    steps = 256
    s = (np.arange(steps)[:, None] + 0.5 + np.array([-1, 1])[:, None, None] / 12**0.5) / steps
    early, late = np.exp(growth * s) * np.atleast_1d(wave) ** 2
    twist = (late - early) * 3**0.5 / 12 / steps**2
    p, q, r = twist - taper / 2 / steps, 1 / steps, -(early + late) / 2 / steps + taper * twist
    angle = np.sqrt(-(p * p + q * r) + 0j)
    even, odd = np.cos(angle).real, np.sinc(angle / np.pi).real
    matrices = np.moveaxis(
        np.array([[even + odd * p, odd * q], [odd * r, even - odd * p]]), (0, 1), (2, 3)
    )
    while len(matrices) > 1:
        matrices = matrices[1::2] @ matrices[::2]
    a, b, c, d = (matrices[0] * np.exp(taper / 2)).reshape(-1, 4).T.reshape(4, *np.shape(wave))
    return a, b, c, d


def power_law_loads(
    fall: float, taper: float, characteristic: Callable[..., np.ndarray], modes: int
) -> list[float]:
    """The lowest values of P/f0 at which `characteristic(A, B, C, D)` vanishes."""
    phase = special.exprel(taper - fall / 2) / special.exprel(taper)

    def residual(angle: np.ndarray) -> np.ndarray:
        return characteristic(*transfer(fall, taper, angle / phase))

    # Only a column that can sway has a load whose half-wave is much longer than itself.
    sways = characteristic(1, 1, 0, 1) != 0 and characteristic(1, 2, 0, 1) == 1
    angles = np.arange(0.5, np.pi * (modes + 3) + abs(taper) * phase, 0.1)[:4000]
    angles = np.concatenate([np.geomspace(1e-12, 0.45, 40), angles]) if sways else angles
    values = residual(angles)
    crossings = np.flatnonzero(np.sign(values[:-1]) * np.sign(values[1:]) < 0)[:modes]
    roots = [
        optimize.brentq(residual, *angles[i : i + 2], xtol=1e-300, rtol=1e-14) for i in crossings
    ]
    return [float(root / phase) ** 2 for root in roots]


def bessel_loads(
    law: Callable[[np.ndarray], np.ndarray],
    exponent: float | None,
    characteristic: Callable[..., np.ndarray],
    modes: int = 1,
) -> tuple[list[float], float, float]:
    """The loads of the law's fit, and its `fall` and `taper`. No loads unless it is monotonic."""
    values = law(np.linspace(0, 1, 257)) + np.zeros(257)
    rising = values[-1] > values[0]
    values = values[::-1] if rising else values
    uniform = np.ptp(values) <= 1e-14 * values[0]
    steady = (np.diff(values) <= 1e-15 * values[0]).all() and values[0] > values[128] > values[-1]
    if not ((uniform or steady) and values[-1] >= 0 and 0 < values[0] < np.inf):
        return [], np.nan, np.nan
    fall, taper = fitted_law(values[0], values[128], values[-1], exponent)
    if np.isnan(taper) or (values[-1] == 0 and not 0 < fall / taper < 2):
        return [], np.nan, np.nan

    def mirrored(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> np.ndarray:
        return characteristic(d, b, c, a)

    loads = power_law_loads(fall, taper, mirrored if rising else characteristic, modes)
    side = -1 if rising else 1
    return [load * float(values[0]) for load in loads], side * fall, side * taper


def fitted_loads(
    law: Callable[..., np.ndarray],
    values: Sequence[np.ndarray],
    exponent: float | None,
    characteristic: Callable[..., np.ndarray],
) -> np.ndarray:
    """For each set of values, the lowest load of the fit to `law(x, *values)`, or NaN."""

    def lowest(*at: float) -> float:
        loads, _, _ = bessel_loads(lambda x: law(x, *at), exponent, characteristic)
        return loads[0] if loads else np.nan

    return np.array([lowest(*(v[i] for v in values)) for i in range(count_of(values))])
