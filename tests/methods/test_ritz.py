"""The energy method, against quotients that are integrated here or printed in textbooks."""

import json
import math

import numpy as np
import pytest
import sympy as sp

import symbuckle as sb
from symbuckle.methods.polynomial.shapes import sampled_iterates

x, a, c, n, P, EI, L = sp.symbols("x a c n P EI L")
PINNED = sb.Column(1, "pinned-pinned")


def test_both_quotients_of_a_parabola(cli):
    run = cli("column", "1", "--supports", "p-p", "--method", "ritz", "--trial", "x(1-x)", "--json")
    (row,) = json.loads(run.out)["rows"]
    assert (row["value"], row["timoshenko"]) == pytest.approx((12, 10))
    assert sb.derive(PINNED, sb.Ritz(trial="x(1-x)", quotient="timoshenko")).load == 10


def test_two_shapes_of_a_cantilever():
    derivation = sb.derive(sb.Column(1), sb.Ritz(trial=["x^2", "x^3"]))
    assert sp.expand(240 * derivation.polynomial.as_expr()) == 3 * P**2 - 104 * P + 240
    load = (52 - 8 * math.sqrt(31)) / 3
    cubic = -(4 - 4 * load / 3) / (6 - 3 * load / 2)
    assert float(derivation.shape.subs(x, 0.5)) == pytest.approx((2 + cubic) / (8 + 8 * cubic))


def test_symbols_in_the_member_and_in_the_trial():
    shape, stiffness = x**2 + c * x**3, (1 - a * x) ** 3
    stored, work, moments = (
        sp.integrate(sp.expand(law), (x, 0, 1))
        for law in (stiffness * shape.diff(x, 2) ** 2, shape.diff(x) ** 2, (1 + c - shape) ** 2)
    )
    assert (
        sp.cancel(sb.derive(sb.Column(stiffness), sb.Ritz(trial=shape)).load - stored / work) == 0
    )
    timoshenko = sb.derive(sb.Column(1), sb.Ritz(trial=shape, quotient="timoshenko"))
    assert sp.cancel(timoshenko.load - work / moments) == 0


def test_a_whole_number_of_half_waves():
    derivation = sb.derive(PINNED, sb.Ritz(trial="sin(n pi x)"))
    assert derivation.load == (n * sp.pi) ** 2
    assert "pi**2*n**2" in str(derivation)


def test_an_exponent_is_checked_at_its_value():
    load = sb.derive(sb.Column(1), sb.Ritz(trial="x^n")).load
    assert sp.cancel(load - (n - 1) ** 2 * (2 * n - 1) / (2 * n - 3)) == 0
    with pytest.raises(sb.SymbuckleError, match="breaks the clamped end"):
        sb.derive(sb.Column(1), sb.Ritz(trial="x^n"), at={"n": 1})


def test_the_other_quotient_is_in_the_unit_of_the_load():
    column, at = sb.Column("EI", length="L"), {"EI": "900 kN*m^2", "L": "3 m"}
    (row,) = sb.derive(column, sb.Ritz(trial="x^2"), at=at, unit="kN").rows
    # Timoshenko and Gere have 2.5 EI/L**2 for the parabola.
    assert (row.load, row.details["timoshenko"]) == pytest.approx((300, 250))


@pytest.mark.parametrize(
    ("problem", "has_both"),
    [
        (sb.Column("exp(-x)", "clamped-pinned"), True),
        (sb.Column("1+x", "sliding-pinned"), True),
        (sb.Column("2-x", "p-f", springs=["lateral@1=5", "rotation@0=2", "lateral@0.5=3"]), True),
        (sb.Column(1, "p-p", props=[0.4]), True),
        (sb.Column(1, "p-p", foundation=100), False),
        (sb.Vibration("(1-x/2)^3", mass="1-x/2"), True),
        (sb.Vibration(1, point_masses=["1=1", "0.5=0.3"]), False),
        (sb.Beam(1, warping="1/4", loads=["uniform"], height="0.1"), False),
        (sb.Equation("y'' + P y = 0", "y(-1) = 0, y'(2) + y(2) = 0"), True),
    ],
)
def test_the_default_shapes_close_in_from_above(problem, has_both):
    (row,) = sb.derive(problem, sb.Ritz(6)).rows
    assert -1e-9 < row.error < 2e-3
    assert bool(row.details) == has_both
    assert row.reference * (1 - 1e-9) < row.details.get("timoshenko", row.load) <= row.load


@pytest.mark.parametrize("method", [sb.Ritz(5), sb.DTM(16)])
def test_the_shape_that_a_page_draws(method):
    places, characteristic = np.linspace(0.1, 0.9, 5), method.solve(PINNED, {}).characteristic
    shape = sampled_iterates(characteristic, {}, math.pi**2, places, 3)[-1]
    assert shape / shape[2] == pytest.approx(np.sin(math.pi * places), abs=2e-3)


@pytest.mark.filterwarnings("ignore:This result may be more than 1% off")
def test_an_exported_function():
    function = sb.derive(sb.Column("1-a*x", "p-p"), sb.Ritz(trial="sin(pi*x)")).lambdify()
    assert function(a=0.4) == pytest.approx(0.8 * math.pi**2)


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (PINNED, {"trial": ["x(1-x)", "x^2"]}, "'x..2' breaks the pinned end at x = 1"),
        (sb.Column(1), {"trial": "x"}, "clamped end at x = 0, where the slope must be zero"),
        (sb.Column(1, "p-p", props=[0.4]), {"trial": "sin(pi x)"}, "inner support at x = 2/5"),
        (PINNED, {"trial": ["x(1-x)", "2x - 2x^2"]}, "depends on those before it"),
        (sb.Column(1, preload=1), {"quotient": "timoshenko"}, "does not hold.*preload"),
        (sb.Column(1, "c-c", hinges=["0.5=10"]), {}, "one smooth shape"),
        (sb.Equation("y'' + 2y' + P y = 0", "y(0) = y(1) = 0"), {}, "needs an energy"),
        (
            sb.Equation("w'''' + P w'' = 0", "w(0) = w'(0) = w''(1) = w'''(1) + 0.8 P w'(1) = 0"),
            {},
            "follower load",
        ),
    ],
)
def test_what_is_refused(problem, options, message):
    with pytest.raises(sb.SymbuckleError, match=message):
        sb.derive(problem, sb.Ritz(**options))
