"""Digits shown are digits right: against values from mpmath, in a context of its own."""

import json
import pickle
from decimal import Decimal

import mpmath
import pytest
import sympy as sp

import symbuckle as sb

mp = mpmath.mp.clone()
mp.dps = 80


def is_right(found, exact, digits):
    return str(found) == mp.nstr(exact, digits, strip_zeros=False)


@pytest.mark.parametrize(
    ("law", "at", "integral"),
    [
        ("1-a*x", {"a": "1e-30"}, lambda x: (1 - x) / (1 - x / 10**30)),
        ("(1-a*x)^n", {"a": 0.5, "n": 2}, lambda x: (1 - x) / (1 - x / 2) ** 2),
        ("2+sin(3*x)", None, lambda x: (1 - x) / (2 + mp.sin(3 * x))),
    ],
)
def test_the_first_order_load_of_a_cantilever(law, at, integral):
    (row,) = sb.derive(sb.Column(law), sb.GeneralizedVIM(1), at=at, digits=50).rows
    assert is_right(row.load, 1 / mp.quad(integral, [0, 1]), 50)


def test_converged_digits_in_other_units():
    at = {"EI": "3 kip*ft^2", "L": "7 ft"}
    column = sb.Column("EI*(1-x/L/2)^4", "p-p")
    derivation = sb.derive(column, "numeric", at=at, unit="lbf", modes=2, digits=50)
    for mode, load in enumerate(pickle.loads(pickle.dumps(derivation)).rows[0].loads, 1):
        assert is_right(load, (mode * mp.pi / 2) ** 2 * 3000 / 49, 50)


@pytest.mark.parametrize("digits", [3, 15, 30])
def test_bounds_are_rounded_outward(digits):
    (row,) = sb.derive(sb.Column(1), sb.Bounds(60), digits=digits).rows
    lower, upper = mp.mpf(str(row.lower)), mp.mpf(str(row.upper))
    assert lower < mp.pi**2 / 4 < upper
    assert mp.nint((upper - lower) * 10 ** (digits - 1)) == 1


@pytest.mark.parametrize(
    ("method", "law", "digits", "reason"),
    [
        ("bessel", "1-x/2", 30, "9 digits at most"),
        ("gvim", "1-a*x", 30, "give values"),
        ("gvim", "1", 0, "whole number"),
        ("gvim", "1", 10**6, "whole number"),
    ],
)
def test_what_cannot_be_had_is_refused(method, law, digits, reason):
    with pytest.raises(sb.SymbuckleError, match=reason):
        sb.derive(sb.Column(law), method, digits=digits).rows  # noqa: B018


def test_the_table_and_the_json_hold_every_digit(cli):
    command = ("column", "1", "--supports", "p-p", "--method", "numeric", "--digits", 40)
    expected = str(sp.N(sp.pi**2, 40))
    assert expected in cli(*command).out
    (row,) = json.loads(cli(*command, "--json").out, parse_float=Decimal)["rows"]
    assert row["load"] == row["values"][0] == Decimal(expected)


def test_a_stiffness_that_vanishes_at_the_tip():
    (row,) = sb.derive(sb.Column("sqrt(1-x^2)"), sb.GeneralizedVIM(1), digits=25).rows
    assert is_right(row.load, 1 / (mp.pi / 2 - 1), 25)


@pytest.mark.parametrize(
    ("inputs", "exact"),
    [
        ({"foundation": 10**8}, [(32 * mp.pi) ** 2 + 10**8 / (32 * mp.pi) ** 2]),
        ({"foundation": "4*pi^4"}, [5 * mp.pi**2] * 2),
        ({"shear": 1}, [1 / (1 + mp.pi**-2)]),
        ({"preload": -1000, "props": [0.5]}, [1000 + 4 * mp.pi**2]),
    ],
)
def test_digits_where_no_series_converges(inputs, exact):
    column = sb.Column(1, "p-p", **inputs)
    (row,) = sb.derive(column, "numeric", modes=len(exact), digits=50).rows
    assert all(is_right(*pair, 50) for pair in zip(row.loads, exact, strict=True))


def test_digits_under_a_strong_tension():
    """The slope is a sum of Airy functions of P**(1/3) (10 x - 1)/10**(2/3)."""

    def residual(root):
        tip, base = -root / mp.cbrt(100), 9 * root / mp.cbrt(100)
        return mp.airyai(tip, 1) - mp.airybi(tip, 1) * mp.airyai(base) / mp.airybi(base)

    (row,) = sb.derive(sb.Column(1, "f-c", axial="1-10*x"), "numeric", digits=50).rows
    assert is_right(row.load, mp.findroot(residual, 4.73) ** 3, 50)


def test_many_modes_have_their_digits_too():
    (row,) = sb.derive(sb.Column(1, "p-p"), "numeric", modes=8, digits=30).rows
    assert all(is_right(load, (n * mp.pi) ** 2, 30) for n, load in enumerate(row.loads, 1))
    assert len(row.loads) == 8
