"""A user's own equation, from its text to its eigenvalues."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, special

import symbuckle as sb

CANTILEVER = "w(0) = w'(0) = w''(1) = w'''(1) = 0"
PROPPED = "w(0) = w'(0) = w(1) = w''(1) = 0"
PINNED = "w(0) = w''(0) = w(1) = w''(1) = 0"
CLAMPED = "w(0) = w'(0) = w(1) = w'(1) = 0"
HELD = "y(0) = y(1) = 0"
# Clamped and pinned, the uniform column has tan z = z.
Z = optimize.brentq(lambda z: math.tan(z) - z, 4, 4.6, xtol=1e-14)
ROBIN = optimize.brentq(lambda z: math.tan(z) + z, 2, 3, xtol=1e-14)
# A clamped circular plate has J0(k) I1(k) + I0(k) J1(k) = 0.
PLATE = optimize.brentq(
    lambda k: special.j0(k) * special.i1(k) + special.i0(k) * special.j1(k), 3, 4, xtol=1e-14
)
J0, J1 = (special.jn_zeros(n, 1)[0] for n in (0, 1))


@pytest.mark.parametrize(
    ("equation", "conditions", "name", "expected"),
    [
        ("y'' + 2y' + λ^2 y = 0", HELD, "λ", [math.hypot(1, n * math.pi) for n in (1, 2, 3)]),
        ("(x y')' + k x y = 0", "y'(0) = 0, y(1) = 0", "k", [J0**2]),
        # Pasternak's foundation adds pi^2 to the load on Winkler's.
        ("w'''' + (P - pi^2) w'' + 100 w = 0", CLAMPED, "P", [56.8762053]),
        ("(1 - 0.01 P) w'''' + P w'' = 0", PROPPED, "P", [Z**2 / (1 + Z**2 / 100)]),
        # doi 10.1186/s40712-015-0040-0, table 1, has 4.29249.
        ("((1-0.8x)^3 w'')'' = ω^2 (1-0.8x) w", CANTILEVER, "ω", [4.29249454]),
        ("x^2 y'' + x y' + (k^2 x^2 - 1) y = 0", HELD, "k", [J1]),
        ("y'' + 2/x y' + P y = 0", "y(0) finite, y(1) = 0", "P", [math.pi**2]),
        ("1/r (r (1/r (r w')')')' = k^4 w", "w'(0) = w^(3)(0) = w(1) = w'(1) = 0", "k", [PLATE]),
        ("y'' + P y' + P^2 y = 0", HELD, "P", [2 * math.pi / math.sqrt(3)]),
        ("y'' + P y = 0", "y(-1) = y(2) = 0", "P", [math.pi**2 / 9]),
        ("w^(8) = P w", "w = w'' = w^(4) = w^(6) = 0 at x = 0, 1", "P", [math.pi**8]),
        # A tip mass, at either end: Wright and others, 1982, have 1.557.
        ("w'''' = ω² w", "w(0) = w'(0) = w''(1) = w'''(1) + ω² w(1) = 0", "ω", [1.55729786]),
        ("w'''' = ω² w", "w(1) = w'(1) = w''(0) = 0, w'''(0) = ω² w(0)", "ω", [1.55729786]),
    ],
)
def test_known_eigenvalues(equation, conditions, name, expected):
    problem = sb.Equation(equation, conditions, name)
    (row,) = sb.derive(problem, "gvim", modes=len(expected), tolerance=1e-4).rows
    assert row.references == pytest.approx(expected, rel=1e-7)
    assert row.loads == pytest.approx(expected, rel=1e-4)


def test_a_column_typed_as_an_equation_has_the_columns_formula():
    typed = sb.derive(sb.Equation("((1-a*x)^3 w'')'' + P w'' = 0", PROPPED), sb.GeneralizedVIM(3))
    column = sb.derive(sb.Column("(1-a*x)^3", "clamped-pinned"), sb.GeneralizedVIM(3))
    assert not typed.polynomial.as_expr().has(sp.Integral)
    at = {sp.Symbol("a"): sp.Rational(1, 2), sp.Symbol("P"): 5}
    assert float(typed.polynomial.as_expr().subs(at)) == pytest.approx(
        float(column.polynomial.as_expr().subs(at)), rel=1e-9
    )


def test_a_step_carries_the_moment_and_the_shear():
    typed = sb.Equation("((1 until s, 3) w'')'' + P w'' = 0", PROPPED)
    (row,) = sb.derive(typed, at={"s": 0.3}, tolerance=1e-5).rows
    (column,) = sb.derive(sb.Column("1 until 0.3, 3", "clamped-pinned")).rows
    assert row.reference == pytest.approx(column.reference, rel=1e-8)
    assert row.load == pytest.approx(column.reference, rel=1e-5)


def test_a_stepped_force_beside_a_varying_leading_coefficient():
    # This is ((1 + x) w'')'' + P (N w')', with its first term multiplied out.
    text = "(1 + x) w^(4) + 2 w^(3) + P ((1 until 0.4, 2) w')' = 0"
    (row,) = sb.derive(sb.Equation(text, PROPPED)).rows
    (column,) = sb.derive(sb.Column("1 + x", "clamped-pinned", axial="1 until 0.4, 2")).rows
    assert row.reference == pytest.approx(column.reference, rel=1e-8)
    assert row.load == pytest.approx(column.reference, rel=1e-2)


def test_units_and_a_symbolic_length():
    problem = sb.Equation("EI w'''' + P w'' = 0", "w = w'' = 0 at x = 0, L")
    (row,) = sb.derive(problem, at={"EI": "2000 kN*m^2", "L": "400 cm"}, unit="kN").rows
    assert row.reference == pytest.approx(math.pi**2 * 125, rel=1e-9)
    with pytest.raises(sb.SymbuckleError, match="differ in their dimensions"):
        sb.derive(
            replace(problem, equation="EI w'''' + P w'' + k w = 0"),
            at={"EI": "2 kN*m^2", "L": "4 m", "k": "3 kN"},
        )


def test_the_exported_function_with_p_as_a_parameter():
    problem = sb.Equation("w'''' + P w'' = ω^2 w", PINNED, "ω")
    function = sb.derive(problem, at={"P": [0, 4]}, tolerance=1e-6).lambdify()
    assert function(P=3) == pytest.approx(math.pi * math.sqrt(math.pi**2 - 3), rel=1e-5)


def test_a_robin_condition_from_the_command_line(cli):
    ends = "u(0) = 0, u'(1) + k u(1) = 0"
    run = cli("equation", "u'' + P u = 0", "--conditions", ends, "--at", "k=2", "--json")
    root = optimize.brentq(lambda z: z * math.cos(z) + 2 * math.sin(z), 2, 3)
    assert json.loads(run.out)["rows"][0]["value"] == pytest.approx(root**2, rel=1e-2)


def test_a_problem_can_be_pickled():
    problem = sb.Equation("(x y')' + P x y = 0", ["y'(0) = 0", "y(1) = 0"])
    assert pickle.loads(pickle.dumps(problem)) == problem


def test_complex_eigenvalues_are_named():
    # The roots of sin z = z^3 cos z, with P = z^2, begin with a complex pair.
    pair = optimize.newton(lambda z: np.sin(z) - z**3 * np.cos(z), 1.2 + 0.3j) ** 2
    derivation = sb.derive(sb.Equation("y'' + P y = 0", "y(0) + P y'(0) = y(1) = 0"))
    assert any(f"{pair.real:.7g} ± {pair.imag:.7g}i" in text for text in derivation.warnings)


def test_a_negative_eigenvalue_is_named():
    derivation = sb.derive(sb.Equation("y'' + (P - 10 cos(2x)) y = 0", "y(0) = y(pi) = 0"))
    assert derivation.rows[0].reference == pytest.approx(special.mathieu_b(2, 5), rel=1e-7)
    assert any(f"P = {special.mathieu_b(1, 5):.7g}" in text for text in derivation.warnings)


def test_rigid_motions_are_not_the_first_eigenvalue():
    free = sb.Equation("w'''' = ω² w", "w'' = w''' = 0 at x = 0, 1", "ω")
    derivation = sb.derive(free)
    root = optimize.brentq(lambda z: math.cos(z) * math.cosh(z) - 1, 4, 5)
    assert derivation.rows[0].load == pytest.approx(root**2, rel=1e-2)
    assert any("= 0 is an eigenvalue" in text for text in derivation.warnings)


@pytest.mark.parametrize(
    ("equation", "conditions", "message"),
    [
        ("w'''' + P w'' = 0", CANTILEVER, "no real eigenvalue"),
        ("y'' - P y = 0", HELD, "no real positive eigenvalue.*-9.869604"),
        ("y'' + P y' + P^2/8 y = 0", HELD, "no real eigenvalue, only complex ones.*8.885766i"),
        ("w'''' + P w'' = 0", "w(0) = w(0) = w(1) = w''(1) = 0", "dependent"),
        ("w'''' + P w'' = 0", "w(0) + k w'(0) = 2w(0) + 2k w'(0) = w(1) = w'(1) = 0", "dependent"),
        ("w'''' + P w'' = 0", "w'' = w''' + P w' = 0 at x = 0, 1", "every value"),
        ("((1+x) w'')'' + P w'' = 0", "w'' = ((1+x) w'')' + P w' = 0 at x = 0, 1", "every value"),
        ("(1 - 2x) y'' + P y = 0", HELD, "vanishes near x = 0.5"),
        ("(x - 0.3)^2 y'' + P y = 0", HELD, "vanishes near x = 0.3"),
        ("(x y')' + P x y = 0", HELD, r"y\(0\) finite"),
        ("y'' + P y = 0", "y(0) finite, y(1) = 0", "every solution is bounded"),
        ("y'' + P y/x^2 = 0", HELD, "no eigenvalue settles"),
        ("P y'' + y = 0", HELD, "reciprocal"),
    ],
)
def test_problems_without_an_answer(equation, conditions, message):
    with pytest.raises(sb.SymbuckleError, match=message):
        sb.derive(sb.Equation(equation, conditions))


@pytest.mark.parametrize(
    ("equation", "conditions", "expected"),
    [
        ("((1-x/2)^4 w'')'' + P w'' = 0", PROPPED, Z**2 / 4),
        ("(x y')' + P x y = 0", "y(0) finite, y(1) = 0", J0**2),
        ("y'' + P y = 0", "y(0) = y'(1) + y(1) = 0", ROBIN**2),
        ("y'' + P y = 0", "y(1) = y'(0) - y(0) = 0", ROBIN**2),
        ("w^(6) + P w = 0", "w = w'' = w^(4) = 0 at x = 0, 1", math.pi**6),
    ],
)
def test_bounds_on_a_ratio_of_energies(equation, conditions, expected):
    (row,) = sb.derive(sb.Equation(equation, conditions), sb.Bounds(4)).rows
    assert 0.97 * expected < row.lower <= expected <= row.upper < 1.03 * expected


@pytest.mark.parametrize(
    ("equation", "conditions"),
    [
        ("y'' + 2y' + P y = 0", HELD),
        ("y'' + P (1 - 3x/2) y = 0", HELD),
        ("y'' + P y = 0", "y(0) = y'(1) - 2 y(1) = 0"),
        ("y'' + P y = 0", "y'(0) = y'(1) = 0"),
        ("w'''' + P w'' = 0", "w(0) = w'(0) = w''(1) = w'''(1) + 0.8 P w'(1) = 0"),
        ("w'''' = P w", "w(0) = w'''(0) = w(1) = w'(1) = 0"),
    ],
)
def test_no_bounds_without_a_proof(equation, conditions):
    with pytest.raises(sb.SymbuckleError, match=r"not proved.*gvim"):
        sb.derive(sb.Equation(equation, conditions), sb.Bounds())


@pytest.mark.parametrize(
    ("equation", "conditions"),
    [
        ("y'' + P y = 0", "y'(0) = y'(1) = 0"),
        ("w'''' = P w", "w''(0) = w'''(0) = w''(1) = w'''(1) = 0"),
    ],
)
def test_picard_refuses_an_eigenvalue_of_zero(equation, conditions):
    with pytest.raises(sb.SymbuckleError, match="use the method gvim"):
        sb.derive(sb.Equation(equation, conditions), "picard").rows  # noqa: B018
