"""Valid problems that were probably not meant, and ordinary ones that look like them."""

import pytest
import sympy as sp

import symbuckle as sb
from symbuckle.model.slips import slips
from symbuckle.model.sweep import sweep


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
