"""Design formulas as their users meet them."""

import json
import pickle
import warnings

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq

from symbuckle import Beam, Column, DesignFormula, SymbuckleError, Vibration, derive
from symbuckle.methods.design.fit import Band
from symbuckle.methods.design.procedure import design
from symbuckle.methods.design.region import Region
from symbuckle.methods.design.subject import Subject
from symbuckle.report.printers.spreadsheet import spreadsheet

a = sp.Symbol("a")


def printed(result):
    """The formula as its JSON text has it, and the guarantee."""
    data = json.loads(result.json())
    names = {symbol.name: symbol for symbol in result.parameters}
    formula = sp.sympify(data["formula"]["load"], names)
    return sp.lambdify(result.parameters, formula), data["guarantee"]


def assert_encloses(guarantee, errors, tolerance):
    low, high = guarantee["error"]
    assert -tolerance <= low <= np.min(errors) and np.max(errors) <= high <= tolerance


@pytest.fixture(scope="module")
def tapered():
    column = Column("E*I*(1-a*x/L)**2", "pinned-pinned")
    return derive(column, DesignFormula(over={"a": (0, 0.8)}), tolerance=0.001)


def test_the_printed_constants_keep_the_proved_error(tapered):
    formula, guarantee = printed(tapered)
    taper = np.linspace(1e-6, 0.8, 4001)
    exact = taper**2 * (1 / 4 + np.pi**2 / np.log(1 - taper) ** 2) * 3 * 5 / 2**2
    assert_encloses(guarantee, formula(3, 5, 2, taper) / exact - 1, 0.001)
    assert guarantee["proved"] and guarantee["over"] == {"a": [0, 0.8]}
    assert guarantee["terms"] <= 3


def test_every_format_says_that_it_is_fitted(tapered):
    for text in (str(tapered), tapered.latex(), tapered.html(), tapered.python()):
        assert "fitted" in text and "proved" in text
    assert "mirror image" in tapered.latex(document=True)


def test_the_exported_function_warns_outside_its_range_only(tapered):
    function, formula = tapered.lambdify(), printed(tapered)[0]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert function(3, 5, 2, [0, 0.8]) == pytest.approx(formula(3, 5, 2, np.array([0, 0.8])))
    for beyond in (-0.01, [0.5, 0.81]):
        with pytest.warns(UserWarning, match="a is outside the range"):
            function(3, 5, 2, beyond)


def test_a_safe_formula_is_never_above_the_load():
    column = Column(1, "pinned-pinned", springs=["rotation@0=k", "rotation@1=k"])
    result = derive(column, DesignFormula(over="k=0:100", safe=True, tolerance=0.002))
    formula, guarantee = printed(result)
    # The symmetric mode of Timoshenko and Gere: k = -u/tan(u/2), with u**2 the load.
    u = np.linspace(np.pi, brentq(lambda u: -u / np.tan(u / 2) - 100, 4, 6.2), 3000)
    assert_encloses(guarantee, formula(np.maximum(-u / np.tan(u / 2), 0)) / u**2 - 1, 0.002)
    assert guarantee["proved"] and guarantee["error"][1] <= 0


def test_two_parameters_and_a_moving_step():
    over = {"r": (0.5, 1), "s": (0.4, 0.6)}
    result = derive(Column("Piecewise((1, x < s), (r, True))"), DesignFormula(over, tolerance=0.02))
    formula, guarantee = printed(result)

    def exact(r, s):
        def equation(u):
            first, second = s * u, (1 - s) * u / np.sqrt(r)
            return np.sqrt(r) * np.sin(first) * np.sin(second) - np.cos(first) * np.cos(second)

        return brentq(equation, 0.5, 1.6) ** 2

    points = np.random.default_rng(0).uniform((0.5, 0.4), (1, 0.6), (300, 2))
    assert_encloses(guarantee, [formula(*point) / exact(*point) - 1 for point in points], 0.02)
    assert guarantee["proved"]


@pytest.mark.parametrize("problem", [Beam("1-a*x"), Vibration("(1-a*x)**3", mass="1-a*x")])
def test_other_kinds_are_checked_and_never_proved(problem):
    at = {"a": [0.123, 0.456, 0.7]}
    result = derive(problem, DesignFormula({"a": (0, 0.7)}, safe=True), at=at)
    guarantee = printed(result)[1]
    assert_encloses(guarantee, [row.error for row in result.rows], 0.005)
    assert not guarantee["proved"] and guarantee["error"][1] <= 0
    assert f"checked at {guarantee['points']} points" in " ".join(str(result).split())
    assert "proved" not in str(result)


