"""The JSON can be read as the manual says: by `sympify`, given only the parameters."""

import json

import pytest
import sympy as sp

import symbuckle as sb
from symbuckle.symbols import Names


@pytest.mark.parametrize("name", ["q", "n", "s", "e", "i", "o", "beta", "gamma", "lambda", "sum"])
@pytest.mark.parametrize("is_taken", [False, True])
def test_sympify_reads_each_name_as_a_symbol(name, is_taken):
    symbol = Names([name] * is_taken)(name)
    assert sp.sympify(symbol.name) == symbol
    assert not is_taken or symbol.name != name


def test_a_formula_beside_the_parameter_q():
    data = json.loads(sb.derive(sb.Column("1-q*x"), sb.GeneralizedVIM(3), at={"q": 0.5}).json())
    known, parameters = {sp.Symbol("q"): sp.Rational(1, 2)}, {"q": sp.Symbol("q")}
    for name, value in data["formula"]["definitions"]:
        known[sp.sympify(name, parameters)] = (
            sp.sympify(value, parameters).xreplace(known).evalf(30)
        )
    load = sp.sympify(data["formula"]["load"], parameters).xreplace(known)
    assert float(load) == pytest.approx(data["rows"][0]["value"])


def test_the_names_in_an_exact_equation():
    column = sb.Column(1, "c-c", foundation="k", props=["1/3", "1/2"])
    exact = json.loads(sb.derive(column, "exact").json())["exact"]
    assert exact["definitions"]
    assert all(sp.sympify(name).is_Symbol for name, _ in exact["definitions"])
