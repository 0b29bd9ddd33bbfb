"""The names, arguments and attributes of release 1.0.0. More may be added, and none may go."""

import inspect
import json
import math

import pytest
import sympy as sp

import symbuckle as sb

REQUIRED = inspect.Parameter.empty
# For each callable: its positional arguments in order, and its keyword arguments, with defaults.
SIGNATURES = {
    "Column": (
        {"stiffness": REQUIRED, "supports": "clamped-free"},
        {"axial": 1, "preload": 0, "foundation": 0, "springs": (), "length": None},
    ),
    "Beam": (
        {"stiffness": REQUIRED, "supports": "fork-fork"},
        {"torsion": None, "moment": 1, "length": None},
    ),
    "Spring": (dict.fromkeys(["kind", "position", "stiffness"], REQUIRED), {}),
    "GeneralizedVIM": ({"order": 3}, {}),
    "VIM": ({"order": 9, "terms": None}, {}),
    "HPM": ({"order": 9, "terms": None}, {}),
    "Picard": ({"order": 3, "trial": None}, {}),
    "Bounds": ({"order": 6}, {}),
    "Bessel": ({"exponent": None}, {}),
    "Row": (
        dict.fromkeys(
            ["at", "loads", "references", "lower", "upper", "effective_length_factor", "details"],
            REQUIRED,
        ),
        {},
    ),
    "derive": (
        {"problem": REQUIRED, "method": None},
        {"at": None, "modes": 1, "tolerance": None, "unit": None},
    ),
    "Derivation.lambdify": ({"self": REQUIRED}, {"bounds": False}),
    "Derivation.latex": ({"self": REQUIRED}, {"steps": False, "document": False}),
    "Derivation.html": ({"self": REQUIRED}, {"steps": False}),
    "Derivation.plot": ({"self": REQUIRED, "path": REQUIRED}, {}),
    "Derivation.python": ({"self": REQUIRED}, {}),
    "Derivation.json": ({"self": REQUIRED}, {}),
    "Derivation.steps": ({"self": REQUIRED}, {}),
}
a, k, x, L, P = sp.symbols("a k x L P")


def test_the_public_names():
    names = {name.partition(".")[0] for name in SIGNATURES} | {"SymbuckleError"}
    assert names <= set(sb.__all__) & set(dir(sb))
    assert issubclass(sb.SymbuckleError, ValueError)
    assert isinstance(sb.__version__, str)


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_arguments(name):
    target = sb
    for part in name.split("."):
        target = getattr(target, part)
    positional, keywords = SIGNATURES[name]
    found = inspect.signature(target).parameters
    assert list(found)[: len(positional)] == list(positional)
    assert all(found[key].kind is found[key].POSITIONAL_OR_KEYWORD for key in positional)
    for key, default in {**positional, **keywords}.items():
        assert default is REQUIRED or found[key].default == default
    assert all(found[key].default is not REQUIRED for key in set(found) - set(positional))


def test_a_columns_attributes():
    column = sb.Column("1-ax/L", "C-P", axial=2, preload=1, foundation=k, springs=["lateral@L=3"])
    laws = {"stiffness": 1 - a * x / L, "axial": 2, "preload": 1, "foundation": k}
    assert column.laws == laws == {name: getattr(column, name) for name in column.law_names}
    assert (column.kind, column.supports) == ("column", "clamped-pinned")
    assert (column.ends, column.length) == (("clamped", "pinned"), L)
    assert column.springs == (sb.Spring("lateral", L, 3),)
    assert (column.parameters, column.undefined, column.is_plain) == ((L, a, k), (), False)
    assert "was read as a*x" in column.notes[0]
    assert column.substituted({a: sp.S.Half}).stiffness == 1 - x / (2 * L)
    assert sb.Column(1).is_plain
    assert {sb.Column("1+x"): 1}[sb.Column(1 + x)] == 1


def test_a_beams_attributes():
    beam = sb.Beam("1+a*x", moment="x")
    laws = {"stiffness": 1 + a * x, "torsion": 1 + a * x, "moment": x}
    assert beam.laws == laws == {name: getattr(beam, name) for name in beam.law_names}
    assert (beam.kind, beam.supports, beam.ends) == ("beam", "fork-fork", ("fork", "fork"))
    assert (beam.length, beam.springs, beam.notes, beam.parameters) == (1, (), (), (a,))


