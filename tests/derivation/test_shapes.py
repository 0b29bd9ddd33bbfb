"""Mode shapes, as numbers and as formulas, against the textbooks' closed forms."""

import csv
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq
from scipy.special import jv

import symbuckle as sb
from symbuckle.derivation.shapes import shape_error

a, x = sp.symbols("a x")
Z = brentq(lambda z: np.tan(z) - z, 4.4, 4.6, xtol=1e-15)
B = brentq(lambda b: np.cos(b) * np.cosh(b) + 1, 1, 2, xtol=1e-15)
RATIO = (np.cos(B) + np.cosh(B)) / (np.sin(B) + np.sinh(B))
CONE = (1 - a * x) * sp.sin(sp.pi * x * (1 - a) / (1 - a * x))
CLAMPED_PINNED = sp.sin(Z * x) - Z * x + Z * (1 - sp.cos(Z * x))
CANTILEVER = sp.cosh(B * x) - sp.cos(B * x) - RATIO * (sp.sinh(B * x) - sp.sin(B * x))
# A problem, its values, its first mode, and its stiffness.
KNOWN = {
    "cone": (sb.Column("(1-a*x)^4", "p-p"), {"a": 0.6}, CONE, (1 - a * x) ** 4),
    "clamped-pinned": (sb.Column(1, "c-p"), None, CLAMPED_PINNED, 1),
    "propped": (sb.Column(3, "p-p", props=[0.5]), None, sp.sin(2 * sp.pi * x), 3),
    "foundation": (sb.Column(1, "p-p", foundation=500), None, sp.sin(2 * sp.pi * x), 1),
    "long": (sb.Column("a", length=2), {"a": 0.6}, 1 - sp.cos(sp.pi * x / 4), a),
    "vibration": (sb.Vibration(1), None, CANTILEVER, 1),
    "equation": (sb.Equation("2y'' + P y = 0", "y(1) = y(3) = 0"), None, -sp.cos(sp.pi * x / 2), 2),
}


def numbers(expression, at):
    return sp.lambdify(x, sp.S(expression).subs(a, sp.Rational(3, 5)), "scipy")(np.array(at))


def peak(expression, at):
    values = numbers(expression, np.linspace(at[0], at[-1], 200_001))
    return values[np.argmax(abs(values) > (1 - 1e-12) * abs(values).max())]


def assert_in_proportion(found, true, within=1e-9):
    found, true = np.array(found, dtype=float), np.array(true, dtype=float)
    assert found * (true @ true) / (found @ true) == pytest.approx(
        true, abs=within * abs(true).max()
    )


@pytest.mark.parametrize("case", KNOWN)
def test_the_points_and_the_exact_formula(case):
    problem, at, true, stiffness = KNOWN[case]
    derivation = sb.derive(problem, at=at, points=8)
    (shape,) = derivation.rows[0].shapes
    scaled = true / peak(true, shape.x)
    assert shape.deflection == pytest.approx(numbers(scaled, shape.x), abs=1e-8)
    assert shape.slope == pytest.approx(numbers(scaled.diff(x), shape.x), abs=1e-7)
    assert shape.moment == pytest.approx(numbers(stiffness * scaled.diff(x, 2), shape.x), abs=1e-6)
    assert shape.error < 1e-6
    assert derivation.shape.has(sp.sin, sp.cos)
    assert_in_proportion(numbers(derivation.shape, shape.x), numbers(true, shape.x))


def test_the_exact_formula_is_the_textbooks():
    assert sb.derive(sb.Column("(1-a*x)^4", "p-p")).shape == CONE
    assert sb.derive(sb.Beam(1, warping="W")).shape == sp.sin(sp.pi * x)


@pytest.mark.parametrize(
    "problem",
    [
        sb.Column("1-a*x", "p-p"),
        sb.Column("1 until a, 2", "c-c"),
        sb.Column("1-x"),
        sb.Column(1, axial="1-x"),
        sb.Column(1, "f-c", axial="x"),
        sb.Beam(1, "c-f", moment="1-x"),
    ],
    ids=["Bessel", "step", "pointed", "own weight", "own weight, turned", "twist"],
)
def test_an_exact_formula_agrees_with_collocation(problem):
    derivation = sb.derive(
        problem, "exact", at={"a": 0.6} if problem.parameters else None, points=5
    )
    (shape,) = derivation.rows[0].shapes
    found = [derivation.shape.subs({a: sp.Rational(3, 5), x: at}).evalf() for at in shape.x]
    assert "shape" not in str(derivation.shape)
    assert_in_proportion(found, shape.get("twist", shape.deflection), 1e-8)


def test_picards_iterates_are_those_of_hand_work():
    iterates = sb.derive(sb.Column(1, "p-p"), sb.Picard(2)).iterates
    by_hand = [x * (1 - x), x - 2 * x**3 + x**4, 3 * x - 5 * x**3 + 3 * x**5 - x**6]
    assert [sp.cancel(f / g).is_number for f, g in zip(iterates, by_hand, strict=True)] == [
        True
    ] * 3
    assert iterates[-1].subs(x, sp.S.Half) == iterates[-2].subs(x, sp.S.Half) == 1


@pytest.mark.parametrize("method", [sb.GeneralizedVIM(4), sb.VIM(4, 3), sb.HPM(4, 3)], ids=str)
def test_the_last_iterate_meets_the_conditions(method):
    derivation = sb.derive(sb.Column("1-a*x", "p-p"), method, at={"a": 0.3})
    assert len(derivation.iterates) == 5
    assert derivation.shape.free_symbols == {a, x}
    last = derivation.iterates[-1].subs(a, sp.Rational(3, 10))
    assert [float(last.subs(x, at)) for at in (0, 0.5, 1)] == pytest.approx([0, 1, 0], abs=1e-9)


