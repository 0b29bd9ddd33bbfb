"""Eigenvalues that are zero or negative, and rows that have none."""

import json
import pickle
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, special

import symbuckle as sb

MATHIEU = sb.Equation("y'' + (E - 2 q cos(2x)) y = 0", "y(0) = y(pi) = 0", "E")
# Its eigenvalues are (n pi)^2 - c.
WELL = sb.Equation("y'' + (E + c) y = 0", "y(0) = y(1) = 0", "E")


def test_the_default_says_that_lower_eigenvalues_are_left_out():
    result = sb.derive(MATHIEU, "numeric", at={"q": 1})
    assert result.rows[0].value == pytest.approx(special.mathieu_b(2, 1))
    assert "Lowest positive eigenvalue" in str(result)
    assert "-0.1102488" in result.warnings[0] and "--above -inf" in result.warnings[0]
    assert "def lowest_eigenvalue(" in result.python()


def test_all_of_mathieus_values_in_a_sweep():
    result = sb.derive(MATHIEU, "numeric", at={"q": [0, 1, 25]}, above=-np.inf, modes=3)
    for row in pickle.loads(pickle.dumps(result)).rows:
        expected = special.mathieu_b([1, 2, 3], row.at["q"])
        assert row.values == pytest.approx(expected, rel=1e-7)
        assert row.references == pytest.approx(expected, rel=1e-7)
    assert not result.warnings


@pytest.mark.parametrize(("above", "first"), [(-1e9, 1), (-70, 2), ("0", 4), (60, 5)])
def test_counting_from_a_number(above, first):
    (row,) = sb.derive(WELL, at={"c": 100}, above=above, tolerance=1e-6).rows
    assert row.value == pytest.approx((first * np.pi) ** 2 - 100, rel=1e-6)


@pytest.mark.parametrize(
    ("equation", "conditions", "expected"),
    [
        ("y'' + E y = 0", "y'(0) = y'(1) = 0", [0, np.pi**2]),
        ("y'' + E y = 0", "y(0) = y(1) = 0", [np.pi**2, 4 * np.pi**2]),
        ("y'' + E y = 0", "y'(0) + 200 y(0) = 0, y(1) = 0", [-40_000]),
        ("y'''' + 30 y'' = E y", "y = y'' = 0 at x = 0, 1", [np.pi**4 - 30 * np.pi**2]),
        (
            "(x y')' + (E + 9) x y = 0",
            "y(0) finite, y(1) = 0",
            [special.jn_zeros(0, 1)[0] ** 2 - 9],
        ),
    ],
)
def test_the_lowest_of_other_equations(equation, conditions, expected):
    problem = sb.Equation(equation, conditions, "E")
    (row,) = sb.derive(problem, "numeric", above="-inf", modes=len(expected)).rows
    assert row.values == pytest.approx(expected, rel=1e-7)
    assert row.references == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("method", [sb.GeneralizedVIM(4), "exact", "numeric"])
def test_each_output_gives_the_eigenvalue_itself(method):
    result = sb.derive(WELL, method, at={"c": 25}, above="-inf")
    value, data = result.rows[0].value, json.loads(result.json())
    assert value == pytest.approx(np.pi**2 - 25, rel=5e-3)
    assert result.lambdify()(25) == pytest.approx(value)
    assert data["above"] == -20 and data["rows"][0]["value"] == value
    assert "counted from E = -20" in str(result)
    for load in filter(None, [result.load]):
        assert complex(load.subs("c", 25).evalf()) == pytest.approx(value)
    if data["formula"]:
        known = {sp.Symbol("c"): sp.Integer(25)}
        for name, part in data["formula"]["definitions"]:
            known[sp.Symbol(name)] = sp.sympify(part).xreplace(known).evalf(30)
        assert float(sp.sympify(data["formula"]["load"]).xreplace(known)) == pytest.approx(value)


