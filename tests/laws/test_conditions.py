import itertools

import pytest
import sympy as sp

from symbuckle.laws.conditions import reduced
from symbuckle.laws.excluded_values import excluded_values

a, b, k, n, p, s, E, I1, L, c_1 = sp.symbols("a b k n p s E I1 L c_1")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([b >= -1, b > -1], {b > -1}),
        ([b / 2 >= -1, 2 * b > -1], {b > -sp.S.Half}),
        ([L > 0, E * I1 > 0, k * L**4 / (E * I1) >= 0], {L > 0, E * I1 > 0, k >= 0}),
        ([p >= 0, p <= s, s >= 0, s <= 1, p <= 1], {p >= 0, p <= s, s <= 1}),
        ([L > 0, s / L <= 1], {L > 0, s <= L}),
        ([a <= 1, sp.Ne(a, 1), sp.Ne(a, 2), sp.Ne(2 * n - 4, 0)], {a < 1, sp.Ne(n, 2)}),
        ([E * I1 > 0, sp.Ne(E, 0)], {E * I1 > 0}),
        ([a * b > 0, a > 0], {a > 0, b > 0}),
        ([a > 1, a <= 1], {sp.false}),
        ([a >= 1, a <= 1], {a >= 1, a <= 1}),
    ],
)
def test_conditions_are_reduced(given, expected):
    assert set(reduced(given)) == expected


def test_reduced_conditions_hold_at_the_same_values():
    pool = [a > 0, a * b > 0, a * b >= -1, a**2 * b >= 0, a + b <= 1, b < a, sp.Ne(a, b)]
    pool += [a**2 > 0, a * (b - 1) < 0]
    points = [{a: sp.S(i), b: sp.S(j)} for i in (-2, 0, 1) for j in (-2, -1, 0, 1)]
    for given in itertools.combinations(pool, 3):
        fewer = reduced(given)
        for at in points:
            assert all(c.xreplace(at) for c in fewer) == all(c.xreplace(at) for c in given), given


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (((1 - a) ** (2 - n) - 1) / (a**2 * (n - 2)), {a < 1, sp.Ne(a, 0), sp.Ne(n, 2)}),
        (a**2 / (sp.exp(a) - 1 - a), {a <= 1, sp.Ne(a, 0)}),
        (1 / (a**2 + 3) / (3 - 2 * a), {a <= 1}),
        (1 / (n**2 - 7), {a <= 1, sp.Ne(n**2, 7)}),
    ],
)
def test_excluded_values(formula, expected):
    assert set(reduced([a <= 1, *excluded_values([(c_1, formula)], [a <= 1])])) == expected