def test_iterates_in_integrals_approach_the_mode():
    derivation = sb.derive(sb.Column("1+sin(x)/2"), sb.GeneralizedVIM(3), points=3)
    middle = derivation.rows[0].shapes[0].deflection[1]
    errors = [abs(float(f.subs(x, sp.S.Half).evalf()) - middle) for f in derivation.iterates]
    assert errors[0] > 10 * errors[1] > 100 * errors[3]


def test_a_shape_without_a_formula_can_be_evaluated():
    derivation = sb.derive(sb.Column("(1-a*x)^4", "p-p", shear=1e14), "numeric")
    at = np.linspace(0, 1, 7)
    assert derivation.iterates == ()
    assert numbers(derivation.shape, at) == pytest.approx(
        numbers(CONE, at) / peak(CONE, at), abs=1e-8
    )


@pytest.mark.parametrize("method", ["gvim", "hpm", "picard", "bounds", "bessel", "exact", "design"])
def test_every_method_gives_points(method):
    (shape,) = sb.derive(sb.Column(1), method, points=3).rows[0].shapes
    assert shape.deflection == pytest.approx([0, 1 - np.sqrt(0.5), 1])


def test_a_repeated_load_has_independent_shapes():
    column = sb.Column(1, "p-p", foundation="4*pi^4")
    derivation = sb.derive(column, "numeric", modes=2, points=41)
    found = np.array([shape.deflection for shape in derivation.rows[0].shapes])
    waves = np.sin(np.pi * np.outer([1, 2], np.linspace(0, 1, 41)))
    mixes = np.linalg.lstsq(waves.T, found.T, rcond=None)[0]
    assert mixes.T @ waves == pytest.approx(found, abs=1e-8)
    assert np.linalg.cond(mixes) < 10
    assert not derivation.warnings


def test_a_beams_twist_and_its_sideways_bending():
    """Under a constant moment M, f v'' = -M phi."""
    (row,) = sb.derive(sb.Beam(4, torsion=9, length=2), points=5).rows
    wave = np.sin(np.pi * np.array(row.shapes[0].x) / 2)
    assert row.shapes[0].deflection == pytest.approx(wave, abs=1e-9)
    assert row.shapes[0].moment == pytest.approx(-(np.pi**2) * wave, abs=1e-8)
    assert row.shapes[0].twist == pytest.approx(np.pi / 3 * wave, abs=1e-9)


def test_the_top_of_a_loaded_cantilever_sways_further():
    (shape,) = sb.derive(sb.Beam(1, "c-f", loads="point@1"), "numeric", points=3).rows[0].shapes
    assert shape.deflection[-1] == 1
    assert shape.twist[-1] > 0


def test_a_singular_end():
    bessel = sb.Equation("x^2 y'' + x y' + (P x^2 - 1) y = 0", "y(0) = y(1) = 0")
    (shape,) = sb.derive(bessel, "numeric", points=5).rows[0].shapes
    zero = brentq(lambda z: jv(1, z), 3, 4)
    assert_in_proportion(shape.deflection, jv(1, zero * np.array(shape.x)), 1e-8)


def test_a_wrong_shape_is_told_from_the_reference():
    (point,) = sb.derive(sb.Column(1, "p-p"), "numeric")._result.points
    assert shape_error(point, 0, lambda x: x * (1 - x)) == pytest.approx(0.04, abs=0.015)


def test_json_csv_and_pickle(cli):
    arguments = ["column", "EI", "--supports", "p-p", "--length", "2 m", "--at", "EI=3 kN*m^2"]
    run = cli(*arguments, "--modes", 2, "--points", 5, "--json", "--csv", "shapes.csv")
    first, second = json.loads(run.out)["rows"][0]["shapes"]
    assert first["x"] == [0, 0.5, 1, 1.5, 2]
    assert first["moment"][2] == pytest.approx(-3000 * np.pi**2 / 4)
    assert second["deflection"] == pytest.approx([0, 1, 0, -1, 0])
    with open("shapes.csv", encoding="utf-8") as file:
        lines = list(csv.DictReader(file))
    assert [line["mode"] for line in lines] == ["1"] * 5 + ["2"] * 5
    assert [float(line["slope"]) for line in lines] == first["slope"] + second["slope"]
    derivation = sb.derive(sb.Column(1), points=3)
    assert pickle.loads(pickle.dumps(derivation)).rows[0].shapes == derivation.rows[0].shapes


def test_a_short_shape_is_shown_beside_its_check(cli):
    assert "w(x) = sin(πx)\n  It agrees with the" in cli("column", 1, "--supports", "p-p").out
    steps = cli("column", 1, "--method", "gvim", "--order", 2, "--steps").out
    assert "w(x) = x² (360 - 30Px² + P²x⁴)\n  It differs from the reference's by 0.0" in steps


@pytest.mark.parametrize(
    ("more", "message"),
    [(["--at", "a=0.1", "--points", 1], "from 2 to"), (["--points", 5], "give values")],
)
def test_points_that_cannot_be_given(cli, more, message):
    run = cli("column", "1-a*x", *more)
    assert run.status == 2
    assert message in run.err


def test_a_problem_file_asks_for_points(cli):
    Path("study.toml").write_text('version = 1\n[[problem]]\ncolumn = "1"\npoints = 3', "utf-8")
    assert cli("run", "study.toml").status == 0
    assert f"{1 - np.sqrt(0.5):.6f}"[2:] in Path("latex_out/study.tex").read_text("utf-8")
