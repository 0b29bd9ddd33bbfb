"""The bounds at a proof's nodes are proved, judged by characteristic functions that are known."""

from dataclasses import replace
from math import factorial

import mpmath as mp
import numpy as np
import pytest
import sympy as sp

from symbuckle import Column
from symbuckle.methods.design.discs import DISCS, Disc
from symbuckle.methods.design.enclosures import _rule, are_proved, coefficients
from symbuckle.methods.design.subject import Subject
from symbuckle.numeric.compiled import compiled

a = sp.Symbol("a")


@pytest.fixture(scope="module")
def cone():
    """Its loads are (n pi (1 - a))**2, so its function is sin(z)/z with z**2 = P/(1 - a)**2."""
    return Subject(Column("(1-a*x)**4", "pinned-pinned"), {a: (0, 0.5)}, {})._nodes


@pytest.mark.parametrize("panels", [4, 32])
def test_each_coefficient_is_enclosed(cone, panels):
    tapers = np.array([0, 0.25, 0.5])
    for k, disc in enumerate(coefficients(cone, tapers[:, None], panels)):
        for taper, centre, radius in np.broadcast(tapers, disc.centre, disc.radius):
            exact = (-1 / (1 - sp.Rational(taper)) ** 2) ** k / factorial(2 * k + 1)
            assert abs(sp.Rational(centre) - exact) <= radius
            assert k > 2 or panels < 32 or radius < 1e-9 * abs(exact)


def test_a_quadrature_that_is_far_off_is_still_enclosed():
    """Four panels of 16 points cannot follow this law. A cantilever's first coefficient is the
    integral of (1 - x)/f."""
    nodes = Subject(Column("1/(2 + sin(a*x))"), {a: (0, 1)}, {})._nodes
    first = coefficients(replace(nodes, order=1), np.array([[150.0]]), 4)[1]
    exact = 1 + 1 / 150 - np.sin(150) / 150**2
    assert 1e-9 < abs(-first.centre[0] - exact) <= first.radius[0]


@pytest.mark.parametrize(
    ("lower", "upper", "is_true"),
    [
        (1 - 1e-7, 1 + 1e-7, True),
        (1 + 1e-10, 1 + 1e-7, False),
        (1 - 1e-7, 1 - 1e-10, False),
        (8.9, 9.1, False),  # The third load, at which the sign changes as it does at the first.
    ],
)
def test_only_true_bounds_are_proved(cone, lower, upper, is_true):
    bounds = (np.pi * 0.75) ** 2 * np.array([[lower, upper]])
    assert are_proved(replace(cone, order=24), np.array([[0.25]]), bounds) == is_true


def test_a_series_that_is_cut_too_soon_proves_nothing(cone):
    """1 - P/6 + P**2/120 - P**3/5040 has its root at 9.478, and the true one is at 9.870."""
    assert not are_proved(replace(cone, order=3), np.array([[0.0]]), np.array([[9.4, 9.6]]))


def test_the_weights_are_as_small_as_the_error_bound_assumes():
    assert np.abs(_rule()[1]).sum(axis=0).max() < 2.005


@pytest.mark.parametrize(
    "expression",
    [a**-3, a**2, sp.sqrt(a), 2**a, a / 3 - 1]
    + [f(a) for f in (sp.exp, sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan)],
)
def test_a_disc_holds_the_values_on_its_rim(expression):
    function = sp.lambdify(a, expression, "mpmath")
    for centre in (0.6, 1.5, 3.1):
        found = compiled(expression, DISCS)({a: Disc(np.array([centre]), 0.3)})
        rim = (function(centre + 0.3 * mp.expjpi(k / 12)) for k in range(24))
        assert max(abs(value - found.centre[0]) for value in rim) <= found.radius < np.inf


@pytest.mark.parametrize("expression", [1 / a, sp.sqrt(a), sp.log(a)])
def test_a_disc_about_a_singularity_has_no_enclosure(expression):
    assert np.isnan(compiled(expression, DISCS)({a: Disc(np.array([0.1]), 0.2)}).largest).all()
