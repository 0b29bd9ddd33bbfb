"""Ike, Ikwueze and Ofondu (2018), who print 9.60, 9.8361 and 9.8657."""

import pytest
import sympy as sp

import symbuckle as sb

PINNED = sb.Column(1, "pinned-pinned")


@pytest.mark.parametrize(("order", "load"), [(1, "48/5"), (2, "600/61"), (3, "13664/1385")])
def test_the_three_loads(order, load):
    assert sb.derive(PINNED, sb.Picard(order)).load == sp.Rational(load)


@pytest.mark.parametrize("n", [1, 2, 3, 7, sp.Symbol("n")])
def test_a_sine_is_exact(n):
    assert sb.derive(PINNED, sb.Picard(2, f"sin({n}*pi*x)")).load == (n * sp.pi) ** 2


@pytest.mark.parametrize(
    ("supports", "trial", "named"),
    [
        ("pinned-pinned", "x", "pinned end at x = 1, where the deflection"),
        ("clamped-free", "sin(x)", "clamped end at x = 0, where the slope"),
        ("clamped-sliding", "x^2", "sliding end at x = 1, where the slope"),
    ],
)
def test_a_trial_that_breaks_an_end_is_refused_by_name(supports, trial, named):
    with pytest.raises(sb.SymbuckleError, match=named):
        sb.derive(sb.Column(1, supports), sb.Picard(1, trial))