def test_a_tolerance_out_of_reach_is_owned_up_to():
    """At k = 16 pi**2 the second mode takes over, and the load has a kink."""
    column = Column(1, "pinned-pinned", springs=["lateral@1/2=k"])
    at = {"k": [0, 100, 16 * np.pi**2, 300]}
    result = derive(column, DesignFormula({"k": (0, 300)}, safe=True), at=at)
    guarantee = printed(result)[1]
    assert any("no short formula meets" in text for text in result.warnings)
    assert_encloses(guarantee, [row.error for row in result.rows], 0.06)
    assert guarantee["error"][0] < -0.005 and guarantee["error"][1] <= 0


def test_values_fix_what_has_no_range_and_units_carry_over():
    column = Column("EI", "pinned-pinned", length="L", springs=["rotation@0=k"])
    at = {"EI": "2000 kN*m^2", "L": "3,4 m"}
    result = derive(column, DesignFormula({"k": "0:5000 kN*m"}), at=at)
    assert printed(result)[1]["fixed"] == {"EI": 2e6, "L": 3}
    assert result.rows[0].load == pytest.approx(np.pi**2 * 2000 / 9, rel=0.005)
    assert [row.load is None for row in result.rows] == [False, False, True, True]
    assert any("fitted at L = 3 alone" in text for text in result.warnings)
    with pytest.warns(UserWarning, match="L is outside"):
        assert np.isnan(result.lambdify()(2e6, 4, 0))


def test_the_sizes_of_a_section_stay_symbols():
    column = Column(section="rectangle(b=b, h=h*(1-a*x/L))", supports="pinned-pinned")
    formula, guarantee = printed(derive(column, DesignFormula({"a": (0, 0.5)})))
    assert_encloses(guarantee, formula(7, 2, 0, 3, 9) / (np.pi**2 * 7 * 3**3 * 9 / 48) - 1, 0.005)


def test_a_row_outside_the_range_is_flagged():
    result = derive(Column("1-a*x"), DesignFormula({"a": (0, 0.3)}), at={"a": [0.3, 0.31]})
    assert [text[:11] for text in result.warnings] == ["at a = 0.31"]


def test_the_method_is_a_frozen_value():
    method = DesignFormula(["a=0:0.8"], safe=True)
    assert pickle.loads(pickle.dumps(method)) == DesignFormula({a: (0, 0.8)}, True)
    assert hash(method) == hash(DesignFormula({"a": "0:4/5"}, True))


@pytest.mark.parametrize(
    ("law", "options", "message"),
    [
        ("1-a*x", {}, "give a range"),
        ("1-a*x-b*x**2", {"over": "a=0:0.3"}, "b does more than scale"),
        ("1-a*x", {"over": "b=0:1"}, "no parameter 'b'"),
        ("1-a*x", {"over": "a=0:2"}, "at a = 2, within the range, the stiffness is negative"),
        ("1-a*x", {"over": "a=0.8:0"}, "is empty"),
        ("1-a*x", {"over": "a=0:0.8:5"}, "two ends"),
        ("1-a*x", {"over": {"a": 0.8}}, "two ends"),
        ("1-a*x", {"over": "0:0.8"}, "is no range"),
        ("1-a*x", {"over": 3}, "maps names to ranges"),
        ("1-a*x", {"over": dict.fromkeys("abcd", (0, 1))}, "at most 3"),
        ("1-a*x", {"over": "a=0:1", "tolerance": 1e-9}, "from 1e-6"),
        ("1-a*x", {"over": "a=0:1", "safe": "no"}, "true or false"),
        ("a*f(x)", {"over": "a=1:2"}, "undefined"),
    ],
)
def test_bad_input_names_its_cause(law, options, message):
    with pytest.raises(SymbuckleError, match=message):
        derive(Column(law), DesignFormula(**options))


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (sp.Float("2.25") * sp.sqrt(1 - a), "=2.25*SQRT(1-a)"),
        (sp.exp(-(a**2)), "=EXP(-1*a^2)"),
        (-(2**a), "=-1*2^a"),
        (-2 * sp.log(a) * sp.pi, "=-2*PI()*LN(a)"),
        ((1 - a) ** sp.Rational(-3, 2), "=(1-a)^(-3/2)"),
        (a / sp.sqrt(1 + a), "=a/SQRT(1+a)"),
    ],
)
def test_spreadsheet_text(formula, text):
    assert spreadsheet(formula) == text


