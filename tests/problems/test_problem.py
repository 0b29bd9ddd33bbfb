"""Problems and results are values: frozen, comparable, and fit for a process pool."""

import dataclasses
import pickle

import pytest
import sympy as sp

import symbuckle as sb

PROBLEMS = [
    sb.Column("1-a*x", "c-p", springs=["lateral@1/3=k"], hinges=["1/2=5"], props=[0.7]),
    sb.Column("E*I", length="3 m"),
    sb.Beam("1+a*x", moment="x"),
    sb.Vibration("f(x)", point_masses=["1=M"]),
]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_problem_is_a_value(problem):
    assert pickle.loads(pickle.dumps(problem)) == problem == dataclasses.replace(problem)
    assert dataclasses.replace(problem, stiffness="2").stiffness == 2
    assert repr(problem).startswith(f"{type(problem).__name__}(stiffness={problem.stiffness}")
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.stiffness = 1


def test_a_replaced_input_is_checked():
    with pytest.raises(sb.SymbuckleError, match="mechanism"):
        dataclasses.replace(sb.Column(1), supports="free-free")


def test_a_derivation_and_its_rows_can_be_pickled():
    derivation = sb.derive(sb.Beam("1+a*x"), sb.Bounds(3), at={"a": [0, 1]})
    rows = derivation.rows
    assert pickle.loads(pickle.dumps(derivation)).rows == rows == pickle.loads(pickle.dumps(rows))


def test_a_quantity_becomes_a_parameter_with_a_free_name():
    column = sb.Column("EI", "p-p", foundation="k", springs=["lateral@1 m=5 kN/m"], length="3 m")
    assert column.springs == (sb.Spring("lateral", *sp.symbols("s k2")),)
    assert dict(column.presets) == {"s": "1 m", "k2": "5 kN/m", "L": "3 m"}


def test_a_letter_that_is_also_a_unit_stays_a_parameter():
    assert sb.Column(1, preload="2 N", foundation="5 m").parameters == sp.symbols("N m")
