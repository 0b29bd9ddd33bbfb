"""The collocation solver by itself, on plain functions."""

import numpy as np
import pytest
from scipy import special

from symbuckle.reference.boundary_problem import BoundaryProblem, Segment
from symbuckle.reference.collocation import spectrum


def one(x, _):
    return np.ones_like(x)


def position(x, _):
    return x


VALUE, SLOPE = {(0, 0, 0): one}, {(0, 0, 1): one}


def test_twenty_modes_of_a_string_and_their_shapes():
    string = Segment(0, 1, [{(0, 0, 2): one, (1, 0, 0): one}])
    found = spectrum(BoundaryProblem([2], [string], [(VALUE, {}), ({}, VALUE)]), 20)
    assert found.positive == pytest.approx((np.pi * np.arange(1, 21)) ** 2, rel=1e-9)
    assert found.shapes[0] == pytest.approx(np.sin(np.pi * found.x), abs=1e-7)


def test_a_drum_whose_equation_is_singular_at_its_centre():
    drum = Segment(0, 1, [{(0, 0, 2): position, (0, 0, 1): one, (1, 0, 0): position}])
    found = spectrum(BoundaryProblem([2], [drum], [(SLOPE, {}), ({}, VALUE)], (True, False)), 3)
    assert found.positive == pytest.approx(special.jn_zeros(0, 3) ** 2, rel=1e-9)


def test_a_small_eigenvalue_is_not_taken_for_zero():
    # On a soft spring k, the string moves as a whole, with the eigenvalue k - k**2/3.
    spring = {(0, 0, 1): one, (0, 0, 0): lambda x, _: np.full_like(x, 1e-8)}
    string = Segment(0, 1, [{(0, 0, 2): one, (1, 0, 0): one}])
    found = spectrum(BoundaryProblem([2], [string], [(SLOPE, {}), ({}, spring)]))
    assert (found.positive[0], found.zeros) == (pytest.approx(1e-8, rel=1e-5), 0)
