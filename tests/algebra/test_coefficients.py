"""Exact integration against a numerical solution of the same integrals."""

import random

import pytest
import sympy as sp
from oracle import cantilever_coefficients, value_of

import symbuckle as sb

CLOSED = [
    "(1-a*x)**3", "(1-a*x)**-2", "1-a*x", "(1-a*x)*(1-b*x)**3", "(1-a*x)**2*(1-b*x)**2",
    "(2+b-a*x)**4", "exp(-a*x)", "exp(a*x+b)/(1-b*x)", "2**(a*x)", "(1-a*x)**n", "(1-a*x)**(3/2)",
    "(1-a*x)**(n+1/3)", "1/(2+a*cos(3*x+b))", "1/cosh(a*x)", "(1-a*x)**3/(1+x**2)",
    "1-2*a*x+a**2*x**2", "(1+a*x**2)**2", "(1+x+x**2)**2", "(2-x**2)**3",
]  # fmt: skip
DILOGARITHMS = ["(1-a*x)*(1-b*x)", "1-a**2*x**2"]
NESTED = ["1+a*x**3", "exp(-a*x**2)", "(1-a*x)*exp(b*x)", "sqrt((1-a*x)*(1-b*x))"]


def coefficients(law, order):
    return sb.derive(sb.Column(law), sb.GeneralizedVIM(order)).polynomial.all_coeffs()[::-1]


def check(law, order, found):
    chance = random.Random(law)
    for sign in (1, -1):
        values = {"a": sign * chance.randrange(10, 85) / 100, "b": chance.randrange(-99, 85) / 101}
        values["n"] = chance.randrange(-300, 500) / 97
        expected = cantilever_coefficients(sp.sympify(law).subs(values), order)
        assert [value_of(c, **values) for c in found] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("law", CLOSED)
def test_closed_forms(law):
    found = coefficients(law, 3)
    assert not sp.Tuple(*found).has(sp.Integral)
    check(law, 3, found)


@pytest.mark.parametrize("law", DILOGARITHMS)
def test_dilogarithms_and_then_integrals(law):
    found = coefficients(law, 3)
    assert found[2].has(sp.polylog)
    assert not found[2].has(sp.Integral)
    check(law, 3, found)


def test_three_linear_factors():
    law = "(1-a*x)*(1-b*x)*(1+3*x)"
    check(law, 2, coefficients(law, 2))


@pytest.mark.parametrize("law", NESTED)
def test_nested_integrals(law):
    found = coefficients(law, 3)
    assert found[1].has(sp.Integral)
    check(law, 3, found)


def test_nested_integrals_meet_a_narrow_notch():
    law = "1-0.999*exp(-((x-0.37)/0.00001)**2)"
    expected = cantilever_coefficients(law, 2, [0.3699, 0.36999, 0.37, 0.37001, 0.3701])
    assert [float(c) for c in coefficients(law, 2)] == pytest.approx(expected, rel=1e-9)


def test_symbolic_steps():
    law = "Piecewise((1-a*x, x < s), (r*exp(-x), True))"
    values = {"a": 0.4, "s": 0.35, "r": 0.6}
    expected = cantilever_coefficients(sp.sympify(law).subs(values), 3, [0.35])
    assert [value_of(c, **values) for c in coefficients(law, 3)] == pytest.approx(
        expected, rel=1e-9
    )


def test_an_undefined_stiffness_gives_integrals_of_it():
    f, x = sp.Function("f"), sp.Symbol("x")
    derivation = sb.derive(sb.Column(f(x)), sb.GeneralizedVIM(2))
    found = derivation.polynomial.all_coeffs()[::-1]
    explicit = [float(c.replace(f, lambda u: 1 / (1 + u)).doit()) for c in found]
    assert explicit == pytest.approx(cantilever_coefficients("1/(1+x)", 2), rel=1e-9)
    assert derivation.lambdify()(f=lambda u: 1 + 0 * u) == pytest.approx(6 - 12**0.5)


def test_integrals_too_long_to_write_out_still_evaluate():
    derivation = sb.derive(sb.Column("1+a*x**2", "clamped-pinned"), sb.Picard(4), at={"a": 0.5})
    assert value_of(derivation.load, a=0.5) == pytest.approx(derivation.rows[0].reference, rel=2e-3)


def test_the_callers_symbols_come_back():
    taper, z = sp.Symbol("alpha", positive=True), sp.Symbol("z", real=True)
    derivation = sb.derive(sb.Column(sp.exp(-taper * z), axial="1-alpha*x/4"), sb.Bounds(2))
    assert derivation.load.free_symbols == {taper}
    assert derivation.parameters == (taper,)
