"""Exact results against the textbooks' formulas, and against the independent reference."""

import json
from math import atan, cos, exp, log, pi, sin, sqrt, tan

import mpmath
import pytest
import sympy as sp
from scipy.optimize import brentq
from scipy.special import j0, jv, y0

import symbuckle as sb
from symbuckle import Beam, Column, Equation, Vibration

TAN = brentq(lambda z: tan(z) - z, 4, 4.6, xtol=1e-15)
UNIFORM = {"pinned-pinned": pi**2, "clamped-pinned": TAN**2, "clamped-clamped": 4 * pi**2}
STEP = "Piecewise((1, x < s), (r, True))"
PINNED = {"supports": "pinned-pinned"}


def root(function, low, high):
    return brentq(function, low, high, xtol=1e-15)


def evaluated(exact, expression, **values):
    known = {sp.Symbol(name): sp.Rational(str(value)) for name, value in values.items()}
    for name, value in exact.definitions:
        known[name] = value.xreplace(known).evalf(30)
    return float(expression.xreplace(known).evalf(30))


EXPLICIT = [
    (Column("1"), {}, pi**2 / 4),
    *((Column("(1-a*x)^4", supports=s), {"a": 0.3}, load * 0.49) for s, load in UNIFORM.items()),
    (Column("1 - 2*a*x + a^2*x^2", **PINNED), {"a": 0.5}, (0.25 + (pi / log(0.5)) ** 2) / 4),
    (Column("(1-a*x)^2", **PINNED), {"a": 0}, pi**2),
    (Column("(1+a*x^2)^2", **PINNED), {"a": 2}, 2 * (pi / atan(sqrt(2))) ** 2 - 2),
    (
        Column("EI", axial="L - x"),
        {"EI": 3, "L": 2},
        27 / 32 * root(lambda z: jv(-1 / 3, z), 1, 3) ** 2,
    ),
    (Column("1", supports="pinned-free", springs=["lateral@1=k"]), {"k": 4}, 4),
    (Column("1", supports="pinned-free", springs=["lateral@1=k"]), {"k": 40}, pi**2),
    (Beam("1", moment="1-x", supports="clamped-free"), {}, 2 * root(lambda z: jv(-0.25, z), 1, 3)),
    *(
        (Column("1", foundation="k", **PINNED), {"k": k}, (n * pi) ** 2 + k / (n * pi) ** 2)
        for k, n in ((380, 1), (400, 2))
    ),
    (Column("(1-a*x)^2*(1-b*x)^2", **PINNED), {"a": 1e-9, "b": 0}, pi**2 * (1 - 1e-9)),
    (Beam("1 - a*x"), {"a": -0.5}, pi / 2 / log(1.5)),
    (Beam("1", warping="W"), {"W": 0.25}, pi * sqrt(1 + pi**2 / 4)),
    (Vibration("1"), {}, root(lambda z: cos(z) * (exp(z) + exp(-z)) + 2, 1, 2) ** 2),
    (Vibration("1", preload="N", **PINNED), {"N": 3}, pi * sqrt(pi**2 - 3)),
    (Equation("y'' + 2y' + k^2 y = 0", "y(0) = y(1) = 0", eigenvalue="k"), {}, sqrt(1 + pi**2)),
]


@pytest.mark.parametrize(("problem", "at", "expected"), EXPLICIT)
def test_an_explicit_load_as_a_number_a_formula_and_code(problem, at, expected):
    found = sb.derive(problem, sb.Exact(), at=at or None)
    assert found.rows[0].value == pytest.approx(expected, rel=1e-12)
    assert evaluated(found.exact, found.exact.load, **at) == pytest.approx(expected, rel=1e-12)
    assert found.lambdify()(**at) == pytest.approx(expected, rel=1e-10)


IMPLICIT = [
    (Column("(1-a*x)^4"), {"a": 0.5}, root(lambda u: sin(u) + u * cos(u), 1.6, 3) ** 2 / 4),
    (
        Column("exp(-a*x)", **PINNED),
        {"a": 1},
        root(lambda u: j0(u) * y0(u * exp(0.5)) - y0(u) * j0(u * exp(0.5)), 4, 6) ** 2 / 4,
    ),
    (
        Column(STEP),
        {"s": 0.6, "r": 0.25},
        root(lambda k: tan(0.6 * k) * tan(0.8 * k) - 2, 1, 1.9) ** 2,
    ),
    (Column("exp(-a*x)", supports="clamped-pinned"), {"a": 0}, TAN**2),
    (Column("1", foundation="k"), {"k": 0}, pi**2 / 4),
    (Column("(1 - x)^n"), {"n": 1}, root(j0, 2, 3) ** 2 / 4),
]


@pytest.mark.parametrize(("problem", "at", "expected"), IMPLICIT)
def test_an_equation_changes_sign_at_the_load(problem, at, expected):
    found = sb.derive(problem, "exact", at=at)
    assert found.rows[0].load == pytest.approx(expected, rel=1e-12)
    assert found.lambdify()(**at) == pytest.approx(expected, rel=1e-10)
    assert found.exact.load is None
    below, above = (
        evaluated(found.exact, found.exact.equation, P=expected * factor, **at)
        for factor in (1 - 1e-9, 1 + 1e-9)
    )
    assert below * above < 0


