import ast
import math

import numpy as np
import pint
import pytest
from scipy.integrate import quad

import symbuckle as sb


def own_lines(derivation):
    return derivation.python().partition("# What follows is general numerics")[0].splitlines()


def is_on_the_first_screen(derivation):
    """Whether the public function and the formula behind it end within 40 lines."""
    functions = [n for n in ast.parse(derivation.python()).body if isinstance(n, ast.FunctionDef)]
    public, formula, *_ = functions
    is_formula = formula.name == "_closed_form" or "The root" in ast.get_docstring(formula)
    return public.name == "critical_load" and is_formula and formula.end_lineno <= 40


def exponential(a):
    """Order 1 for exp(-a x) is a**2/(exp(a) - 1 - a), here by its series."""
    return 1 / sum(a**k / math.factorial(k + 2) for k in range(40))


@pytest.mark.parametrize(
    ("law", "formula", "values"),
    [
        ("(1-a*x)**4", lambda a: 6 * (1 - a) ** 2 / (3 - 2 * a), [-2, 0, 0.9]),
        ("exp(-a*x)", exponential, [0, 1e-300, -1e-7, 1e-3, 0.0999, 0.1001, 3]),
        ("1-a*x", {0: 2, 1: 1, 0.5: 0.5 / (1 - math.log(2))}.get, [0, 0.5, 1]),
        ("1 until a, 2", lambda a: 4 / (2 - (1 - min(max(a, 0), 1)) ** 2), [-1, 0.3, 2]),
    ],
)
def test_a_short_formula_stands_at_the_top(law, formula, values):
    derivation = sb.derive(sb.Column(law), sb.GeneralizedVIM(1))
    assert is_on_the_first_screen(derivation)
    function = derivation.lambdify()
    assert function(values) == pytest.approx([formula(value) for value in values], rel=1e-10)
    assert type(function(values[0])) is float
    assert function(np.zeros((2, 0))).shape == (2, 0)


@pytest.mark.parametrize(
    ("law", "flexibility"),
    [
        ("(1-a*x)^b", lambda x, a, b: (1 - a * x) ** -b),
        ("(1-a*x)*(1-b*x)^3", lambda x, a, b: 1 / ((1 - a * x) * (1 - b * x) ** 3)),
    ],
)
def test_a_short_module_keeps_its_digits_where_two_parameters_make_it_zero_over_zero(
    law, flexibility
):
    derivation = sb.derive(sb.Column(law), sb.GeneralizedVIM(1))
    assert is_on_the_first_screen(derivation)
    pairs = [(0, 0), (1e-18, 0.5), (1e-5, 2e-5), (0.3, 0.3), (0.3, 0.3001), (0.5, -2), (-1, 0.9)]
    pairs += [(0.5, 1), (0.5, 2 + 1e-9)] * ("^b" in law)
    # At order 1, 1/P is the integral of (1 - x)/f.
    integrals = [quad(lambda x, p=p: (1 - x) * flexibility(x, *p), 0, 1)[0] for p in pairs]
    found = derivation.lambdify()(*np.transpose(pairs))
    assert found == pytest.approx(1 / np.array(integrals), rel=1e-10)


@pytest.mark.parametrize(
    ("problem", "method", "values", "expected"),
    [
        (sb.Column("1-a*x"), sb.Bounds(2), [0], [6**0.5]),
        (sb.Column(1, preload="a"), sb.GeneralizedVIM(1), [0.5, 3], [1.5, np.nan]),
        (sb.Column("1", axial="1+a*x^2"), sb.Bounds(1), [-2], [np.nan]),
    ],
)
def test_bounds_a_preload_and_a_curved_law_stay_short(problem, method, values, expected):
    derivation = sb.derive(problem, method)
    assert is_on_the_first_screen(derivation)
    assert derivation.lambdify()(values) == pytest.approx(expected, nan_ok=True)


def test_a_short_module_refuses_quantities():
    module = {}
    exec(sb.derive(sb.Column("k", length="L"), sb.GeneralizedVIM(1)).python(), module)
    with pytest.raises(TypeError, match="plain numbers"):
        module["critical_load"](L=pint.Quantity([300.0], "cm"), k=1)


def test_parameters_that_only_scale_leave_a_number():
    derivation = sb.derive(sb.Column("E*I", "p-p", length="L"), sb.Bounds(12))
    assert is_on_the_first_screen(derivation)
    lower, upper = derivation.lambdify(bounds=True)(E=2, I=[3, -3], L=4)
    assert lower[0] < math.pi**2 * 6 / 16 < upper[0] < lower[0] * (1 + 1e-7)
    assert np.isnan([lower[1], upper[1]]).all()


@pytest.mark.parametrize("problem", [sb.Column("1-a*x"), sb.Column("1+a*x**2", foundation=3)])
def test_a_module_holds_only_what_it_calls(problem):
    tree = ast.parse(sb.derive(problem, sb.GeneralizedVIM(3)).python())
    defined = {n.name for n in tree.body if isinstance(n, ast.FunctionDef | ast.ClassDef)}
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    assert defined - used == {"critical_load", "mode_shape"}


def test_a_long_closed_form_is_exported_as_its_recurrence():
    derivation = sb.derive(sb.Column("(1-a*x)**3", "c-c"), sb.VIM(9, 9), at={"a": 0.1})
    assert len(own_lines(derivation)) < 900
    assert derivation.lambdify()(0.1) == pytest.approx(derivation.rows[0].load, rel=1e-9)
