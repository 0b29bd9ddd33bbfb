"""Coşkun and Atay (2009), Tables 2 to 5."""

import pytest
import sympy as sp
from published import check, groups

import symbuckle as sb
from symbuckle.document import XI
from symbuckle.methods.vim import multiplier

x = sp.Symbol("x")


@pytest.mark.parametrize("group", groups("coskun-atay-2009"))
def test_tables(group):
    check(group, sb.Column, lambda row: sb.VIM(int(row["order"]), int(row["terms"])))


@pytest.mark.parametrize(("degree", "expected"), [(4, (XI - x) ** 3 / 6), (2, XI - x), (1, -1)])
def test_the_multiplier(degree, expected):
    assert sp.expand(multiplier(degree) - expected) == 0


@pytest.mark.parametrize(
    ("stiffness", "converges"),
    [
        ("(1+2*x)**3", False),
        ("1+4*x**2", False),
        ("sqrt(1+3*x)", False),
        ("(1+x/2)**3", True),
        ("exp(-3*x)", True),
    ],
)
def test_a_divergent_series_is_said(stiffness, converges):
    warnings = sb.derive(sb.Column(stiffness), sb.VIM(3, terms=5)).warnings
    assert any("does not converge" in warning for warning in warnings) != converges
