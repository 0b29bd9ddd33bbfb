"""Compiles and runs the code in each language, and compares it with the Python module."""

import math
import shutil
import subprocess
import warnings
from dataclasses import dataclass

import numpy as np
import pytest
import sympy as sp

import symbuckle as sb
from symbuckle.codegen.languages import language_named
from symbuckle.codegen.program import Program
from symbuckle.report.formats import code

TAPER = {"a": [0, 0.8]}
AWKWARD_NAMES = ["E", "e", "L", "l", "end", "double", "Math", "row", "series", "NAN", "let", "sum"]
AWKWARD = [sp.Symbol(name) for name in (*AWKWARD_NAMES, "ж", "u_1", "_p", "terms_1", "Value")]


def cases():
    """Each problem, with its method and its values."""
    x, a = sp.symbols("x a")
    pinned = {"supports": "p-p"}
    return {
        "scaled": (sb.Column("E*I*(1-a*x/L)", **pinned), "bounds", TAPER | dict.fromkeys("EIL", 2)),
        "cancelling": (sb.Column("exp(-a*x)"), sb.GeneralizedVIM(1), {"a": [-1, 2]}),
        "rational": (sb.Column("(1-a*x)^4"), sb.GeneralizedVIM(2), {"a": [0, 0.5]}),
        "rational_step": (sb.Column("1 until s, 3"), sb.GeneralizedVIM(1), {"s": [-0.5, 1.5]}),
        "vim": (sb.Column("(1-a*x)^2", **pinned), sb.VIM(4, terms=4), {"a": [0, 0.2]}),
        "hpm": (sb.Column("exp(-a*x)", "c-p"), sb.HPM(4), {"a": [0, 0.2]}),
        "picard": (sb.Column("1-a*x", axial="1-x"), sb.Picard(2), TAPER),
        "bessel": (sb.Column("(1-a*x)^3"), sb.Bessel(exponent=3), TAPER),
        "explicit": (sb.Column("(1-a*x)^2", **pinned), "exact", TAPER),
        "steep": (sb.Column("1-a*x", **pinned), "exact", {"a": [0, 0.999]}),
        "design": (sb.Column("(1-a*x)^3"), sb.DesignFormula(over={"a": (0, 0.8)}), TAPER),
        "series": (sb.Column("(1-a*x)^3", **pinned), "perturbation", TAPER),
        "constant": (sb.Column(1, "c-p"), "numeric", {}),
        "held": (sb.Column("EI*exp(-a*x)"), "bounds", {"a": 0.3, "EI": [1, 2]}),
        "waves": (sb.Column(1, foundation="k", **pinned), "exact", {"k": [0, 1e4]}),
        "modes": (sb.Column(1, springs=["lateral@1/2=k"], **pinned), "exact", {"k": [0, 1e3]}),
        "prismatic": (
            sb.Column(section="rectangle(b=b, h=h)", length="L"),
            "numeric",
            {"b": 0.1, "h": 0.2, "E": 1e9, "L": 3},
        ),
        "braced": (
            sb.Column(1, springs=["lateral@c=k"], **pinned),
            "exact",
            {"k": [0, 400], "c": [0.3, 0.7]},
        ),
        "decades": (sb.Column(1, "p-f", springs=["rotation@0=k"]), "exact", {"k": [1e-3, 1e6]}),
        "passing": (
            sb.Column("1 until s, 2 until t, 3"),
            "exact",
            {"s": [0.3, 0.6], "t": [0.4, 0.7]},
        ),
        "three": (
            sb.Column("(1-a*x)*(1-b*x)", axial="1-c*x"),
            sb.Bounds(2),
            {"a": [0, 0.5], "b": [-0.3, 0.3], "c": [0, 0.5]},
        ),
        "units": (
            sb.Column(section="tube(d=D*(1-x/(3*L)), t=t)", length="6 m"),
            sb.Bounds(3),
            {"D": "200,300 mm", "t": "4,8 mm", "E": "210 GPa"},
        ),
        "beam": (sb.Beam("1-a*x"), sb.GeneralizedVIM(4), TAPER),
        "vibration": (sb.Vibration("(1-a*x)^3", mass="1-a*x"), sb.GeneralizedVIM(3), TAPER),
        "equation": (
            sb.Equation("((1-a*x) w')' + P w = 0", conditions="w(0)=w(1)=0"),
            sb.GeneralizedVIM(6),
            {"a": [0, 0.3]},
        ),
        "names": (
            sb.Column(sp.Mul(*AWKWARD) * (1 - a * x), length="L"),
            sb.Bounds(2),
            TAPER | dict.fromkeys(AWKWARD, 1.1),
        ),
    }


