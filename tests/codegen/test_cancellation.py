"""The module agrees with the table where doubles cancel."""

import decimal
import math

import numpy as np
import pytest
import sympy as sp

import symbuckle as sb
from symbuckle.numeric.floats.roots import smallest_root


@pytest.mark.parametrize(
    ("problem", "order", "value", "converged", "error"),
    [
        (sb.Column(1, "p-p", preload="-a"), 6, 300, 300 + math.pi**2, 1e-5),
        (sb.Column(1, "p-p", axial="1 - a*x"), 57, 10, 525.327311, 3e-4),
        (sb.Column(1, "p-p", axial="1 - a*x"), 16, 3, 75.7738292, 1e-6),
    ],
)
def test_in_tension(problem, order, value, converged, error):
    method = sb.GeneralizedVIM(order)
    found = sb.derive(problem, method).lambdify()(value)
    assert found == pytest.approx(converged, rel=error)
    (row,) = sb.derive(problem.substituted({problem.parameters[0]: sp.S(value)}), method).rows
    assert found == pytest.approx(row.load, rel=1e-9)


@pytest.mark.parametrize("order", [2, 4])
def test_a_double_root(order):
    # A free beam of unit mass on a foundation k both heaves and pitches at omega**2 = k.
    beam = sb.Vibration("(1 - a*x)**3", "free-free", foundation="k")
    function = sb.derive(beam, sb.GeneralizedVIM(order)).lambdify()
    k = [0.3, 1.19, 2, 7.7]
    assert function(a=0.47, k=k) == pytest.approx([value**0.5 for value in k], rel=1e-9)


def test_a_module_without_parameters_gives_the_tables_number():
    derivation = sb.derive(sb.Column(1, "p-p", preload=-300))
    assert derivation.lambdify()() == derivation.rows[0].load
    assert derivation.lambdify()() == pytest.approx(309.869604, rel=1e-3)


@pytest.mark.parametrize(
    ("roots", "first"),
    [(range(1000, 1020), 1000), ([-1, -2, 7, 7.001], 7), ([-3, -5], math.inf)],
)
def test_the_first_positive_root_among_close_ones(roots, first):
    with decimal.localcontext(decimal.Context(prec=95, traps=[])):
        c = [decimal.Decimal(1)]
        for root in roots:
            c = [a + b / decimal.Decimal(root) for a, b in zip([*c, 0], [0, *c], strict=True)]
        assert smallest_root(np.array(c[1:])[:, None]) == pytest.approx([first], rel=1e-12)