@pytest.mark.skipif(not shutil.which("node"), reason="node is not installed")
@pytest.mark.parametrize("method", ["exact", sb.GeneralizedVIM(1)])
def test_code_gives_the_eigenvalue_itself(method, tmp_path):
    result = sb.derive(WELL, method, at={"c": [15, 25]}, above=-30)
    source = result.code("javascript")
    (tmp_path / "well.mjs").write_text(f"{source}\nconsole.log(critical_load(15));")
    run = subprocess.run(["node", tmp_path / "well.mjs"], capture_output=True, check=True)
    assert float(run.stdout) == pytest.approx(result.rows[0].value, rel=1e-5)


def test_the_flag_and_the_key(cli):
    stated = ("y'' + (E + 25) y = 0", "--conditions", "y(0) = y(1) = 0", "--eigenvalue", "E")
    (row,) = json.loads(cli("equation", *stated, "--above", "-inf", "--json").out)["rows"]
    assert row["value"] == pytest.approx(np.pi**2 - 25, rel=1e-3)
    keys = f'equation = "{stated[0]}"\nconditions = "{stated[2]}"\neigenvalue = "E"\nabove = -inf'
    Path("well.toml").write_text(f"version = 1\n[[problem]]\n{keys}")
    assert cli("run", "well.toml").status == 0
    assert "-15.13040" in Path("latex_out/well.tex").read_text()


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (sb.Equation("y'' + P (1 - 2x) y = 0", "y(0) = y(1) = 0"), {}, "without end"),
        (sb.Equation("y'' + P^2 y = 0", "y(0) = y(1) = 0"), {}, "without end"),
        (WELL, {}, "give them values"),
        (WELL, {"at": {"c": 25}, "method": "bounds"}, "gvim"),
        (WELL, {"at": {"c": 25}, "digits": 12}, "counted from 0"),
        (WELL, {"at": {"c": 25}, "method": sb.DesignFormula({"c": (20, 25)})}, "counted from 0"),
        (WELL, {"at": {"c": 25}, "above": "1, 2"}, "one value"),
        (WELL, {"at": {"c": 25}, "above": "1 m"}, "unit"),
        (sb.Column(1), {}, "begin at 0"),
    ],
)
def test_what_cannot_be_counted_so(problem, options, message):
    with pytest.raises(sb.SymbuckleError, match=message):
        sb.derive(problem, **{"above": "-inf", **options})


@pytest.mark.parametrize("method", [None, sb.GeneralizedVIM(9)])
def test_a_sweep_goes_on_past_a_row_without_an_eigenvalue(method):
    """A cantilever whose load turns by the share b of the tip's slope. It has no static mode past
    b = 1/2, where cos(sqrt(P)) = b/(b - 1) has no root."""
    problem = sb.Equation(
        "w'''' + P w'' = 0", "w(0) = w'(0) = w''(1) = 0, w'''(1) + (1-b) P w'(1) = 0"
    )
    result = sb.derive(problem, method, at={"b": [0.6, 0]})
    empty, full = result.rows
    assert (empty.value, empty.reference) == (None, None)
    assert full.value == pytest.approx(np.pi**2 / 4, rel=1e-3)
    assert any(
        text.startswith("at b = 0.6, there is no real eigenvalue") for text in result.warnings
    )
    assert "none" in str(result)


def test_an_end_as_the_eigenvalue():
    """Greenhill's height: L^3 = (9/4) j^2, where j is the first zero of J of order -1/3."""
    conditions = "w(0) = w'(0) = 0, w''(L) = w'''(L) = 0"
    problem = sb.Equation("w^(4) + (L-x) w'' - w' = 0", conditions, "L")
    j = optimize.brentq(lambda z: special.jv(-1 / 3, z), 1, 3, xtol=1e-14)
    (row,) = sb.derive(problem, tolerance=1e-7).rows
    assert [row.value, row.reference] == pytest.approx([(9 / 4 * j**2) ** (1 / 3)] * 2)
