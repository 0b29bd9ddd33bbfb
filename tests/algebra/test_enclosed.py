"""Balls from the algebra of many digits, against integrals that are known exactly."""

from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
import sympy as sp
from flint import arb, ctx

import symbuckle as sb
from symbuckle.algebra.enclosed import Enclosed
from symbuckle.numeric.balls.precision import (
    NotEnclosedError,
    precision,
    to_accuracy,
    working_precision,
)

x = sp.Symbol("x")
R = sp.Rational


def integral(law, proved=True, times=1):
    algebra = Enclosed([(sp.S.Zero, sp.S.One)], [[law]], {}, proved)
    function = algebra.function(law, 0)
    for _ in range(times):
        function = algebra.integral(function, 0, None)
    return function.end


def holds(ball, exact):
    with precision(600):
        return ball.contains(arb(str(sp.N(exact, 150))).mid())


@pytest.mark.parametrize("bits", [12, 200])
@pytest.mark.parametrize(
    ("law", "times", "exact"),
    [
        (1 / (1 + x**2), 2, sp.pi / 4 - sp.log(2) / 2),
        (1 / (1 - R(999, 1000) * x), 1, sp.log(1000) * R(1000, 999)),
        (sp.tanh(20 * x - 5), 1, sp.log(sp.cosh(15) / sp.cosh(5)) / 20),
        (2**x * sp.pi, 1, sp.pi / sp.log(2)),
        (1 + sp.exp(-((10**4 * (x - R(37, 100))) ** 2)), 1, 1 + sp.sqrt(sp.pi) / 10**4),
    ],
)
def test_the_ball_holds_the_integral_and_is_narrow(law, times, exact, bits):
    with working_precision(bits):
        found = integral(law, times=times)
    assert holds(found, exact)
    assert found.rel_accuracy_bits() > bits - 4


@pytest.mark.parametrize(
    ("law", "exact"),
    [(1 / sp.sqrt(1 - x**2), sp.pi / 2), (abs(x**2 - R(1, 2)), (2 * sp.sqrt(2) - 1) / 6)],
)
def test_singular_ends_and_kinks_are_estimated_but_never_proved(law, exact):
    with working_precision(80):
        with pytest.raises(NotEnclosedError):
            integral(law)
        found = integral(law, proved=False)
    assert holds(found, exact)
    assert found.rel_accuracy_bits() > 70


def test_a_divergent_integral_gets_no_digits():
    with working_precision(30):
        assert integral(1 / x, proved=False).rel_accuracy_bits() < 10


def test_the_precision_rises_to_meet_cancellation():
    (found,) = to_accuracy(lambda: [(1 + arb(10) ** -40).log() * arb(10) ** 40], 100)
    assert found.rel_accuracy_bits() >= 100


def test_evalf_gives_as_many_right_digits_as_it_shows():
    # For a cantilever c_1 is the integral of (1 - x)/f.
    load = sb.derive(sb.Column("sqrt(1+x**2)"), sb.GeneralizedVIM(1)).load
    assert load.has(sp.Integral)
    assert abs(load.evalf(60) * (sp.asinh(1) + 1 - sp.sqrt(2)).evalf(70) - 1) < 1e-59


def test_evalf_of_integrals_over_the_cases_of_a_law():
    column = sb.Column("2 if x**2 < 1/2 else 1+x**2", axial="3 if x**3 < 1/2 else 1")
    derivation = sb.derive(column, sb.GeneralizedVIM(1))
    assert float(derivation.load) == pytest.approx(derivation.rows[0].load, rel=1e-9)


def test_threads_leave_every_precision_as_it_was():
    before = ctx.prec, ctx.cap, mpmath.mp.prec

    def accuracy(bits):
        with working_precision(bits):
            return integral(1 / (2 + sp.sin(x))).rel_accuracy_bits() - bits

    with ThreadPoolExecutor(4) as pool:
        assert min(pool.map(accuracy, [30, 300, 60, 200] * 6)) > -4
    assert (ctx.prec, ctx.cap, mpmath.mp.prec) == before
