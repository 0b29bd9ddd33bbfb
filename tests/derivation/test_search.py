"""The default search leaves out the orders that cannot reach, and no others."""

import pytest
from scipy.special import mathieu_b

import symbuckle as sb
from symbuckle.methods.polynomial.characteristic import Characteristic


def test_ten_modes_of_mathieu_try_no_high_order(monkeypatch):
    tried, at_order = [], Characteristic.at_order
    monkeypatch.setattr(Characteristic, "at_order", lambda c, n: tried.append(n) or at_order(c, n))
    equation = sb.Equation("y'' + (P - 2 cos(2x)) y = 0", "y(0) = y(pi) = 0")
    derivation = sb.derive(equation, modes=10, above="-inf")
    assert derivation.method.name == "numeric" and max(tried) <= 16
    assert derivation.rows[0].values == pytest.approx(mathieu_b(range(1, 11), 1), rel=1e-8)


@pytest.mark.parametrize(
    ("column", "modes"),
    [
        (sb.Column("exp(-x)", "p-p"), 4),
        (sb.Column(1, "c-g", springs=["rotation@0.5=1e9"], preload="-12*(1+x)", axial="1-x/2"), 6),
        (sb.Column(1, "p-p", foundation=8000), 1),
    ],
)
def test_the_order_is_that_of_a_search_that_leaves_none_out(column, modes):
    patient = sb.derive(column, "gvim", modes=modes, tolerance=0.001)
    assert sb.derive(column, modes=modes).method == patient.method
