"""A module has the exact load beside the method's own, wherever that is explicit."""

import inspect
from math import atan, atanh, log, nan, pi, sqrt

import pytest

import symbuckle as sb


def module_of(problem, method=None, **options):
    namespace = {}
    exec(sb.derive(problem, method, **options).python(), namespace)
    return namespace


@pytest.mark.parametrize("method", [None, sb.GeneralizedVIM(2), "exact", "numeric", "bessel"])
def test_whatever_the_method(method):
    module = module_of(sb.Column("EI*(1-a*x)^2", "p-p"), method, at={"a": 0.5, "EI": 1})
    exact_load = module["exact_load"]
    assert "exact_load" in module["__all__"]
    assert inspect.signature(exact_load) == inspect.signature(module["critical_load"])
    values = [0, 1e-300, -1e-11, 0.5, -3, 1.5]
    expected = [pi**2] * 3 + [a**2 * (1 / 4 + (pi / log(1 - a)) ** 2) for a in (0.5, -3)] + [nan]
    found = exact_load(EI=2, a=values) / 2
    assert found == pytest.approx(expected, rel=1e-9, nan_ok=True)


def test_either_sign_under_a_root():
    exact_load = module_of(sb.Column("(1+a*x^2)^2", "p-p"))["exact_load"]
    expected = [2 * (pi / atan(sqrt(2))) ** 2 - 2, pi**2, (1 + (pi / atanh(0.5)) ** 2) / 4, nan]
    assert exact_load([2, 0, -0.25, -2]) == pytest.approx(expected, rel=1e-9, nan_ok=True)


def test_counted_from_another_value():
    equation = sb.Equation("y'' + P y = 0", "y(0) = y(1) = 0", "P")
    exact_load = module_of(equation, sb.GeneralizedVIM(4), above=-5)["exact_load"]
    assert exact_load() == pytest.approx(pi**2, rel=1e-12)


def test_only_a_module_with_an_explicit_load_has_it():
    assert "exact_load" not in module_of(sb.Column("1-a*x"), sb.GeneralizedVIM(1))
    function = sb.derive(sb.Column("(1-a*x)^4", "p-p"), sb.GeneralizedVIM(1)).lambdify()
    assert "exact_load" not in function.source
