"""Valid problems that were probably not meant, and ordinary ones that look like them."""

import pytest
import sympy as sp

import symbuckle as sb
from symbuckle.problems.slips import slips
from symbuckle.problems.sweep import sweep


def warnings(problem, **at):
    return list(slips(problem, sweep(problem, problem.parameters, at, None)))


@pytest.mark.parametrize(
    ("kind", "inputs", "at", "likely"),
    [
        *(
            (sb.Column, {"stiffness": f"1-0.5*x/{name}"}, {name: 2}, f"--length {name}")
            for name in ("H", "h", "L0", "length")
        ),
        (sb.Column, {"stiffness": "1+(x/H)^2"}, {}, "--length H"),
        (sb.Column, {"axial": "H-x"}, {"H": 3}, "--length H"),
        (sb.Column, {"axial": "1-x", "length": 4}, {}, "1 - (x/4)"),
        (sb.Column, {"stiffness": "EI*(2-x/L)", "axial": "q*(1-x)"}, {}, "q*(1 - (x/L))"),
        (sb.Beam, {"supports": "c-f", "moment": "1-x", "length": 2}, {}, "1 - (x/2)"),
        (sb.Beam, {"moment": "4*x*(1-x)", "length": 6}, {}, "(x/6)"),
        (sb.Beam, {"moment": "1-2*x", "length": 3}, {}, "1 - 2*(x/3)"),
        (sb.Column, {"stiffness": "2 until 3, 1"}, {}, "--length"),
        (sb.Column, {"stiffness": "1+heaviside(x-s)", "length": 2}, {"s": 50}, "off the member"),
        (sb.Column, {"stiffness": "1-0.2*xi", "length": 3}, {}, "x/3"),
        (sb.Column, {"stiffness": 1 + sp.Symbol("xi"), "length": "L"}, {}, "x/L"),
        (sb.Column, {"springs": "rotation@0.5=10"}, {}, "--hinge '1/2=10'"),
        (sb.Vibration, {"springs": "rotation@s=k"}, {}, "--hinge 's=k'"),
        (sb.Column, {"stiffness": "1-0.5*x/L_eff"}, {}, "--length L_eff"),
        (sb.Column, {"stiffness": "(h0+(h1-h0)*x/h)^3"}, {}, "--length h"),
        (sb.Column, {"stiffness": "2 until H/2, 1"}, {"H": 1.5}, "--length H"),
        (sb.Column, {"props": "H/2"}, {"H": 1.5}, "--length H"),
        (sb.Column, {"axial": "q*H-q*x"}, {}, "--length H"),
        (sb.Column, {"stiffness": "1+a*(1-x)", "length": 3}, {}, "1 - (x/3)"),
        (sb.Beam, {"moment": "sin(pi*x)", "length": 5}, {}, "(x/5)"),
        (sb.Column, {"stiffness": "2 until 1, 1"}, {}, "last value never holds"),
        (sb.Column, {"stiffness": "f(eta) = 1-0.2*eta", "length": 3}, {}, "x/3"),
        (sb.Column, {"stiffness": None, "section": "circle(d=1-xi/5)", "length": 3}, {}, "x/3"),
        (sb.Vibration, {"mass": "1+x/H"}, {}, "--length H"),
        (sb.Column, {"stiffness": "1+a*x"}, {"a": "0.5 -0.2 -0.1"}, "0.5,-0.2,-0.1"),
    ],
)
def test_a_likely_slip_gets_one_warning_with_the_spelling(kind, inputs, at, likely):
    (warning,) = warnings(kind(**{"stiffness": 1, **inputs}), **at)
    assert likely in warning


