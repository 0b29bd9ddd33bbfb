"""`Derivation.load` under SymPy's own operations, against loads that are known exactly.

A pinned column with the stiffness (1 - a x)**4 has the load pi**2 (1 - a)**2. With (1 - a x)**2 it
has a**2 (1/4 + pi**2/log(1 - a)**2). High orders agree with these to all the digits compared.
"""

import pickle

import numpy as np
import pytest
import sympy as sp

import symbuckle as sb

a, b, k, s, E, L = sp.symbols("a b k s E L")
SQUARE = a**2 * (sp.Rational(1, 4) + sp.pi**2 / sp.log(1 - a) ** 2)


def load_of(law, order, supports="p-p", **inputs):
    return sb.derive(sb.Column(law, supports, **inputs), sb.GeneralizedVIM(order)).load


@pytest.fixture(scope="module")
def square():
    return load_of("(1-a*x)^2", 16)


def near(expected, rel=1e-12):
    return pytest.approx(float(expected), rel=rel)


@pytest.mark.parametrize("value", [0.5, 0.1, 1e-9, -0.3])
def test_floats_lose_no_digits(square, value):
    assert float(square.subs(a, value)) == near(SQUARE.subs(a, sp.Rational(value)).evalf(40))


def test_bounds_at_a_float_enclose_the_load():
    lower, upper = sb.derive(sb.Column("(1-a*x)^2", "p-p"), sb.Bounds(6)).bounds
    true = SQUARE.subs(a, 0.1)
    assert 0.9999 * true < lower.subs(a, 0.1) < true < upper.subs(a, 0.1) < 1.0001 * true
    assert float(upper.diff(a).subs(a, 0.1)) == near(SQUARE.diff(a).subs(a, 0.1), 1e-3)


def test_derivatives(square):
    for order in (1, 3):
        expected = SQUARE.diff(a, order).subs(a, sp.Rational(3, 10))
        assert float(square.diff(a, order).subs(a, 0.3)) == near(expected)


def test_the_limit_and_the_series_where_the_formula_is_zero_over_zero(square):
    assert float(sp.limit(square, a, 0)) == near(sp.pi**2)
    series = sp.series(square, a, 0, 3).removeO()
    expected = (sp.pi**2, -(sp.pi**2), sp.pi**2 / 12 + sp.Rational(1, 4))
    assert [float(series.coeff(a, n)) for n in range(3)] == list(map(near, expected))


def test_a_limit_of_low_degree_is_exact():
    # The uniform cantilever's polynomial is 1 - P/2 + P**2/24.
    assert sp.simplify(sp.limit(load_of("exp(-a*x)", 2, "c-f"), a, 0)) == 6 - 2 * sp.sqrt(3)


def test_limits_at_the_ends_of_the_range():
    assert float(sp.limit(load_of("(1-a*x)^4", 14) / (1 - a) ** 2, a, 1, "-")) == near(sp.pi**2)
    # A stiff spring makes a pinned end, with tan(z) = z.
    propped = load_of("1", 16, "c-f", springs=["lateral@1=k"])
    assert float(sp.limit(propped, k, sp.oo)) == near(4.493409457909064**2, 1e-9)


def test_a_derivative_that_vanishes_by_symmetry():
    assert load_of("1+a*(x-1/2)", 4).diff(a).subs(a, 0.0).is_zero


def test_lambdify_and_nsolve(square):
    values = np.array([[0.1, 0.5]])
    for found, true in ((square, SQUARE), (square.diff(a), SQUARE.diff(a))):
        assert sp.lambdify(a, found)(values) == pytest.approx(sp.lambdify(a, true)(values))
    assert float(sp.nsolve(square - SQUARE.subs(a, 0.3), a, 0.5)) == near(0.3)


def test_a_long_array_keeps_its_digits_where_the_formula_cancels():
    derivation = sb.derive(sb.Column("(1-a*x)^3"), sb.GeneralizedVIM(2))
    values = np.append(np.linspace(0, 0.6, 121), 1.5)
    found = sp.lambdify(a, derivation.load)(values)
    assert found == pytest.approx(derivation.lambdify()(values), rel=1e-8, nan_ok=True)


def test_two_loads_in_one_expression(square):
    ratio = sp.lambdify(a, load_of("(1-a*x)^4", 14) / square)
    assert ratio(0.5) == near((sp.pi**2 / 4 / SQUARE).subs(a, 0.5))


def test_the_scale_stays_a_symbol():
    load = load_of("E*(1-a*x/L)^2", 16)
    assert load.free_symbols == {E, L, a}
    for value, expected in ((0.5, SQUARE.subs(a, 0.5)), (0.0, sp.pi**2)):
        assert float(load.subs(a, value) * L**2 / E) == near(expected)


def test_two_parameters_and_named_integrals():
    # For a cantilever, the first order gives one over the integral of (1 - x)/f.
    load = load_of("1+a*x^2+b*x^3", 1, "c-f")
    at = {a: 0.0, b: 0.0}
    found = [float(part.subs(at)) for part in (load, load.diff(a), load.diff(a, b))]
    assert found == [near(2), near(1 / 3), near(16 / 240 - 8 / 42)]


def test_a_step_on_either_side_of_a_prop():
    load = load_of("1 until s, 3", 14, props=["1/2"])
    assert [float(load.subs(s, at)) for at in (0.1, 0.9)] == pytest.approx([111.341379, 40.075664])


@pytest.mark.parametrize("law", ["1-a*x", "(1-a*x)^4"])
def test_a_member_that_cannot_exist_has_no_load(law):
    assert load_of(law, 3).subs(a, 2.5) is sp.nan


def test_it_pickles_and_gives_its_formula_back():
    load = load_of("exp(-a*x)", 3, "c-f")
    assert pickle.loads(pickle.dumps(load.diff(a))) == load.diff(a)
    for formula in (load.rewrite(sp.sqrt), sp.sympify(str(1 / load**2)) ** sp.Rational(-1, 2)):
        assert formula.has(sp.exp)
        assert float(formula.xreplace({a: sp.S.One})) == near(load.subs(a, 1.0))
    assert r"\sqrt" in sp.latex(load**2)


def test_a_short_load_is_its_formula():
    assert load_of("(1-a*x)^4", 1, "c-f") == 6 * (1 - a) ** 2 / (3 - 2 * a)
