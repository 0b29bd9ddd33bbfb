"""Eroglu and Tufekci (2018), Tables 1 to 4 and their closed forms."""

import pytest
import sympy as sp
from published import check, groups

import symbuckle as sb

a, b, P = sp.symbols("a b P")


def derived(stiffness, order, **options):
    return sb.derive(sb.Column(stiffness), sb.GeneralizedVIM(order), **options)


@pytest.mark.parametrize("group", groups("eroglu-tufekci-2018"))
def test_tables(group):
    check(group, sb.Column, lambda row: sb.GeneralizedVIM(int(row["order"])))


@pytest.mark.parametrize(
    ("stiffness", "load"),
    [
        ("(1-a*x)**4", 6 * (1 - a) ** 2 / (3 - 2 * a)),
        ("exp(-a*x)", a**2 / (sp.exp(a) - 1 - a)),
        (
            "(1-a*x)*(1-b*x)**3",  # Equations 20 and 23.
            2
            * (1 - b)
            * (a - b) ** 3
            / (
                (a - b) * (a * (2 - 3 * b) + b**2)
                + 2 * a * (1 - a) * (1 - b) * sp.log((1 - a) / (1 - b))
            ),
        ),
    ],
)
def test_first_order_formulas(stiffness, load):
    assert sp.cancel(derived(stiffness, 1).load - load) == 0


def test_equations_38_to_40():
    e = sp.exp(a)
    c1 = -(e - a - 1) / a**2
    c2 = (e**2 - 4 * e * (a - 1) - 2 * a - 5) / (4 * a**4)
    c3 = -(e**3 - 9 * e**2 * (a - 2) - 9 * e * (2 * a + 1) - 3 * a - 10) / (36 * a**6)
    found = derived("exp(-a*x)", 3).polynomial.as_expr()
    assert sp.expand(found - (1 + c1 * P + c2 * P**2 + c3 * P**3)) == 0


def test_equations_21_and_22_hold_one_logarithm():
    for coefficient in derived("(1-a*x)*(1-b*x)**3", 3).polynomial.all_coeffs()[:-1]:
        assert coefficient.atoms(sp.log) == {sp.log((1 - a) / (1 - b))}


def test_the_uniform_column_gives_the_cosine_series():
    assert derived(1, 3).polynomial == sp.Poly(1 - P / 2 + P**2 / 24 - P**3 / 720, P)


def test_a_complex_pair_is_no_load_and_an_order_that_works_is_named():
    derivation = derived("(1-0.8*x)**3", 2)
    assert derivation.rows[0].load is None
    assert "no real positive root" in derivation.warnings[0]
    assert "order 3 has one" in derivation.warnings[0]