@pytest.mark.parametrize(
    ("kind", "inputs", "at"),
    [
        (sb.Column, {"stiffness": "1-0.5*x/H", "length": "H"}, {"H": 2}),
        (sb.Column, {"stiffness": "1-0.5*x/H", "length": 1}, {"H": 2}),
        (sb.Column, {"stiffness": "1-0.5*x/H"}, {"H": 1}),
        (sb.Column, {"stiffness": "b*(h-a*x)^3/12"}, {}),
        (sb.Column, {"stiffness": "(1+x*(h1-h0)/h0)^3"}, {}),
        (sb.Column, {"stiffness": "exp(-x/c)"}, {"c": 2}),
        (sb.Column, {"stiffness": "1+x/L1 until L1, 2"}, {}),
        (sb.Column, {"stiffness": "(1+x*(h1-h)/h)^3"}, {}),
        (sb.Column, {"stiffness": "(h-x/10)^3"}, {}),
        (sb.Column, {"stiffness": "(1-x)^3", "length": 0.5}, {}),
        (sb.Column, {"stiffness": "1+(x-1)^2", "length": 2}, {}),
        (sb.Beam, {"moment": "sin(pi*x/5)", "length": 5}, {}),
        (sb.Column, {"axial": "1-x"}, {}),
        (sb.Column, {"axial": "4-x", "length": 4}, {}),
        (sb.Column, {"axial": "1-x/L", "length": 4}, {}),
        (sb.Column, {"axial": "1 until 1, 0", "length": 2}, {}),
        (sb.Column, {"preload": "-x", "supports": "p-p", "length": 30}, {}),
        (sb.Beam, {"moment": "1-x", "length": 2}, {}),
        (sb.Column, {"stiffness": "2 until 3, 1", "length": 5}, {}),
        (sb.Column, {"stiffness": "2 until s, 1"}, {"s": [0, 0.5, 1, 1.5]}),
        (sb.Column, {"stiffness": "2 if x^2 < 1/4 else 1"}, {}),
        (sb.Column, {"stiffness": "max(1-x/2, 0.2)"}, {}),
        (sb.Column, {"stiffness": "max(exp(-a*x), r)"}, {}),
        (sb.Column, {"stiffness": "1-0.2*xi"}, {}),
        (sb.Column, {"stiffness": "1-0.2*xi/L", "length": 3}, {}),
        (sb.Column, {"springs": ["rotation@L=k", "rotation@0=k", "lateral@L/2=k"]}, {}),
    ],
)
def test_an_ordinary_problem_draws_none(kind, inputs, at):
    assert warnings(kind(**{"stiffness": 1, **inputs}), **at) == []


def test_the_warning_reaches_the_user(cli):
    assert "add --length H" in cli("column", "1-0.5*x/H", "--at", "H=2").err


def test_a_parameter_that_divides_x_may_be_tried_at_zero(cli):
    assert cli("column", "1-0.5*x/H", "--at", "H=2", "--json").status == 0
    with pytest.raises(sb.SymbuckleError, match="the stiffness is"):
        sb.Column("1+x/H").substituted({sp.Symbol("H"): sp.S.Zero}).check_without_values()


@pytest.mark.parametrize(
    ("term", "likely"),
    [("e^-x/2", "e^(-x/2)"), ("2.1D11", "2.1e11"), ("a^b^c", "(a^b)^c"), ("\rho", "r'...'")],
)
def test_an_equation_has_the_same_notes_as_a_law(term, likely):
    (note,) = sb.Equation(f"w'' + P*{term}*w", "w(0) = w(1) = 0").notes
    assert likely in note
    assert not sb.Equation("u'' + P*e^x*u", "u(0) = 0\nu(1) = 0").notes


def test_a_missing_value_is_explained_by_how_its_name_was_read(cli):
    member = ("column", "EI", "--length", "3 m", "--at", "EI=1 kN*m^2", "--preload")
    assert "write '5 newton'" in cli("column", "EI", "--at", "EI=1", "--preload", "5 N").err
    assert "does not have the dimension force" in cli(*member, "5 plf").err
    assert not sb.Column(1, preload="2 m*g").notes


def test_words_for_a_load_are_explained():
    assert "q*(L-x)" in sb.Column(1, preload="self-weight").notes[0]


def test_a_moment_of_one_beside_loads_is_not_ignored_in_silence():
    assert "--moment M" in sb.Beam(1, moment="1", load="uniform").notes[0]
    assert not sb.Beam(1, load="uniform").notes


def test_ell_is_the_length():
    assert sb.Column("(1-0.3*x/ell)^2").length == sp.Symbol("ell")
