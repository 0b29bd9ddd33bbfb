"""Each classical method against its own definition, carried out here in plain SymPy."""

import pytest
import sympy as sp

import symbuckle as sb

x, xi, P, p = sp.symbols("x xi P p")
ORDER = 3
# For f = 1/(1 + x), (f w'')'' + P w'' = 0 divided by f, with coefficients cut after x**2.
F = 1 / (1 + x)
WEIGHTS = {3: 2 * F.diff(x) / F, 2: (F.diff(x, 2) + P) / F}
WEIGHTS = {n: sp.series(weight, x, 0, 3).removeO() for n, weight in WEIGHTS.items()}


def rest(w):
    return sp.expand(sum(weight * w.diff(x, n) for n, weight in WEIGHTS.items()))


def by_correction(w):
    """The correction functional, with the multiplier (xi - x)**3/6."""
    for _ in range(ORDER):
        integrand = sp.Poly((xi - x) ** 3 / 6 * (w.diff(x, 4) + rest(w)).subs(x, xi), xi)
        w = sp.expand(w + integrand.integrate().as_expr().subs(xi, x))
    return w


def by_homotopy(start):
    """v'''' + p N v = 0, solved for one power of p after another."""
    v = start
    for power in range(1, ORDER + 1):
        term = sp.Poly(-sp.expand(p * rest(v)).coeff(p, power), x)
        v += p**power * term.integrate((x, 4)).as_expr()
    return v.subs(p, 1)


@pytest.mark.parametrize(("method", "iterate"), [(sb.VIM, by_correction), (sb.HPM, by_homotopy)])
def test_the_polynomial_is_that_of_the_definition(method, iterate):
    shapes = [iterate(x**2), iterate(x**3)]
    ends = sp.Matrix([[w.diff(x, n).subs(x, 1) for w in shapes] for n in (0, 1)])
    expected = sp.expand(ends[0] * ends[3] - ends[1] * ends[2])
    column = sb.Column(F, "clamped-clamped")
    found = sb.derive(column, method(ORDER, terms=3)).polynomial.as_expr()
    assert sp.expand(found - expected / expected.subs(P, 0)) == 0
