"""Each symbol has one meaning, whatever the user calls the parameters."""

import json

import pytest
from typesetting import faults, needs_tex

import symbuckle as sb


@needs_tex
@pytest.mark.parametrize("method", [sb.Bounds(4), sb.VIM(1), sb.HPM(1), sb.Picard(1), sb.Exact()])
def test_a_document_compiles_where_parameters_take_our_letters(method, tmp_path):
    column = sb.Column("f*m*n*p*u*v*w*y*A*D*H*lambda*mu", "p-f", springs=["rotation@0=k"])
    source = sb.derive(column, method).latex(steps=True, document=True)
    assert r"\hat{w}" in source
    assert faults(source, tmp_path) == []


def test_a_numbered_parameter_moves_a_whole_family_of_names():
    data = json.loads(sb.derive(sb.Column("1 + c1*x", "p-p", props=["s2"]), sb.Bounds(2)).json())
    names = {name for name, _ in data["formula"]["definitions"]}
    assert {"C_1", "C_2", "S_1", "S_2"} <= names
    assert not any(name.startswith(("c_", "s_")) for name in names)


def test_the_state_is_not_called_as_the_users_function_is():
    equation = sb.Equation("y'' + P x y = 0", "y(0) = 0, y'(1) = 0")
    assert "Y = (y, y')" in str(sb.derive(equation, sb.GeneralizedVIM(1)).steps())
