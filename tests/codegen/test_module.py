import ast
import inspect
import math
import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy as sp

import symbuckle as sb
from symbuckle import Beam, Column

NEAR = [0, 1e-300, 1e-12, -1e-7, 1e-3, 0.01, 0.02, 0.1]
SINGULAR = [
    (Column("exp(-a*x)"), sb.GeneralizedVIM(3), [{"a": a} for a in (*NEAR, 2, -30, 40)]),
    (Column("(1-a*x)**3"), sb.GeneralizedVIM(4), [{"a": a} for a in (*NEAR, -5, 0.999)]),
    (Column("1-a*x", "clamped-clamped"), sb.Bounds(6), [{"a": a} for a in (*NEAR, 1 - 1e-9)]),
    (
        Column("(1-a*x)*(1-b*x)**3"),
        sb.GeneralizedVIM(3),
        [{"a": 0.25, "b": 0.25 + d} for d in NEAR],
    ),
    (
        Column("(1-a*x)*(1-b*x)"),
        sb.GeneralizedVIM(2),
        [{"a": d, "b": -0.5} for d in NEAR if d != 1e-300],
    ),
    (
        Column("(1-a*x)**n"),
        sb.GeneralizedVIM(3),
        [{"a": 0.5, "n": n + d} for n in (1, 2, 2.5) for d in NEAR[:5]],
    ),
    (Beam("exp(-a*x)"), sb.HPM(5), [{"a": a} for a in NEAR]),
    (Column("1-a*x", "pinned-pinned"), sb.Picard(2), [{"a": a} for a in NEAR]),
]
EVERY_KIND = [
    (Column("E*I*(1-b*x/l)^3"), None),
    (Column("1 until s, r*(1+a*x^2)", "pinned-pinned", springs=["lateral@1/8=k"]), sb.Bounds(4)),
    (Column("(1-a*x)*(1-b*x)", preload="w"), sb.GeneralizedVIM(2)),
    (Column("(1+λ*x)**α", "clamped-pinned"), sb.Bessel()),
    (Column("f(x)"), sb.GeneralizedVIM(4)),
    (Column("max(1-a*x^2, 1/2)"), sb.GeneralizedVIM(6)),
    (Beam("EI", torsion="GJ", moment="x(L-x)"), sb.Picard(2)),
    (Column("2-x"), sb.VIM(2)),
]


def in_high_precision(derivation, coefficients, at):
    """The polynomial's root, or the lower bound, a hair's breadth beside any singular point."""
    hair = [1e-300, 1e-300] if 1e-300 in at.values() else [1e-30, 1e-31]
    with mpmath.workdps(6500 if hair[0] < 1e-99 else 500):
        values = [mpmath.mpf(at[s.name]) + hair[i] for i, s in enumerate(derivation.parameters)]
        c = [mpmath.re(value) for value in coefficients(*values)]
    with mpmath.workdps(60):
        roots = mpmath.polyroots([+value for value in c], maxsteps=500, extraprec=400)
        if isinstance(derivation.method, sb.Bounds):
            order = derivation.method.order
            return float(mpmath.re(sum(root**-order for root in roots)) ** (mpmath.mpf(-1) / order))
        root = min(r.real for r in roots if abs(r.imag) < 1e-40 and r.real > 0)
    return float(root) ** (0.5 if derivation.problem.kind == "beam" else 1)


@pytest.mark.parametrize(("problem", "method", "points"), SINGULAR)
def test_nine_digits_at_and_near_singular_points(problem, method, points):
    derivation = sb.derive(problem, method, at=points)
    exact = sp.lambdify(
        derivation.parameters, derivation.polynomial.all_coeffs(), "mpmath", cse=True
    )
    expected = [in_high_precision(derivation, exact, at) for at in points]
    arrays = {name: np.array([at[name] for at in points]) for name in points[0]}
    assert derivation.lambdify()(**arrays) == pytest.approx(expected, rel=1e-9)
    assert [row.load for row in derivation.rows] == pytest.approx(expected, rel=1e-9)


def test_scalars_and_broadcast_arrays():
    function = sb.derive(Column("(1-a*x)*(1-b*x)**3"), sb.GeneralizedVIM(3)).lambdify()
    a, b = np.linspace(-1, 0.9, 130)[:, None], np.linspace(-1, 0.5, 70)
    loads = function(a=a, b=b)
    assert loads.shape == (130, 70)
    assert isinstance(function(0, 0), float)
    assert loads[129, 69] == pytest.approx(function(a=0.9, b=0.5), rel=1e-9)
    assert function(a=[], b=0).shape == (0,)


