"""An equation with an amplitude, against first integrals and an independent shooting."""

import json
import math

import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve
from scipy.special import ellipk

import symbuckle as sb

PINNED = "y(0) = y(1) = 0"
A = sp.Symbol("amplitude")


def test_a_cubic_term_keeps_its_factor_as_a_symbol():
    problem = sb.Equation("y'' + P y - b y^3 = 0", PINNED, amplitude="y(1/2)")
    found, b = sb.derive(problem, sb.Perturbation(2), at={"b": 1, "amplitude": 1}), sp.Symbol("b")
    assert sp.expand(found.load) == sp.pi**2 + 3 * b * A**2 / 4
    # The root of 2 K(m) = sqrt(P - 1/2), with m = 1/(2 P - 1).
    assert found.rows[0].reference == pytest.approx(10.6219789, rel=1e-8)


def test_a_pendulum_on_its_own_interval_and_with_a_squared_eigenvalue():
    problem = sb.Equation(
        "y'' + omega^2 sin(y) = 0", "y'(1) = 0, y(1 + L) = 0", "omega", amplitude="y(1)"
    )
    (row,) = sb.derive(problem, sb.Perturbation(12), at={"L": 2, "amplitude": 0.8}).rows
    assert (row.value, row.reference) == pytest.approx([ellipk(math.sin(0.4) ** 2) / 2] * 2, 1e-8)


@pytest.mark.parametrize(
    ("equation", "slopes"),
    [
        ("y'' + P y + y^2 = 0", lambda x, y, q, p: [q, -p * y - y * y]),
        ("(y'/sqrt(1 + y'^2))' + P y", lambda x, y, q, p: [q, -p * y * (1 + q * q) ** 1.5]),
        (
            "((1 until 1/2, 2) y')' + P (exp(y) - 1) = x y y'",
            lambda x, y, q, p: [s := q / (1 + (x > 0.5)), x * y * s - p * math.expm1(y)],
        ),
    ],
)
def test_analytic_terms_agree_with_shooting(equation, slopes):
    def misses(unknowns):
        state, load = [0, -0.2], unknowns[0]
        for span in ((0, 0.5), (0.5 + 1e-15, 1)):
            found = solve_ivp(
                lambda x, y: slopes(x, *y, load), span, state, "DOP853", rtol=1e-12, atol=1e-14
            )
            state = found.y[:, -1]
        return state[0]

    (load,) = fsolve(misses, 12, xtol=1e-11)
    problem = sb.Equation(equation, PINNED, amplitude="y'(0)")
    (row,) = sb.derive(problem, sb.Perturbation(8), at={"amplitude": -0.2}).rows
    assert (row.value, row.reference) == pytest.approx((load, load), rel=1e-7)


def test_the_range_is_checked_on_both_sides_before_the_series_shows_them_to_differ():
    problem = sb.Equation("y'' + P y = y^3 + y^4", PINNED, amplitude="y(1/2)")
    low, high = json.loads(sb.derive(problem, sb.Perturbation(2)).json())["series"]["holds"]["load"]
    assert -low != pytest.approx(high, rel=0.005)


@pytest.mark.parametrize(
    ("equation", "amplitude", "cause"),
    [
        ("y'' + P y = y^3", None, "add --amplitude"),
        ("y'' + P y = abs(y) y", "y(1/2)", "no power series"),
        ("y'' + P exp(y) = 0", "y(1/2)", "no path starts"),
        ("y'' + P y = 0", "y(1/2)", "is linear"),
        ("y'' + P y = y y'''", "y(1/2)", "higher order"),
        ("((1 until 1/2, 2) y')' + P y = (y'^3)'", "y(1/2)", "without steps"),
        ("y'' + P y = y^3", "y(1)", "zero in the first"),
        ("y'' + P y = y^3", "y(2)", "outside the interval"),
    ],
)
def test_what_has_no_series_is_refused(equation, amplitude, cause):
    with pytest.raises(sb.SymbuckleError, match=cause):
        sb.derive(sb.Equation(equation, PINNED, amplitude=amplitude))
