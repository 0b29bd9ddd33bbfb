"""An exported function is right or it warns, and it has a value wherever the table has one."""

import inspect
import math
import warnings

import numpy as np
import pint
import pytest
from scipy.optimize import brentq

import symbuckle as sb

# The squares of the first roots of tan z = tanh z, and of cos z cosh z = 1.
PINNED_FREE, FREE_FREE = 3.926602312047919**2, 4.730040744862704**2


def tie_rod(tension):
    """The clamped and pinned beam's frequency, from beta tan(alpha) = alpha tanh(beta)."""

    def misfit(alpha):
        beta = math.sqrt(alpha**2 + tension)
        return beta * math.sin(alpha) - alpha * math.cos(alpha) * math.tanh(beta)

    alpha = brentq(misfit, math.pi, 1.5 * math.pi, xtol=1e-15)
    return alpha * math.sqrt(alpha**2 + tension)


def test_an_exact_frequency_from_compression_to_strong_tension():
    function = sb.derive(sb.Vibration(1, "c-p", preload="-T"), sb.Exact()).lambdify()
    tensions = [-5, 0, 100, 400, 1500, 1e4, 1e6]
    assert function(tensions) == pytest.approx(list(map(tie_rod, tensions)), rel=1e-9)
    assert np.isnan(function([-25, -100])).all()


def test_small_warping_and_none():
    function = sb.derive(sb.Beam(1, warping="W", supports="c-f"), sb.Exact()).lambdify()
    assert function(0.0005) == pytest.approx(1.6077, rel=3e-5)
    assert function(0) == pytest.approx(math.pi / 2, rel=1e-9)


def test_steep_and_slight_tapers():
    steep = sb.derive(sb.Column("exp(-a*x)", "c-c"), sb.Exact()).lambdify()
    assert steep(12) == pytest.approx(0.009779, rel=5e-5)
    # A slight taper acts as the stiffness at the middle does, to within its square.
    slight = sb.derive(sb.Column("(1-a*x)^2", "c-c"), sb.Exact()).lambdify()
    a = np.array([0, 1e-9, 1e-7, -1e-6])
    assert slight(a) == pytest.approx(4 * math.pi**2 * (1 - a), rel=2e-10)


@pytest.mark.parametrize("method", [sb.Exact(), sb.GeneralizedVIM(3), sb.Bounds(4), sb.Numeric()])
def test_a_spring_at_zero_frees_a_rigid_motion(method):
    beam = sb.derive(sb.Vibration(1, "p-f", springs=["rotation@0=k"]), method).lambdify()
    assert beam([0, 1e-12]) == pytest.approx([PINNED_FREE, math.sqrt(3e-12)], rel=1e-8)
    column = sb.derive(sb.Column(1, "p-f", springs=["rotation@0=k"]), method).lambdify()
    assert column([0, 1e-12]) == pytest.approx([math.nan, 1e-12], rel=1e-8, abs=0, nan_ok=True)


def test_a_foundation_at_zero_frees_two():
    function = sb.derive(sb.Vibration(1, "f-f", foundation="k"), sb.GeneralizedVIM(3)).lambdify()
    assert function([0, 4]) == pytest.approx([FREE_FREE, 2], rel=1e-9)


@pytest.mark.parametrize("method", [sb.GeneralizedVIM(8), sb.Numeric()])
def test_eigenvalues_that_turn_complex_draw_a_warning(method):
    """Beck's column flutters from p = 20.05 on."""
    conditions = "w(0)=w'(0)=w''(1)=w'''(1)=0"
    beck = sb.Equation("w'''' + p w'' - W w = 0", conditions=conditions, eigenvalue="W")
    function = sb.derive(beck, method, at={"p": 0}).lambdify()
    with warnings.catch_warnings(action="error"):
        assert function([0, 19])[0] == pytest.approx(1.875104068711961**4, rel=1e-9)
    with pytest.warns(UserWarning, match="complex") as caught:
        assert function(21) == pytest.approx(2840.8, rel=1e-5)
    assert caught[0].filename != "<symbuckle>"


def test_a_parameter_may_have_a_routines_name():
    stepped = sb.derive(sb.Column("1 until with_edge, lowest_root"), sb.Exact()).lambdify()
    assert stepped(with_edge=0.5, lowest_root=1) == pytest.approx(math.pi**2 / 4)
    column = sb.Column("first_known*(1-polynomial_roots*x)^4", length="mode_shapes")
    module = {}
    exec(sb.derive(column, sb.GeneralizedVIM(1)).python(), module)
    names = list(inspect.signature(module["critical_load"]).parameters)
    assert names == ["first_known", "mode_shapes", "polynomial_roots"]
    assert module["critical_load"](2, 1, 0.5) == pytest.approx(1.5)
    assert module["mode_shape"](1, 2, 1, 0.5) == pytest.approx(1)


@pytest.mark.parametrize("method", [sb.GeneralizedVIM(4), sb.Exact(), sb.Bessel(), sb.Numeric()])
def test_a_negative_diameter_gives_nan(method):
    function = sb.derive(sb.Column(section="circle(d=D*(1-a*x))"), method).lambdify()
    expected = [math.pi**3 / 256, math.nan]
    assert function(D=[1, -1], E=1, a=0) == pytest.approx(expected, rel=1e-4, nan_ok=True)


def test_a_wall_that_is_too_thick_at_one_end_gives_nan():
    tube = sb.Column(section="tube(d=D0+(D1-D0)*x/L, t=t)")
    function = sb.derive(tube, sb.GeneralizedVIM(2)).lambdify()
    found = function(D0=1, D1=0.5, E=1, L=2, t=[0.1, 0.25, 0.3])
    assert list(np.isnan(found)) == [False, False, True]


def test_a_frequency_with_units_says_how_to_get_hertz():
    units = pint.UnitRegistry()
    function = sb.derive(sb.Vibration("EI", "p-p", mass="m", length="L"), sb.Exact()).lambdify()
    with pytest.warns(UserWarning, match='to\\("cycle/s"\\)'):
        found = function(EI=units("4 N*m^2"), L=units("1 m"), m=units("1 kg/m"))
    assert found.m_as("rad/s") == pytest.approx(2 * math.pi**2)
    assert found.m_as("cycle/s") == pytest.approx(math.pi)


def test_coefficients_that_cancel_to_zero_do_not_pass_for_a_polynomial_without_a_root():
    equation = sb.Equation("((1-a*x) w')' + P w = 0", conditions="w(0)=0, w'(1)+k w(1)=0")
    function = sb.derive(equation, sb.GeneralizedVIM(2)).lambdify()
    # For a = 0 and k = 1, the iterate of sin(z x)/z gives 2 - 2 P/3 + P**2/20.
    root = (20 - math.sqrt(40)) / 3
    assert function(np.logspace(-9, -7, 100), 1) == pytest.approx(root, rel=1e-6)


def test_a_preload_that_only_a_low_order_takes_for_the_buckling_load():
    function = sb.derive(sb.Column(1, "c-c", preload="N"), sb.GeneralizedVIM(6)).lambdify()
    expected = [4 * math.pi**2 - 39, math.nan]
    assert function([39, 40]) == pytest.approx(expected, rel=1e-9, nan_ok=True)
