"""Radicals in every regime of the discriminant, on polynomials built from their roots."""

import random

import numpy as np
import pytest
import sympy as sp
from oracle import value_of

import symbuckle as sb
from symbuckle.methods.polynomial.radicals import root_formula
from symbuckle.numeric.floats.roots import smallest_root
from symbuckle.symbols import Names


def by_formula(coefficients):
    c = sp.symbols(f"c_1:{len(coefficients) + 1}")
    formula, known = root_formula(c, Names(c)), dict(zip(c, coefficients, strict=True))
    for name, part in formula.definitions:
        known[name] = part.xreplace(known).evalf(40)
    return complex(formula.load.xreplace(known))


@pytest.mark.parametrize(("real", "pairs"), [(1, 0), (2, 0), (3, 0), (1, 1), (4, 0), (2, 1)])
def test_the_smallest_positive_root(real, pairs):
    chance = random.Random(10 * real + pairs)
    for _ in range(25):
        roots = [chance.uniform(0.5, 9), *(chance.uniform(-9, 9) for _ in range(real - 1))]
        pair = complex(chance.uniform(-6, 6), chance.uniform(0.3, 6))
        monic = np.poly(1 / np.array([*roots, *[pair, pair.conjugate()] * pairs])).real
        c = [(-1) ** k * value for k, value in enumerate(monic)][1:]
        expected = min(root for root in roots if root > 0)
        assert by_formula([sp.Float(v, 40) for v in c]) == pytest.approx(expected, rel=1e-8)
        assert smallest_root([np.array([v]) for v in c])[0] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("roots", [[1 + 2j, 1 - 2j], [1 + 2j, 1 - 2j, 3 + 1j, 3 - 1j]])
def test_without_a_real_root_there_is_no_real_number(roots):
    c = [(-1) ** k * value for k, value in enumerate(np.poly(1 / np.array(roots)).real)][1:]
    assert abs(by_formula([sp.Float(v, 40) for v in c]).imag) > 0.1
    with np.errstate(all="ignore"):
        assert smallest_root([np.array([v]) for v in c])[0] == np.inf


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
def test_the_written_out_load_is_the_polynomials_root(order):
    derivation = sb.derive(sb.Column("(1-a*x)**4"), sb.GeneralizedVIM(order))
    numbers = [value_of(c, a=0.3).real for c in derivation.polynomial.all_coeffs()]
    expected = min(root.real for root in np.roots(numbers) if root.imag == 0)
    assert value_of(derivation.load, a=0.3) == pytest.approx(expected, rel=1e-10)


def test_named_parts_keep_clear_of_the_parameters():
    derivation = sb.derive(sb.Column("(1+q*x)**4/(1+r*x+c_1*x**2)"), at={"q": 1, "r": 2, "c_1": 3})
    assert derivation.lambdify()(q=1, r=2, c_1=3) == pytest.approx(
        derivation.rows[0].reference, rel=0.01
    )
