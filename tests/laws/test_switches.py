"""A notch too narrow to be sampled, in many spellings. Method and reference must both find it."""

import math

import numpy as np
import pytest
import sympy as sp

import symbuckle as sb
from symbuckle.laws.zeros import numeric_zeros, symbolic_zeros
from symbuckle.parsing.expressions import read
from symbuckle.symbols import X

# The loads with a notch of half-width 1e-4 and 1e-3 at x = 0.37, from a shooting program.
NARROW, WIDER = 7.18409877, 1.83180933


@pytest.mark.parametrize(
    ("inside", "at", "load"),
    [
        ("(x-0.37)^2 < 1e-8", None, NARROW),
        ("(x-0.37)^2 < 1e-6", None, WIDER),
        ("abs(x-0.37) < 1e-4", None, NARROW),
        ("(x-s)^2 < d", {"s": 0.37, "d": 1e-8}, NARROW),
        ("(x-s)^2 < d", {"s": 0.37, "d": -1}, math.pi**2),
        ("(x-s)^2 < w^2", {"s": 0.37, "w": -1e-4}, NARROW),
        ("cos(x-0.37) > cos(w)", {"w": 1e-4}, NARROW),
        ("x^2 - 0.74*x + 0.1369 < 1e-8*exp(x-0.37)", None, NARROW),
    ],
)
def test_a_narrow_notch_is_found(inside, at, load):
    column = sb.Column(f"1/1000 if {inside} else 1", "pinned-pinned")
    derivation = sb.derive(column, sb.Bounds(3), at=at)
    (row,) = derivation.rows
    assert row.reference == pytest.approx(load, rel=2e-8)
    assert 0.99 * load < row.lower <= load <= row.upper
    assert derivation.lambdify()(**at or {}) == pytest.approx(row.load, rel=1e-6)
    assert not any("could not be solved" in warning for warning in derivation.warnings)


def test_a_switch_without_a_formula_is_named_and_the_reference_still_finds_it():
    column = sb.Column("1/1000 if (x-0.37)^2 < 1e-8*exp(x-s) else 1", "pinned-pinned")
    derivation = sb.derive(column, sb.Bounds(3), at={"s": 0.37})
    assert derivation.rows[0].reference == pytest.approx(NARROW, rel=2e-8)
    assert any("could not be solved" in warning for warning in derivation.warnings)


@pytest.mark.parametrize(
    ("switch", "zeros"),
    [
        ("sin(5*pi*x)", [0.2, 0.4, 0.6, 0.8]),
        ("sqrt(x) - 1/2", [0.25]),
        ("sqrt(x - 1/2) - 1/2", [0.75]),
        ("1/(x - 0.3) - 5", [0.3, 0.5]),
        ("exp(-(x-0.6)^2*1e16) - exp(-1)", [0.6 - 1e-8, 0.6 + 1e-8]),
        ("(x - 0.4)^3 + 1/1000", [0.3]),
        ("2^(4*x) - 2", [0.25]),
        ("x*(1-x) - 3/16", [0.25, 0.75]),
        ("cosh(x) - 9", []),
    ],
)
def test_both_solvers_find_every_change_of_sign(switch, zeros):
    expression = read(switch, "it").expression
    found = numeric_zeros(expression, {})
    assert found.complete
    assert found.positions == pytest.approx(zeros, abs=1e-12)
    formulas = np.array([complex(zero) for zero in symbolic_zeros(expression)])
    assert all(np.abs(formulas - zero).min() < 1e-12 for zero in zeros)


def test_endless_switching_is_not_called_solved():
    assert not numeric_zeros(sp.sin(1 / (X + sp.Rational(1, 10**9))), {}).complete