FORMULAS = {"series", "rational", "rational_step", "explicit", "waves", "design"}
# Arguments outside the range.
OUTSIDE = {
    "scaled": [(2, 2, 2, 0.801), (2, 2, 2, -1e-9), (-2, 2, 2, 0.5), (2, 2, -2, 0.5)],
    "rational": [(1.5,), (0.9,)],  # At the second, the roots are complex.
    "explicit": [(1,), (2,)],
    "design": [(0.81,), (-0.01,)],
    "held": [(1, 0.31)],
    "braced": [(0.5, 401), (0.29, 100)],
    "decades": [(0,), (1.01e6,)],
    "units": [(0.3, 210e9, 6, 0.003)],
}
# Values that the user did not give. Some are where two modes cross, or two steps meet.
INSIDE = {
    "scaled": [(210e9, 8e-6, 3, 0.5)],
    "rational": [(-0.5,)],
    "waves": [(4 * math.pi**4,), (1e8,)],
    "modes": [(16 * math.pi**2,)],
    "prismatic": [(2e9, 4, 0.3, 0.2)],
    "braced": [(0.5, 16 * math.pi**2), (0.5, 300), (0.5001, 158)],
    "passing": [(0.5, 0.5)],
    "units": [(0.5, 70e9, 11, 0.01)],
}


@dataclass
class Case:
    program: Program
    description: str
    arguments: np.ndarray
    expected: np.ndarray


@pytest.fixture(scope="module")
def built():
    found = {}
    for name, (problem, method, at) in cases().items():
        derivation = sb.derive(problem, method, at=at)
        result = derivation._result
        given = np.array(
            [[float(p.case.values[s]) for s in result.parameters] for p in result.points]
        )
        low, high = given.min(axis=0), given.max(axis=0)
        shares = np.random.default_rng(1).random((30, len(low)))
        shares[:6] = np.array([0, 1e-14, 1e-8, 1e-4, 1 - 1e-5, 1])[:, None]
        inside = np.vstack([low + (high - low) * shares, *INSIDE.get(name, [])])
        with warnings.catch_warnings(action="ignore"):
            expected = np.resize(derivation.lambdify()(*inside.T), len(inside))
        assert np.isfinite(expected).all(), name
        outside = OUTSIDE.get(name, [])
        found[name] = Case(
            *code.program(result, f"load_{name}"),
            np.vstack([inside, *outside]),
            np.append(expected, [np.nan] * len(outside)),
        )
    return found


def run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def calls(built, spelt=repr):
    for name, case in built.items():
        for row in case.arguments.tolist():
            yield f"load_{name}", ", ".join(map(spelt, row))


def run_c(folder, built):
    lines = [f'printf("%.17g\\n", {name}({given}));' for name, given in calls(built)]
    heads = ["#include <stdio.h>"] + [
        f"double load_{name}({', '.join(['double'] * case.arguments.shape[1]) or 'void'});"
        for name, case in built.items()
    ]
    (folder / "main.c").write_text("\n".join([*heads, "int main(void) {", *lines, "}", ""]))
    strict = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    run(folder, "gcc", *strict, *folder.glob("*.c"), "-lm")
    return run(folder, folder / "a.out")


def run_fortran(folder, built):
    spelt = calls(built, lambda value: f"&\n{value:.17e}".replace("e", "d"))
    lines = [f"double precision, external :: load_{name}" for name in built]
    lines += [f"print '(es26.17e3)', {name}({given})" for name, given in spelt]
    sources = [path.read_text(encoding="utf-8") for path in folder.glob("*.f90")]
    (folder / "all.f90").write_text("\n".join([*sources, *lines, "end", ""]), encoding="utf-8")
    run(folder, "gfortran", "-std=f2008", "-Wall", "-Werror", "all.f90")
    return run(folder, folder / "a.out")


def run_javascript(folder, built):
    lines = [f'import {{ load_{name} }} from "./load_{name}.mjs";' for name in built]
    lines += [f"console.log({name}({given}));" for name, given in calls(built)]
    (folder / "main.mjs").write_text("\n".join(lines))
    return run(folder, "node", "main.mjs")


def run_octave(folder, built):
    """Each function is called once, with an array for each argument."""
    lines = ["assert(size(load_scaled([1, 2, 3], 1, 1, [0.1; 0.2])), [2, 3]);"]
    for name, case in built.items():
        arrays = ", ".join(map(str, case.arguments.T.tolist()))
        repeats = 1 if arrays else len(case.arguments)
        lines.append(f"printf('%.17g\\n', repmat(load_{name}({arrays}), 1, {repeats}));")
    (folder / "main.m").write_text("\n".join(lines))
    return run(folder, "octave-cli", "--norc", "--no-history", "main.m")


