"""Anderson and Trahair (1972), table 1: unequal flanges between forks, under a central load."""

import pytest

import symbuckle as sb


@pytest.mark.parametrize(("beta", "published"), [(0.3, 21.47), (-0.3, 14.23)])
def test_the_larger_flange_on_top_and_below(beta, published):
    beam = sb.Beam(1, warping="0.09/pi^2", monosymmetry=beta, load="point@1/2")
    (row,) = sb.derive(beam, "numeric").rows
    assert (row.load, row.reference) == pytest.approx((published, published), abs=0.005)