@pytest.mark.parametrize(
    ("method", "name", "options"),
    [
        (sb.GeneralizedVIM(2), "gvim", {"order": 2}),
        (sb.VIM(2, 4), "vim", {"order": 2, "terms": 4}),
        (sb.HPM(2, 4), "hpm", {"order": 2, "terms": 4}),
        (sb.Picard(2, "x^2"), "picard", {"order": 2, "trial": x**2}),
        (sb.Bounds(2), "bounds", {"order": 2}),
        (sb.Bessel(2), "bessel", {"exponent": 2}),
    ],
)
def test_a_methods_attributes(method, name, options):
    assert {key: getattr(method, key) for key in options} == options
    assert all(isinstance(getattr(method, key), str) for key in ("label", "title", "source"))
    assert method.name == name
    assert type(sb.derive(sb.Column("2-x"), name).method) is type(method)


def test_a_derivations_attributes():
    column = sb.Column("a")
    derivation = sb.derive(column, sb.Bounds(3), at={"a": 2})
    # The uniform cantilever has the series of cos(sqrt(P/a)), and the power sums 1/2, 1/6, 1/15.
    series = 1 - P / (2 * a) + P**2 / (24 * a**2) - P**3 / (720 * a**3)
    assert sp.expand(derivation.polynomial.as_expr() - series) == 0
    assert derivation.bounds == (a * sp.cbrt(15), 5 * a / 2)
    assert derivation.load == derivation.bounds[0]
    assert (derivation.problem, derivation.method) == (column, sb.Bounds(3))
    assert (derivation.parameters, derivation.warnings) == ((a,), ())
    (row,) = derivation.rows
    lower, true = 2 * 15 ** (1 / 3), math.pi**2 / 2
    assert isinstance(row, sb.Row)
    assert (dict(row.at), dict(row.details)) == ({"a": 2}, {})
    assert [row.load, *row.loads, row.lower, row.upper] == pytest.approx([lower] * 3 + [5])
    assert [row.reference, *row.references] == pytest.approx([true] * 2)
    assert row.error == pytest.approx(lower / true - 1)
    assert row.effective_length_factor == pytest.approx(math.pi * math.sqrt(2 / lower))


def test_what_a_method_lacks_is_none():
    fit = sb.derive(sb.Column("(1+x)^3"), sb.Bessel())
    assert (fit.polynomial, fit.bounds, fit.rows[0].lower, fit.rows[0].upper) == (None,) * 4
    assert float(fit.load) == fit.rows[0].load
    assert {"exponent", "taper", "fit_error"} <= set(fit.rows[0].details)
    with pytest.raises(sb.SymbuckleError):
        fit.lambdify(bounds=True)


def test_a_beams_polynomial_is_in_the_square_of_the_load():
    polynomial = sb.derive(sb.Beam(1), sb.GeneralizedVIM(1)).polynomial
    assert (polynomial.gens, polynomial.all_coeffs()) == ((P**2,), [sp.Rational(-1, 6), 1])


def test_warnings_are_text():
    (warning,) = sb.derive(sb.Column(1), sb.GeneralizedVIM(1)).warnings
    assert isinstance(warning, str)
    assert "18.9% below" in warning


def test_each_output(tmp_path):
    derivation = sb.derive(sb.Column("1-a*x"), sb.GeneralizedVIM(1), at={"a": 0})
    assert json.loads(derivation.json())["rows"][0]["load"] == 2
    assert "2.467401" in str(derivation)
    assert "2.467401" in str(derivation.steps())
    assert "<math" in derivation._repr_html_()
    assert "<math" in derivation.steps()._repr_html_()
    assert derivation.html(steps=True).startswith("<!DOCTYPE html>")
    assert r"\ln" in derivation.latex()
    assert r"\documentclass" not in derivation.latex(steps=True)
    assert derivation.latex(document=True).startswith(r"\documentclass")
    assert "def critical_load(" in derivation.python()
    assert derivation.lambdify()(a=0) == pytest.approx(2)
    derivation.plot(str(tmp_path / "figure.png"))
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("problem", "options", "method"),
    [
        (sb.Column("1-a*x"), {}, sb.GeneralizedVIM(3)),
        (sb.Column("1-a*x"), {"at": {"a": 0.5}}, sb.GeneralizedVIM(3)),
        (sb.Column("1-a*x", "pinned-pinned"), {"at": {"a": 0.5}}, sb.Bounds(6)),
        (sb.Column(1, axial="1-x"), {}, sb.Bounds(6)),
        (sb.Column(1, springs=["lateral@1/2=k"]), {}, sb.Bounds(6)),
        (sb.Column(1, foundation="k"), {}, sb.GeneralizedVIM(8)),
        (sb.Column(1, preload=1), {}, sb.GeneralizedVIM(4)),
        (sb.Column(1), {"modes": 2}, sb.GeneralizedVIM(8)),
        (sb.Beam("1+a*x"), {}, sb.Bounds(6)),
    ],
)
def test_the_method_that_is_chosen_when_none_is_given(problem, options, method):
    assert sb.derive(problem, **options).method == method