@pytest.mark.parametrize(
    ("ending", "tool", "runner"),
    [
        ("c", "gcc", run_c),
        ("f90", "gfortran", run_fortran),
        ("mjs", "node", run_javascript),
        ("m", "octave-cli", run_octave),
    ],
)
def test_the_code_agrees_with_the_module(ending, tool, runner, request, tmp_path):
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not installed")
    built = request.getfixturevalue("built")
    # Text that would end a comment in one of the languages, or carry it on to the next line.
    text = "*/ one\u2028two\rthree\n%{\n{\n%}\n!$ four \\\nfive ??/"
    for name, case in built.items():
        source = language_named(ending)().source(case.program, f"{case.description}\n{text}")
        (tmp_path / f"load_{name}.{ending}").write_text(source, encoding="utf-8")
    numbers = iter(runner(tmp_path, built).split())
    for name, case in built.items():
        found = [float(next(numbers)) for _ in case.expected]
        np.testing.assert_allclose(found, case.expected, rtol=1e-6, err_msg=name)


def test_a_formula_that_keeps_its_digits_goes_out_as_itself(built):
    assert {name for name, case in built.items() if "itself" in case.description} == FORMULAS


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("scaled", ["pinned", "E*I*(1 - a*x/L)", "lower bound", "consistent", "a from 0 to 0.8"]),
        ("held", ["held at a = 0.3"]),
        ("units", ["newtons, metres", "D/t from 25 to 75"]),
        ("vibration", ["natural frequency", "order 3"]),
    ],
)
def test_the_file_describes_itself(built, name, words):
    text = " ".join(built[name].description.split())
    assert [word for word in words if word not in text] == []


@pytest.mark.parametrize(
    ("names", "signature"),
    [
        (["c", ".c", "C"], "double critical_load(double EI, double L)"),
        (["matlab", "octave", "m", ".m"], "function lowest_value = critical_load(EI, L)"),
        (["javascript", "js", ".mjs"], "export function critical_load(EI, L)"),
        (["fortran", "f90", ".f90"], "function critical_load(EI, L) result"),
    ],
)
def test_a_result_that_only_scales_needs_no_values(names, signature):
    derivation = sb.derive(sb.Column("EI*(1-x/(2*L))"), sb.Bounds(2))
    for name in names:
        assert signature in derivation.code(name)


def test_an_unknown_language_is_refused():
    with pytest.raises(sb.SymbuckleError, match="use one of c, matlab, javascript, fortran"):
        sb.derive(sb.Column(1)).code("cobol")


def test_the_flags_that_the_error_names_are_enough(cli, tmp_path):
    command = ["column", "EI*exp(-a*x/L)", "--method", "bounds", "--code", "taper.m"]
    flags = cli(*command).err.partition("as in ")[2].split()
    assert not list(tmp_path.iterdir())
    assert cli(*command, *flags).status == 0
    assert "= taper(EI, L, a)" in (tmp_path / "taper.m").read_text()


@pytest.mark.parametrize("stiffness", ["EI*exp(-a*x/L)", "EI*(1-a*x/L)^4"])
@pytest.mark.parametrize("values", [[], ["--at", "EI=1", "--at", "L=2"]])
def test_over_beside_a_named_method_is_the_range(cli, tmp_path, stiffness, values):
    command = ["column", stiffness, "--method", "gvim", "--order", "1", "--over", "a=0:0.5"]
    assert cli(*command, *values, "--code", "taper.js").status == 0
    assert "if (!(a >= 0.0 && a <= 0.5000" in (tmp_path / "taper.js").read_text()


@pytest.mark.parametrize(
    ("command", "error"),
    [
        ("1+ --code load.py", "end it in one of .c, .m, .js, .mjs, .f90"),
        ("1+ --code my-load.m", "'my-load' is no legal name"),
        ("1+ --code exp.m", "'exp' is taken"),
        ("f(x) --code load.c", "f(x) is undefined, and code needs its law"),
        ("1-a*x --method bounds --over a=0:2 --code load.c", "gives no value at a = "),
        ("1 --supports p-p --prop c --at c=0,0.5 --code load.c", "two supports meet at c = 0"),
    ],
)
def test_refusals(cli, tmp_path, command, error):
    """The stiffness 1+ is a mistake, which shows that the file's name is checked first."""
    run = cli("column", *command.split())
    assert run.status == 2
    assert error in run.err
    assert not list(tmp_path.iterdir())
