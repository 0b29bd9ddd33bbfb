"""Coupled equations of one's own, and conditions that link both ends."""

import math
import pickle

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, special

import symbuckle as sb

TIMOSHENKO = "100 (w'' - u') + ω^2 w = 0; u'' + 100 (w' - u) + ω^2 u/400 = 0"
CANTILEVER = "w(0) = u(0) = 0, u'(1) = 0, w'(1) = u(1)"
PORTAL = (
    "w'''' + P w'' = 0; v'''' = 0",
    "w(0) = w''(0) = 0, w'''(1) + P w'(1) = 0, v(0) = v(1) = v''(1) = 0, "
    "w'(1) = 2v'(0), w''(1) = 4 k v''(0)",
)
PERIODIC = "y(0) = y(pi), y'(0) = y'(pi)"
FORKS = "v = v'' = φ = φ'' = 0 at x = 0, 1"
HELD = "w = v = 0 at x = 0, 1"


def sway(k):
    """Timoshenko and Gere's pinned portal has z tan z = 6 k, with P = z**2."""
    return optimize.brentq(lambda z: z * math.tan(z) - 6 * k, 0.1, 1.57, xtol=1e-14) ** 2


def quadratic_root(stiffness, load):
    """The lowest eigenvalue of two sine waves."""
    return 1 / max(np.linalg.eigvals(np.linalg.solve(stiffness, load)))


@pytest.mark.parametrize(
    ("equations", "conditions", "name", "expected"),
    [
        # The first two are from an independent program for Timoshenko beams.
        (TIMOSHENKO, CANTILEVER, "ω", [3.41872001, 18.6135652]),
        (
            "((1-x/2)^3 u')' + 100(1-x/2) (w' - u) + ω^2 (1-x/2)^3 u/400 = 0; "
            "(100(1-x/2) (w' - u))' + ω^2 (1-x/2) w = 0",
            CANTILEVER,
            "ω",
            [3.73523743, 16.4470556],
        ),
        (PORTAL[0], PORTAL[1].replace("k", ""), "P", [1.82129282]),
        # Engesser's load, where the eigenvalue stands in a leading coefficient.
        (
            "50 (w'' - ψ') - P w'' = 0; ψ'' + 50 (w' - ψ) = 0",
            "w = ψ' = 0 at x = 0, 1",
            "P",
            [1 / (1 / math.pi**2 + 1 / 50)],
        ),
        ("w' = θ; θ' = M; M' = V - P θ; V' = 0", "w(0)=θ(0)=M(1)=V(1)=0", "P", [math.pi**2 / 4]),
        # V has no derivative of its own order. With f = (1 - x/2)**4, P is pi**2/4.
        (
            "M = (1-x/2)^4 w''; V = M' + P w'; V' = 0",
            "w = M = 0 at x = 0, 1",
            "P",
            [math.pi**2 / 4],
        ),
        (
            "v'''' + P (v'' + 0.3 φ'') = 0; φ'''' + (P - 2) φ'' + 0.3 P v'' = 0",
            FORKS,
            "P",
            [quadratic_root(np.diag([math.pi**2, math.pi**2 + 2]), [[1, 0.3], [0.3, 1]])],
        ),
        # An arch, in which u''' stands beside w'''' though u is of order 2.
        (
            "9 (u'' + w') + u'' - w''' + P u = 0; -9 (u' + w) + u''' - w'''' + P w = 0",
            "w = w'' = u' = 0 at x = 0, pi/2",
            "P",
            [quadratic_root([[40, -26], [-26, 25]], np.eye(2))],
        ),
        ("y'' + P y = 0", "y(0) = -y(1), y'(0) + y'(1) = 0", "P", [math.pi**2] * 2),
        ("y'' + P y = 0", PERIODIC, "P", [4, 4]),
        ("y'' + (P - 2 cos(2x)) y = 0", PERIODIC, "P", [special.mathieu_b(2, 1)]),
    ],
)
def test_known_eigenvalues(equations, conditions, name, expected):
    problem = sb.Equation(equations, conditions, name)
    (row,) = sb.derive(problem, "gvim", modes=len(expected), tolerance=1e-4).rows
    assert row.references == pytest.approx(expected, rel=1e-8)
    assert row.loads == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("method", [sb.VIM(6), sb.HPM(6), sb.Numeric(), sb.DTM()])
def test_the_methods_take_a_portal_frame(method):
    rows = sb.derive(sb.Equation(*PORTAL), method, at={"k": [0.5, 3]}).rows
    assert [row.load for row in rows] == pytest.approx([sway(0.5), sway(3)], rel=1e-6)


def test_a_series_and_an_exported_function_of_a_portal_frame():
    portal = sb.Equation(*PORTAL)
    series = sb.derive(portal, sb.Perturbation(about={"k": 1}), at={"k": 1.1})
    assert series.rows[0].load == pytest.approx(sway(1.1), rel=1e-5)
    assert sb.derive(portal, sb.GeneralizedVIM(6)).lambdify()(k=2) == pytest.approx(sway(2))


