"""A screen and a few rows do not wait for a formula that fills pages."""

import pytest

import symbuckle as sb
from symbuckle.engine.characteristic import Characteristic

HINGED = sb.Vibration("1-a*x", "p-c", hinges=["1/3=1100"], props=["0.9"], mass="1+x")
ON_SOIL = sb.Column("1+a*sin(pi*x)", "p-p", foundation=4800)


@pytest.mark.parametrize("problem", [HINGED, ON_SOIL])
def test_the_screen_builds_no_long_formula(problem, monkeypatch):
    for form in ("nested", "_is_out_of_reach"):
        monkeypatch.setattr(Characteristic, form, property(lambda _: pytest.fail("built")))
    derivation = sb.derive(problem, at={"a": 0.06})
    assert "Left out for length" in str(derivation)
    assert derivation.rows[0].value == pytest.approx(derivation.rows[0].reference, rel=1e-3)
    assert not derivation.warnings


def test_few_rows_and_many_rows_give_the_same_numbers():
    """The few come by quadrature and balls, and the many from the closed form."""
    column, method = sb.Column("(1-a*x)^3", "p-p", foundation="k"), sb.GeneralizedVIM(6)
    few, many = (sb.derive(column, method, at={"a": 0.3, "k": k}) for k in (80, [80, 1, 2, 3, 4]))
    assert few._result.solution.characteristic.is_laborious
    assert few.rows[0].load == pytest.approx(many.rows[0].load, rel=1e-10)
