"""The piecewise fit, on functions that are known in closed form."""

import numpy as np
import pytest

from symbuckle.codegen.chebyshev import Cell, Fit, NoFitError


def two_modes(points, coupling):
    """The lower eigenvalue of a symmetric matrix of size 2, as a logarithm."""
    k, a = points.T
    first, second = (1 + 4 * k) * np.sqrt(1 - a), 4 * np.exp(-a) + k
    return np.log((first + second) / 2 - np.hypot((first - second) / 2, coupling * a))


@pytest.mark.parametrize("coupling", [0, 0.3])
def test_modes_that_cross_along_a_curve_or_at_a_point(coupling):
    fit = Fit(lambda points: two_modes(points, coupling), Cell(np.zeros(2), np.array([2, 0.5])), [])
    a = np.random.default_rng(3).uniform(0, 0.5, 3000)
    crossing = (4 * np.exp(-a) - np.sqrt(1 - a)) / (4 * np.sqrt(1 - a) - 1)
    points = np.transpose([[*crossing, *np.linspace(0, 2, len(a))], [*a, *a]])
    found = np.full(len(points), np.nan)
    for cell, series in fit.pieces():
        within = (2 * points - cell.low - cell.high) / (cell.high - cell.low)
        inside = np.abs(within).max(axis=1) <= 1
        found[inside] = series(within[inside])
    assert np.abs(found - two_modes(points, coupling)).max() < 1e-6


def test_a_jump_is_refused_and_located():
    fit = Fit(lambda points: np.sign(points[:, 0] - 0.3), Cell(np.zeros(1), np.ones(1)), [])
    with pytest.raises(NoFitError) as caught:
        list(fit.pieces())
    assert caught.value.args[0] == pytest.approx([0.3])