def test_a_step_that_passes_a_prop_stays_in_the_formula():
    column = Column("1 until s, 3", "pinned-pinned", props=["1/2"])
    formula, guarantee = printed(derive(column, DesignFormula(over={"s": (0.1, 0.9)})))
    # From an independent Ritz program.
    errors = [formula(0.1) / 111.341379 - 1, formula(0.9) / 40.0756640 - 1]
    assert_encloses(guarantee, errors, 0.05)
    assert not guarantee["proved"]


@pytest.mark.parametrize(
    ("problem", "ends"),
    [
        (Column("1 until s, 3", "p-p", springs=["lateral@1/2=20"]), (0.3, 0.7)),
        (Column("1 until s, 3", "c-p", hinges=["1/2=5"]), (0.3, 0.7)),
        (Vibration("1 until s, 3", point_masses=["1/2=1"]), (0.3, 0.7)),
        (Column("1 until s, 3"), (0.6, 1.6)),
    ],
    ids=["spring", "hinge", "point mass", "beyond the end"],
)
def test_a_step_that_is_hidden_in_the_middle_of_its_range_still_counts(problem, ends):
    formula, guarantee = printed(derive(problem, DesignFormula(over={"s": ends}, tolerance=0.02)))
    rows = derive(problem, "numeric", at={"s": list(ends)}).rows
    assert_encloses(guarantee, [formula(row.at["s"]) / row.value - 1 for row in rows], 0.02)


def test_a_step_that_is_fixed_at_a_prop_is_said_to_be_fixed():
    column = Column("1 until s, r", "pinned-pinned", props=["1/2"])
    result = derive(column, DesignFormula(over={"r": (1, 3)}), at={"s": 0.5})
    assert printed(result)[1]["fixed"] == {"s": 0.5}


def test_an_error_whose_nodes_are_not_enclosed_is_called_checked():
    result = derive(Column("1+a*x", preload=1), DesignFormula({"a": (0, 0.2)}, tolerance=0.02))
    assert not printed(result)[1]["proved"]
    for text in (str(result), result.latex(document=True, steps=True), result.python()):
        assert "checked" in text and "proved" not in text


def test_a_safe_formula_that_misses_its_tolerance_gives_no_margin_away(monkeypatch):
    monkeypatch.setattr("symbuckle.methods.design.fit._SEARCHES", ((), ((2, 8),)))

    def tent(points):
        return 2 - np.abs(points[:, 0] - 0.4)

    region = Region((a,), (0.0,), (1.0,))
    found = design((), region, tent, Band(1e-3, safe=True), None)
    points = np.linspace(0, 1, 2001)[:, None]
    errors = region.values(found.fit.expression, points) / tent(points) - 1
    assert found.error[0] <= errors.min() < -1e-3
    assert errors.min() / 40 < errors.max() <= found.error[1] <= 0


def test_no_name_in_a_spreadsheet_is_a_cell():
    formula = sp.Add(*sp.symbols("I1 r c R1C1 RC D d true r_ EI k_1"))
    names = spreadsheet(formula)[1:].split("+")
    assert sorted(names) == sorted(
        ["I1_", "r__", "c_", "R1C1_", "RC_", "D", "d_", "true_", "r_", "EI", "k_1"]
    )
    assert "I1_ is I1" in str(derive(Column("E*I1"), DesignFormula()))


def test_a_range_stops_short_of_a_jump_in_the_load():
    """Beside a pin a prop makes a clamp, with tan z = z. At the middle, P is 4 pi^2."""
    method = DesignFormula(over={"s": (0, 0.5)}, tolerance=0.01)
    result = derive(Column(1, "p-p", props=["s"]), method)
    formula, guarantee = printed(result)
    assert guarantee["over"] == {"s": [0.0005, 0.5]}
    assert any("jumps where two supports meet, at s = 0;" in text for text in result.warnings)
    clamped = brentq(lambda z: np.tan(z) - z, 4, 4.6) ** 2
    assert [formula(0.0005), formula(0.5)] == pytest.approx([clamped, 4 * np.pi**2], rel=0.011)


def test_no_nodes_are_spent_on_a_law_whose_bounds_cannot_be_proved():
    n = sp.Symbol("n")
    singular, smooth = (Column(1, axial=law) for law in ("x^n", "1 + n*x"))
    assert Subject(singular, {n: (0, 5)}, {}).provable(0.005).most_nodes == 0
    assert Subject(smooth, {n: (0, 5)}, {}).provable(0.005).most_nodes > 1000
