"""Polynomials that are built from their roots."""

import math
import random

import pytest
from flint import fmpq, fmpq_poly

from symbuckle.numeric.balls.roots import positive_roots


def c_of(real, pairs):
    polynomial = math.prod(fmpq_poly([1, -1 / root]) for root in real)
    for centre, offset in pairs:
        size = centre**2 + offset**2
        polynomial *= fmpq_poly([1, -2 * centre / size, 1 / size])
    return [(-1) ** k * value for k, value in enumerate(polynomial.coeffs())][1:]


@pytest.mark.parametrize("seed", range(6))
def test_the_lowest_positive_roots_among_many_others(seed):
    chance = random.Random(seed)

    def number():
        return fmpq(chance.randint(1, 999), 64) * fmpq(2) ** chance.randint(-12, 20)

    positive = sorted(number() for _ in range(4 * seed))
    pairs = [(number(), number() / 1000) for _ in range(12)]
    c = c_of([*positive, *(-number() for _ in range(10))], pairs)
    assert positive_roots(c, 5) == pytest.approx([float(root) for root in positive[:5]], rel=1e-15)


def test_a_double_root_of_a_long_polynomial_counts_twice():
    c = c_of([fmpq(7, 3), fmpq(7, 3), *map(fmpq, range(5, 40))], [])
    assert positive_roots(c, 3) == pytest.approx([7 / 3, 7 / 3, 5], rel=1e-15)