def test_a_step_carries_the_shear_force_and_the_moment():
    typed = sb.Equation(
        "((100 until 0.4, 50) (w' - u))' + ω^2 w = 0; "
        "((2 until 0.4, 1) u')' + (100 until 0.4, 50) (w' - u) = 0",
        CANTILEVER,
        "ω",
    )
    (row,) = sb.derive(typed, "numeric").rows
    member = sb.Vibration("2 until 0.4, 1", shear="100 until 0.4, 50")
    expected = sb.derive(member, "numeric").rows[0].reference
    assert (row.load, row.reference) == pytest.approx((expected, expected), rel=1e-8)


def test_each_unknown_has_its_own_unit():
    problem = sb.Equation("M = EI w''; M'' + P w'' = 0", "w = M = 0 at x = 0, L")
    at = {"EI": "2e5 kN*m^2", "L": "20 m"}
    (row,) = sb.derive(problem, "numeric", at=at, unit="kN", points=3).rows
    assert row.load == pytest.approx(500 * math.pi**2)
    assert row.shapes[0]["M"][1] == pytest.approx(-5e5 * math.pi**2)
    with pytest.raises(sb.SymbuckleError, match="differ in their dimensions"):
        sb.derive(sb.Equation("M = EI w''; M'' + P w'' + M = 0", problem.conditions), at=at)


def test_a_mode_in_which_the_first_unknown_is_at_rest():
    problem = sb.Equation("w'' + P (w + e v) = 0; v'' + P (2 v + e w) = 0", HELD)
    derivation = sb.derive(problem, "numeric", at={"e": 0}, modes=2, points=3)
    first, second = derivation.rows[0].shapes
    assert (first.deflection[1], first.v[1], second.deflection[1], second.v[1]) == (0, 1, 1, 0)
    assert not derivation.warnings


def test_a_coupling_of_the_highest_derivatives_may_be_zero():
    problem = sb.Equation("EA(w'' + c v'') + P w = 0; EA(c w'' + v'') + P v = 0", HELD)
    rows = sb.derive(problem, "numeric", at={"c": [0, 0.5], "EA": 2}).rows
    assert [row.load for row in rows] == pytest.approx([2 * math.pi**2, math.pi**2])


def test_a_double_eigenvalue_has_two_shapes():
    derivation = sb.derive(sb.Equation("y'' + P y = 0", PERIODIC), "numeric", modes=2, points=9)
    shapes = derivation.rows[0].shapes
    assert np.linalg.matrix_rank([shape.deflection for shape in shapes], tol=0.1) == 2
    assert all(shape.error < 1e-6 for shape in shapes)


@pytest.mark.parametrize(
    "equations",
    [
        "w'' + Pv = 0, v'' + Pw = 0",
        "w_xx + P v = 0\nv_xx + P w = 0",
        r"\begin{aligned} \frac{d^2w}{dx^2} &= -P v, \\ \frac{d^2v}{dx^2} &= -P w. \end{aligned}",
        ["diff(v, x, 2) + P w", "diff(w, x, 2) + P v"],
    ],
)
def test_notations_of_a_system(equations):
    problem = pickle.loads(pickle.dumps(sb.Equation(equations, HELD)))
    assert problem.statement.unknowns == sp.symbols("w v")
    assert sb.derive(problem, "numeric").rows[0].load == pytest.approx(math.pi**2)


def test_the_steps_show_the_links_and_number_the_iterates(cli):
    equations, conditions = (
        t.replace("w", "w1").replace("v", "w2").replace("k", "") for t in PORTAL
    )
    run = cli("equation", equations, "--conditions", conditions, "--order", "1", "--steps")
    text = " ".join(run.out.split())
    assert "4 w₂''(0) = w₁''(1)" in text
    assert "w₂''(0) - w₁''(1)/4 = 0" in text.partition("The end conditions")[2]
    assert "w_(1,0)' = 1" in text


@pytest.mark.parametrize(
    ("equations", "conditions", "message"),
    [
        (TIMOSHENKO, "w(0) = w(1) = 0", r"too few.*2 \+ 2 in w, u needs 4.*add 2, as none holds u"),
        (TIMOSHENKO, f"{CANTILEVER}, w(1) = 0", "too many.*remove 1"),
        ("w'' + v'' + P w = 0; w'' + v'' + P v = 0", HELD, "singular"),
        ("w'' + v'' + P w = 0; 2w'' + 2v'' + 2P w = 0", HELD, "singular"),
        ("w'' + 2x v'' + P w = 0; 2x w'' + v'' + P v = 0", HELD, "singular near x = 0.5"),
        ("w'' + P w + v' = 0; v'' + u' = 0", HELD, "3 unknowns w, v, u, so one is never fixed"),
        ("w'' + P w = 0; w' + w = 0", "w(0) = w(1) = 0", "2 equations, but the unknowns are w"),
        ("w'' + P w = 0; w' + w = 0", "w(0) = w(1) = v'(0) = 0", "v is never fixed"),
        ("w'' + P w = 0; v'' = w", "w = v' = 0 at x = 0, 1", "v is never fixed"),
        ("w'' + P w = 0; v'' + w v = 0", HELD, "nonlinear in w and v"),
        ("y'' + P y = 0", "y(0) = y(1), 2y(1) = 2y(0)", "at x = 0 and 1 are dependent"),
        ("y'' + P y = 0", "y(0) = y(1), y'(0) = y'(1) + y", "without any"),
    ],
)
def test_errors_name_their_cause(equations, conditions, message):
    with pytest.raises(sb.SymbuckleError, match=message):
        sb.Equation(equations, conditions, "ω" if "ω" in equations else "P")