@pytest.mark.parametrize(
    "problem",
    [
        Column("(1 - x/2)^2 * (1 + x)^2", supports="clamped-clamped", props=["0.4"]),
        Column("(1 + x)^3", supports="clamped-pinned", hinges=["1/2=10"]),
        Column("1/(1 + x)", supports="clamped-pinned", hinges=["1/4"]),
        Column("cosh(x) - sinh(x)", springs=["lateral@1/2=30", "rotation@1=2"]),
        Column("(1 - x)^1.5", **PINNED),
        Column("(1 - x)^4", axial="(1 - x)^3"),
        Column("1", axial="1 - 2*x"),
        Column("1", preload="3*(1 - x)"),
        Column("1", foundation="4000", supports="clamped-clamped"),
        Column("1", supports="pinned-pinned", props=[f"{n}/7" for n in range(1, 7)]),
        Column("1", shear="100", shear_model="haringx", supports="clamped-pinned"),
        Beam("1", moment="1 - 2*x"),
        Beam("1", loads=["point@1/2"]),
        Beam("1", warping="1/4", supports="clamped-free"),
        Vibration("1", supports="free-free", point_masses=["1=2"]),
        Vibration("Piecewise((1, x < 1/3), (2, True))", preload="-5"),
    ],
    ids=repr,
)
def test_three_modes_agree_with_the_reference(problem):
    found = sb.derive(problem, "exact", modes=3)
    (row,) = found.rows
    assert len(row.values) == 3
    assert row.values == pytest.approx(row.references, rel=1e-9)
    assert found.lambdify()() == pytest.approx(row.value, rel=1e-9)


@pytest.mark.parametrize("stiffness", ["16*pi^2", "157.9136"])
def test_a_double_root_and_a_close_pair_are_both_found(stiffness):
    """At the stiffness 16 pi**2, a middle spring makes the first two loads meet at 4 pi**2."""
    column = Column("1", springs=[f"lateral@1/2={stiffness}"], **PINNED)
    found = sb.derive(column, "exact", modes=3)
    first, second, third = found.rows[0].loads
    assert second == pytest.approx(4 * pi**2, rel=1e-13)
    assert first == pytest.approx(second, rel=1e-6)
    assert third == pytest.approx(found.rows[0].references[2], rel=1e-9)


def test_twenty_modes_of_a_clamped_column_alternate():
    loads = sb.derive(Column("1", supports="clamped-clamped"), "exact", modes=20).rows[0].loads
    assert loads[::2] == pytest.approx([(2 * pi * n) ** 2 for n in range(1, 11)], rel=1e-13)
    for load in loads[1::2]:
        assert tan(sqrt(load) / 2) == pytest.approx(sqrt(load) / 2, rel=1e-10)


def test_the_edges_of_a_range_hold_in_the_rows_and_in_the_module():
    tapers = [-0.5, 0, 1e-12, 1e-6, 0.5, 1]
    found = sb.derive(Column("1 - a*x", **PINNED), "exact", at={"a": tapers})
    references = [row.reference for row in found.rows]
    assert [row.load for row in found.rows] == pytest.approx(references, rel=1e-9)
    assert found.lambdify()(tapers) == pytest.approx(references, rel=1e-9)
    assert sp.Float(found.lambdify()(1.5)) is sp.nan


def test_the_module_takes_a_step_anywhere():
    found = sb.derive(Column(STEP), "exact")
    assert found.lambdify()(r=4, s=[-1, 0, 1, 2]) == pytest.approx([pi**2, pi**2] + [pi**2 / 4] * 2)


def test_many_digits():
    result = sb.derive(Column("1", supports="clamped-pinned"), "exact")._result.exact
    context = mpmath.mp.clone()
    context.dps = 80
    z = context.findroot(lambda z: context.tan(z) - z, 4.49)
    assert abs(result.values({}, digits=60)[0] - sp.Float(str(z**2), 80)) < 1e-58


@pytest.mark.parametrize(
    ("problem", "text"),
    [
        (Column("1", supports="clamped-pinned"), "tan(z) = z"),
        (Column("1", supports="clamped-clamped"), "4π²"),
        (Column("(1 - a*x)^4"), "a tan(z) = -z (1 - a)"),
        (Vibration("1", supports="clamped-pinned"), "tan(z) = tanh(z)"),
        (Vibration("1"), "cos(z) cosh(z) = -1"),
    ],
)
def test_the_equations_are_the_textbooks(problem, text):
    assert text in str(sb.derive(problem, "exact").steps())


def test_another_method_shows_the_exact_result():
    found = sb.derive(Column("(1 - a*x)^4", supports="clamped-pinned"), at={"a": 0.5})
    data = json.loads(found.json())
    assert data["method"] != "exact"
    assert data["exact"] == found.exact
    assert data["exact"]["definitions"] == [["z_1", "4.493409457909064"]]
    assert sp.sympify(data["exact"]["load"]) == sp.sympify("z_1**2*(1 - a)**2")
    assert found.rows[0].reference == pytest.approx(TAN**2 / 4, rel=1e-14)
    assert data["exact"]["conditions"] == ["a < 1"]
    assert "4.493409458" in str(found)
    assert "a < 1" in str(sb.derive(found.problem))


@pytest.mark.parametrize(
    "problem",
    [
        Column("1 + x^3"),
        Column("1 + x^2"),
        Column("f(x)"),
        Column("1 - x/2", foundation="1"),
        Column("1", axial="1 - x", **PINNED),
        Column("1", shear="100"),
        Vibration("1 - x/2"),
        Beam("1 - x/2", moment="1 - x"),
    ],
    ids=repr,
)
def test_a_problem_outside_the_table_has_none(problem):
    assert sb.derive(problem, sb.GeneralizedVIM(order=1)).exact is None
    with pytest.raises(sb.SymbuckleError, match="no exact solution is known"):
        sb.derive(problem, "exact")


def test_a_moment_that_may_change_its_sign_is_a_stated_condition():
    found = sb.derive(Beam("1", moment="1 - a*x"), "exact", at={"a": 1.5})
    assert "a < 1" in str(found)
    assert found.rows[0].load == pytest.approx(found.rows[0].reference, rel=1e-9)
