"""The flags, JSON keys and exported functions of release 1.0.0. More may be added, none may go."""

import inspect
import json
import math
import runpy
import shlex
from pathlib import Path

import pytest
import sympy as sp
from typesetting import needs_tex

TOP_KEYS = {
    *("problem", "method", "order", "parameters", "coefficients", "formula", "integrals"),
    *("units", "load_unit", "rows", "warnings"),
}
ROW_KEYS = {
    *("at", "load", "loads", "reference", "references", "lower", "upper", "error"),
    "effective_length_factor",
}


@pytest.fixture
def data(cli):
    def run(command):
        result = cli(*shlex.split(command), "--json")
        assert result.status == 0, result.err
        found = json.loads(result.out)
        assert set(found) >= TOP_KEYS
        assert all(set(row) >= ROW_KEYS for row in found["rows"])
        return found

    return run


def test_a_columns_flags(data):
    found = data(
        "column 3 --supports pinned-free --axial 2 --preload 1/4 --foundation 5 --length 2 "
        "--spring lateral@2=7 --spring rotation@0=k --method gvim --order 9"
    )
    expected = {
        **{"member": "column", "supports": "pinned-free", "stiffness": "3", "axial": "2"},
        **{"preload": "1/4", "foundation": "5", "length": "2"},
        "springs": ["lateral@2=7", "rotation@0=k"],
    }
    assert found["problem"].items() >= expected.items()
    assert [found[key] for key in ("method", "order", "parameters", "rows")] == [
        "gvim",
        9,
        ["k"],
        [],
    ]


def test_a_beams_flags(data):
    found = data("beam 9 --supports clamped-free --torsion 4 --moment 3 --length 2")
    expected = {
        **{"member": "beam", "supports": "clamped-free", "stiffness": "9", "torsion": "4"},
        **{"moment": "3", "length": "2", "springs": []},
    }
    assert found["problem"].items() >= expected.items()
    assert found["rows"][0]["reference"] == pytest.approx(math.pi / 2)
    assert found["rows"][0]["effective_length_factor"] is None


def test_values_units_modes_and_tolerance(data):
    found = data(
        "column EI --supports p-p --length '2 m' --at 'EI=4 kN*m^2' --modes 2 --unit N "
        "--tolerance 1e-7"
    )
    (row,) = found["rows"]
    loads = [1000 * math.pi**2, 4000 * math.pi**2]
    assert (found["units"], found["load_unit"]) == ({"EI": "kN*m^2", "L": "m"}, "N")
    assert row["at"] == {"EI": 4, "L": 2}
    assert row["loads"] == pytest.approx(loads, rel=1e-7)
    assert row["references"] == pytest.approx(loads, rel=1e-9)
    assert row["effective_length_factor"] == pytest.approx(1)
    assert (row["lower"], row["upper"], found["warnings"]) == (None, None, [])


def test_the_keys_of_a_formula_and_of_bounds(data):
    found = data("column 1 --method bounds --order 3 --steps")
    assert found["coefficients"] == ["1", "-1/2", "1/24", "-1/720"]
    known = {}
    for name, value in found["formula"]["definitions"]:
        known[name] = sp.sympify(value, known)
    formulas = [sp.sympify(found["formula"][key], known) for key in ("load", "lower", "upper")]
    assert formulas == [sp.cbrt(15), sp.cbrt(15), sp.Rational(5, 2)]
    (row,) = found["rows"]
    assert [row["load"], row["lower"], row["upper"]] == pytest.approx(list(map(float, formulas)))
    assert row["error"] == pytest.approx(15 ** (1 / 3) * 4 / math.pi**2 - 1)
    assert isinstance(found["steps"], str)


def test_named_integrals_and_warnings(data):
    found = data("column 'f(x)' --order 1")
    assert all(len(pair) == 2 and "Integral" in pair[1] for pair in found["integrals"])
    assert found["integrals"]
    assert "below the reference" in data("column 1 --order 1")["warnings"][0]
    assert data("column 1 --order 5")["formula"] is None


def test_each_methods_own_flags(data):
    assert data("column 1 --supports p-p --order 1 --trial 'x*(1-x)'")["rows"][0][
        "load"
    ] == pytest.approx(9.6)
    # Cut to one term, 1/(1+x)^2 is 1 and this beam is uniform but for the term in the slope.
    assert data("beam 1+x --method hpm --order 1 --terms 1")["coefficients"] == ["1", "-1/3"]
    assert data("column 1 --terms 2")["method"] == "vim"
    fit = data("column '(1+x)^3' --exponent 3")
    assert [fit[key] for key in ("method", "order", "coefficients", "formula")] == [
        "bessel",
        *[None] * 3,
    ]
    details = [fit["rows"][0][key] for key in ("exponent", "taper", "fit_error")]
    assert details == pytest.approx([3, 1, 0], abs=1e-9)


def test_each_output_flag(cli):
    names = {"latex": "a.tex", "fragment": "b.tex", "python": "c.py", "html": "d.html"}
    flags = [f"--{flag}={name}" for flag, name in {**names, "plot": "e.svg"}.items()]
    assert cli("column", "1-a*x", "--at", "a=0.5", *flags).status == 0
    assert Path("a.tex").read_text(encoding="utf-8").startswith(r"\documentclass")
    assert r"\ln" in Path("b.tex").read_text(encoding="utf-8")
    assert r"\documentclass" not in Path("b.tex").read_text(encoding="utf-8")
    assert "critical_load" in runpy.run_path("c.py")
    assert "<math" in Path("d.html").read_text(encoding="utf-8")
    assert "<svg" in Path("e.svg").read_text(encoding="utf-8")
    assert cli("--version").out.startswith("symbuckle ")


@needs_tex
def test_the_flags_that_compile(cli):
    Path("study.toml").write_text('version = 1\n[[problem]]\ncolumn = "1"\n', encoding="utf-8")
    assert cli("run", "study.toml", "--out", "made", "--check").status == 1
    assert cli("run", "study.toml", "--out", "made", "--pdf").status == 0
    assert cli("run", "study.toml", "--out", "made", "--check").status == 0
    assert cli("column", "1", "--pdf", "made/one.pdf").status == 0
    for name in ("study.pdf", "one.pdf"):
        assert Path("made", name).read_bytes().startswith(b"%PDF")


def test_the_exported_functions(cli):
    cli("column", "b*(1+λ*x)", "--method", "bounds", "--order", "3", "--python", "m.py")
    module = runpy.run_path("m.py")
    for name in ("critical_load", "critical_load_bounds"):
        assert name in module["__all__"]
        assert list(inspect.signature(module[name]).parameters) == ["b", "lambda_"]
    lower = 15 ** (1 / 3)
    assert module["critical_load"](b=[1, 2], lambda_=0) == pytest.approx([lower, 2 * lower])
    assert module["critical_load_bounds"](1, 0) == pytest.approx((lower, 2.5))
    assert math.isnan(module["critical_load"](b=1, lambda_=-2))


@pytest.mark.parametrize(
    ("arguments", "values", "load"),
    [
        (["beam", "a", "--method", "gvim", "--order", "1"], {"a": 2}, 2 * 6**0.5),
        (["column", "a", "--method", "bessel"], {"a": 4}, math.pi**2),
        (["column", "f(x)", "--order", "1"], {"f": lambda x: 3 + 0 * x}, 6),
    ],
)
def test_every_module_has_the_function_critical_load(cli, arguments, values, load):
    cli(*arguments, "--python", "m.py")
    assert runpy.run_path("m.py")["critical_load"](**values) == pytest.approx(load)
