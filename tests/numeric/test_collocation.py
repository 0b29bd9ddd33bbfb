"""The collocation routine on systems that are written out by hand."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import jv

from symbuckle.numeric.floats.collocation import collocation_spectrum

HELD = {"c": (0, 1), "p": (0, 3), "f": (2, 3)}


def spectrum(supports, entries, modes=1, cuts=(), joints=(), **options):
    """A member with the states U, theta, T and M."""

    def matrix(x, rest):
        return {(0, 1, 0): -1, (1, 3, 0): 1, (3, 2, 0): 1} | entries(x, rest)

    first, last = ({(i, state, 0): 1 for i, state in enumerate(HELD[end])} for end in supports)
    pieces = [(a, b, matrix) for a, b in zip((0, *cuts), (*cuts, 1), strict=True)]
    with np.errstate(all="ignore"):
        found, errors, _ = collocation_spectrum(pieces, [first, *joints, last], 4, modes, **options)
    assert (errors < 1e-9).all()
    return found


def column(x, rest):
    return {(3, 1, 1): -1}


def test_twenty_modes():
    expected = (np.pi * np.arange(1, 21)) ** 2
    assert spectrum("pp", column, 20) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("k", [4 * np.pi**4, 1e8])
def test_repeated_and_crowded_loads_on_a_foundation(k):
    waves = (np.pi * np.arange(1, 200)) ** 2
    found = spectrum("pp", lambda x, rest: {(3, 1, 1): -1, (2, 0, 0): k}, 3)
    assert found == pytest.approx(np.sort(waves + k / waves)[:3], rel=1e-11)


@pytest.mark.parametrize(("n", "bracket"), [(0.5, (1, 3)), (1.5, (3, 5)), (1.8, (7, 8))])
def test_a_stiffness_that_vanishes_at_the_tip(n, bracket):
    zero = brentq(lambda z: jv(1 / (2 - n) - 1, z), *bracket, xtol=1e-14)
    found = spectrum("cf", lambda x, rest: {(3, 1, 1): -1, (1, 3, 0): rest**-n})
    assert found == pytest.approx([(zero * (2 - n) / 2) ** 2], rel=1e-10)


@pytest.mark.parametrize("joint", [{(2, 0, 0): 1e30}, {(2, 4, 0): 1, (4, 0, 0): 1}])
def test_a_stiff_spring_and_a_prop(joint):
    found = spectrum("pp", column, cuts=[0.5], joints=[joint])
    assert found == pytest.approx([4 * np.pi**2], rel=1e-11)


def test_a_load_far_below_the_next():
    found = spectrum("pf", column, 2, cuts=[0.5], joints=[{(2, 0, 0): 1e-14}])
    assert found == pytest.approx([0.25e-14, np.pi**2], rel=1e-10, abs=0)


def test_rigid_motions_are_passed_over():
    z = brentq(lambda z: np.cos(z) * np.cosh(z) - 1, 4, 5, xtol=1e-14)
    found = spectrum("ff", lambda x, rest: {(2, 0, 1): -1}, floor=1e-10)
    assert found == pytest.approx([z**4], rel=1e-11)


def test_a_squared_eigenvalue():
    """y'' + 2 y' + k**2 y = 0."""
    piece = (0, 1, lambda x, rest: {(0, 1, 0): 1, (1, 1, 0): -2, (1, 0, 2): -1})
    found, _, _ = collocation_spectrum([piece], [{(0, 0, 0): 1}] * 2, 2, 3)
    assert found == pytest.approx(np.hypot(1, np.pi * np.arange(1, 4)), rel=1e-11)


def test_the_eigenvalue_in_a_condition_and_before_a_derivative():
    """(1 - k/100) y'' + k y = 0, with y(0) = 0 and y'(1) = k y(1)."""

    def residual(k):
        wave = np.sqrt(k / (1 - k / 100))
        return wave * np.cos(wave) - k * np.sin(wave)

    piece = (0, 1, lambda x, rest: {(0, 1, 0): 1, (1, 0, 1): -1, (1, 3, 1): 0.01})
    edges = [{(0, 0, 0): 1}, {(0, 1, 0): 1, (0, 0, 1): -1}]
    found, _, _ = collocation_spectrum([piece], edges, 2)
    assert found == pytest.approx([brentq(residual, 0.1, 2, xtol=1e-14)], rel=1e-11)