@pytest.mark.parametrize(
    ("problem", "order", "valid", "invalid"),
    [
        (Column("(1-a*x)**3"), 2, [0.2], [0.8, 1, 1.5, math.nan, math.inf]),
        (Column("(1-a*x)**4"), 1, [-3, 0.99], [1, 2]),
        (Column("1-a*x"), 3, [1], [1.001]),
        (Column("1+a*sin(pi*x)"), 3, [-0.9, 4], [-1, -1.2]),
        (Column("(x-a)**2+(x-a)**4"), 3, [-0.5, 1.5], [0.3, 0.777]),
        (Column("a"), 3, [2], [0, -1]),
        (Column("1 until 1/2, a"), 3, [2], [0, -1]),
        (Column(1, preload="a"), 8, [2.4, -2], [2.5, 15, 30]),
        (Column(1, springs=["lateral@1=a"]), 3, [0, 1], [-0.1]),
        (Column("(1-x)**a"), 3, [0.5, 1.5], [2, 3, -1]),
        (Column("(1+a*x)**2", "clamped-pinned"), 12, [-0.9], [-1]),
    ],
)
def test_nan_where_there_is_no_load(problem, order, valid, invalid):
    function = sb.derive(problem, sb.GeneralizedVIM(order)).lambdify()
    assert (function(valid) > 0).all()
    assert np.isnan(function(invalid)).all()


@pytest.mark.parametrize(
    ("problem", "values"),
    [
        (Column("max(1/2, 1-a*x)"), [0, 0.3, 0.5, 0.9, -1]),
        (Column("1+abs(x-a)"), [1.5, 0.4, -1]),
        (Column("2 until 1/2, 1", springs=["lateral@a=10"]), [0.2, 0.5, 0.7, 1]),
        (Column("abs(a*x-2)"), [1, 0]),
    ],
)
def test_every_order_of_symbolic_steps_is_covered(problem, values):
    derivation = sb.derive(problem, sb.Bounds(12), at={"a": values})
    references = [row.reference for row in derivation.rows]
    assert derivation.lambdify()(values) == pytest.approx(references, rel=1e-6)
    assert [row.load for row in derivation.rows] == pytest.approx(references, rel=1e-6)


def test_a_sum_of_powers_keeps_its_digits_where_it_is_small():
    # With equal stiffnesses f, the n-th load is n pi over the integral of 1/f. The lower bound of
    # order 6 is the sum of their powers -12, to the power -1/12.
    first = math.pi / (2 * (0.01**-3 - 1) / (3 * 0.99))
    tube = sb.derive(Beam("(1+b-a*x)**4 - (1-a*x)**4/2"), sb.Bounds(6)).lambdify()
    assert tube(a=0.99, b=0) == pytest.approx(
        first * float(mpmath.zeta(12)) ** (-1 / 12), rel=1e-10
    )


def test_large_and_small_magnitudes_cost_nothing():
    function = sb.derive(Column("E*I*(1-b*x/L)**3"), sb.GeneralizedVIM(8)).lambdify()
    found = function(E=2e11, I=1e-8, L=1e-3, b=0.2)
    assert found == pytest.approx(2e9 * function(E=1, I=1, L=1, b=0.2), rel=1e-13)
    assert found == pytest.approx(2e9 * 2.02330238, rel=1e-8)


def test_names_survive_in_a_legal_spelling():
    column = Column("(1+λ*x)**2/(1+α*x+np*x**2+grid*x**3+valid*x**4)")
    function = sb.derive(column, sb.GeneralizedVIM(3)).lambdify()
    assert list(inspect.signature(function).parameters) == [
        "alpha",
        "grid",
        "lambda_",
        "np_",
        "valid",
    ]
    assert function(alpha=0, grid=0, lambda_=0, np_=0, valid=0) == pytest.approx(2.4646043)


@pytest.mark.parametrize(("problem", "method"), EVERY_KIND)
def test_the_module_stands_alone_and_passes_ruff(problem, method, tmp_path):
    source = sb.derive(problem, method).python()
    (tmp_path / "load.py").write_text(source, encoding="utf-8")
    ruff = [sys.executable, "-m", "ruff", "check", "--isolated", "--extend-select", "E,F,I,B"]
    run = subprocess.run(
        [*ruff, "--line-length=100", "load.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout
    tree = ast.parse(source)
    imported = {
        getattr(n, "module", None) or n.names[0].name
        for n in tree.body
        if isinstance(n, ast.Import | ast.ImportFrom)
    }
    assert {name.split(".")[0] for name in imported} <= {"numpy", "scipy", *sys.stdlib_module_names}
    assert ("scipy" in imported) == ("special." in source)
    assert "Valid range" in ast.get_docstring(tree)
