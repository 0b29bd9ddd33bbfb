"""The differential transform, against series that are summed here, and known loads."""

import math

import pytest
import sympy as sp

import symbuckle as sb

P, k, x = sp.symbols("P k x")


def test_a_cut_sine():
    string = sb.Equation("y'' + P y = 0", "y(0) = y(1) = 0")
    derivation = sb.derive(string, sb.DTM(7))
    sine = sp.series(sp.sin(k * x) / k, x, 0, 8).removeO().subs(k, sp.sqrt(P))
    assert derivation.polynomial.as_expr() == sine.subs(x, 1)
    at_load = sine.subs(P, derivation.rows[0].load)
    ratio = derivation.shape.subs(x, 0.2) / derivation.shape.subs(x, 0.5)
    assert float(ratio) == pytest.approx(float(at_load.subs(x, 0.2) / at_load.subs(x, 0.5)))


@pytest.mark.parametrize(
    "problem",
    [
        sb.Column("exp(-x/2)", "clamped-pinned"),
        sb.Column("2 until 0.4, 1 + x/3", "p-p", props=[0.4]),
        sb.Vibration("(1-x/4)^3", mass="1-x/4", shear=100),
    ],
)
def test_it_converges_to_the_reference(problem):
    errors = [abs(sb.derive(problem, sb.DTM(order)).rows[0].error) for order in (12, 26)]
    assert errors[1] < 1e-7 < errors[0]


def test_an_exported_function():
    function = sb.derive(sb.Column("(1-a*x)^4", "p-p"), sb.DTM()).lambdify()
    assert function(a=0.2) == pytest.approx(0.64 * math.pi**2, rel=1e-6)


def test_a_series_that_cannot_reach_the_far_end_is_warned_of():
    assert any("may diverge" in text for text in sb.derive(sb.Column("1+2*x"), "dtm").warnings)
    assert not sb.derive(sb.Column("1+x/3"), "dtm").warnings
