import math

import numpy as np
import pytest

import symbuckle as sb

X = np.linspace(0, 1, 9)


def mode_shape(problem, method=None, **options):
    module = {}
    exec(sb.derive(problem, method, **options).python(), module)
    return module["mode_shape"]


@pytest.mark.parametrize(
    "method", [sb.GeneralizedVIM(1), sb.Bounds(2), sb.Exact(), sb.Numeric(), sb.Bessel()]
)
def test_every_method_gives_the_converged_shape_in_the_users_x(method):
    shape = mode_shape(sb.Column("EI*(1-a*x/L)^4", "p-p"), method)
    # With s = 1 - a x/L, the mode is s sin(pi (1 - a) x/(L s)).
    fine = np.linspace(0, 1, 400_001)
    exact = (1 - fine / 2) * np.sin(np.pi * fine / (2 - fine))
    assert shape(3 * X, EI=7, L=3, a=0.5) == pytest.approx(exact[::50_000] / exact.max(), abs=1e-8)


def test_scalars_arrays_and_nan():
    shape = mode_shape(sb.Column("1-a*x", preload="q"), sb.GeneralizedVIM(2))
    assert shape(0.5, a=0, q=1) == pytest.approx(1 - math.cos(math.pi / 4))
    assert type(shape(1, 0, 0)) is float
    found = shape(X[:, None], a=[0, 2, 0, math.nan], q=[0, 0, 3, 0])
    assert found[:, 0] == pytest.approx(1 - np.cos(np.pi * X / 2), abs=1e-8)
    assert np.isnan(found[:, 1:]).all()
    assert np.isnan(shape([-0.1, 1.1], 0, 0)).all()
    assert shape([], 0, 0).shape == (0,)


def test_an_equation_on_its_own_interval():
    equation = sb.Equation("y'' + c*k*y = 0", conditions="y(1)=y(b)=0", eigenvalue="k")
    shape = mode_shape(equation, sb.Numeric(), at={"b": 3, "c": 1})
    assert shape(1 + 4 * X, b=5, c=2) == pytest.approx(np.sin(np.pi * X), abs=1e-8)


def test_a_beam_sways_and_a_callable_is_a_law():
    beam = mode_shape(sb.Beam("EI", supports="p-p", moment=1), sb.GeneralizedVIM(2))
    assert beam(X, EI=2) == pytest.approx(np.sin(np.pi * X), abs=1e-8)
    column = mode_shape(sb.Column("f(x)", "p-p"), sb.GeneralizedVIM(2))
    assert column(X, f=lambda x: 2 + 0 * x) == pytest.approx(np.sin(np.pi * X), abs=1e-8)


def test_steps_in_either_order_agree_with_the_table():
    problem = sb.Vibration("1 until s, 2", "p-p", springs=["lateral@p=100"])
    at = [{"s": 0.3, "p": 0.6}, {"s": 0.6, "p": 0.3}]
    shape = mode_shape(problem, sb.Numeric(), at=at)
    for values, row in zip(at, sb.derive(problem, sb.Numeric(), at=at, points=9).rows, strict=True):
        assert shape(X, **values) == pytest.approx(row.shapes[0].deflection, abs=1e-8)


def test_lambdify_does_not_pay_for_the_shape():
    assert "mode_shape" not in sb.derive(sb.Column("1-a*x"), sb.GeneralizedVIM(1)).lambdify().source
