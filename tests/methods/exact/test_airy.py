"""Airy functions, whose Wronskian 1/pi fixes the signs of a transfer matrix."""

import pytest
from scipy import integrate, optimize

import symbuckle as sb


def test_a_spring_at_the_base_of_a_column_with_a_linear_force():
    def tip_moment(load):
        def slopes(x, y):
            return y[1], -load * (2 - x) * y[0]

        return integrate.solve_ivp(slopes, (0, 1), (1, 3), rtol=1e-11, atol=1e-12).y[1, -1]

    column = sb.Column(1, "pinned-free", axial="2 - x", springs=["rotation@0=3"])
    result = sb.derive(column, "exact")
    assert "airy" in str([result.exact.equation, result.exact.definitions])
    assert result.rows[0].value == pytest.approx(optimize.brentq(tip_moment, 0.1, 2), rel=1e-8)


def test_without_a_load_each_piece_passes_its_slope_and_its_moment_on():
    """No root shows the sign of a whole matrix, but the named entries do."""
    law = "1 until 1/5, 2 until 1/4, 5 until 1/3, 2 until 1/2, 3 until 3/4, 4"
    definitions = sb.derive(sb.Column(law, axial="2 - x"), "exact").exact.definitions
    diagonal = [value for name, value in definitions if name.name[0] in "AD"]
    assert len(diagonal) >= 6
    for entry in diagonal:
        assert float(entry.evalf(subs={"P": 1e-9})) == pytest.approx(1)
    flexibilities = [
        value.evalf(subs={"P": 1e-9}) for name, value in definitions if name.name == "B_1"
    ]
    assert flexibilities == pytest.approx([1 / 5])
