"""Scalars, families of closed forms and Taylor polynomials, against SymPy and mpmath."""

import os
import pickle
import subprocess
import sys

import mpmath
import pytest
import sympy as sp
from oracle import value_of

import symbuckle as sb
from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.explicit import Explicit, with_ring
from symbuckle.algebra.packing import packed_product
from symbuckle.algebra.taylor import taylor
from symbuckle.algebra.tidy import tidy
from symbuckle.model.pieces import Piece

a, b, x = sp.symbols("a b x")


def test_scalars_form_a_field():
    first, second = (a + sp.exp(b)) / (1 - a) ** 2, (1 - a**2) / (b * sp.exp(2 * b))

    def work(ring):
        p, q = ring(first), ring(second)
        assert not (p * q / p - q).cancelled()
        return tidy((p - q) / (p * q) + q**-2)

    expected = (first - second) / (first * second) + second**-2
    assert sp.simplify(with_ring([first, second], work) - expected) == 0


@pytest.mark.parametrize(
    "law",
    [(1 - a * x) ** -3, (1 - a * x) ** b, x * sp.exp(a * x), 1 / ((1 - a * x) * (1 + b * x))],
)
def test_a_family_integrates_twice_from_the_start_of_its_piece(law):
    piece = Piece(sp.Rational(1, 4), sp.S.One, {})

    def work(ring):
        algebra = Explicit(ring, [piece], [[law]])
        once = algebra.integral(algebra.function(law, 0), 0, algebra.constant(b))
        return tidy(algebra.value(algebra.integral(once, 0, None), 0, piece.end))

    function = sp.lambdify(x, law.subs({a: 0.6, b: 0.3}), "mpmath")
    expected = 0.3 * 0.75 + float(mpmath.quad(lambda t: (1 - t) * function(t), [0.25, 1]))
    assert value_of(with_ring([law, b], work), a=0.6, b=0.3) == pytest.approx(expected, rel=1e-12)


def test_a_packed_product_is_the_product_term_by_term():
    def work(ring):
        first = {k: ring((1 + a / 3 - k * b) ** 14) for k in range(12)}
        second = {k: ring((2 - a * k + b / 7) ** 15) for k in range(1, 12)}
        product = packed_product(first, second)
        assert sorted(product) == list(range(1, 23))
        for power, found in product.items():
            terms = [first[k] * second[power - k] for k in first if power - k in second]
            assert not found - ring.sum(terms)

    with_ring([a, b], work)


def test_a_law_outside_every_family_is_not_closed():
    law, piece = sp.exp(a * x**2), Piece(sp.S.Zero, sp.S.One, {})
    with pytest.raises(NotClosedError):
        with_ring([law], lambda ring: Explicit(ring, [piece], [[law]]))


@pytest.mark.parametrize("law", [(1 - a * x) ** b, sp.exp(sp.sin(a * x)) / (2 + x)])
def test_taylor_polynomials(law):
    expected = sum(law.diff(x, k).subs(x, 0) * x**k / sp.factorial(k) for k in range(5))
    assert sp.expand(taylor([law], 5)[0] - expected) == 0


@pytest.mark.parametrize("kind", [sb.Column, sb.Beam])
@pytest.mark.parametrize("law", ["1", "1-a*x", "exp(-a*x)"])
def test_the_polynomial_pickles(kind, law):
    polynomial = sb.derive(kind(law), sb.GeneralizedVIM(2)).polynomial
    assert pickle.loads(pickle.dumps(polynomial)) == polynomial


def test_the_polynomial_needs_no_particular_ground_types():
    code = (
        "import symbuckle as sb\n"
        "for law in (1, '1/(1+a*x)'):\n"
        "    print(sb.derive(sb.Column(law), sb.GeneralizedVIM(1)).polynomial.eval(6))"
    )
    environment = os.environ | {"SYMPY_GROUND_TYPES": "python"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True
    )
    # The polynomial is 1 - P times the integral of (1 - x)/f.
    assert list(map(sp.sympify, done.stdout.splitlines())) == [-2, -2 - a]


def test_a_polynomial_of_named_integrals_pickles():
    polynomial = sb.derive(sb.Beam("1+a*x**2"), sb.GeneralizedVIM(2)).polynomial
    assert pickle.loads(pickle.dumps(polynomial)) == polynomial


def test_an_order_too_long_to_write_is_refused():
    with pytest.raises(sb.SymbuckleError, match="at most order 60"):
        sb.derive(sb.Column("1+x**2", foundation=5), sb.GeneralizedVIM(100)).rows  # noqa: B018
