"""Natural frequencies. Each expected value is published, or follows from a closed form."""

import json
import math

import pytest
from scipy.optimize import brentq

import symbuckle as sb

WEDGE = sb.Vibration("(1-0.8x)^3", mass="1-0.8x")
# Published to six digits in doi 10.1186/s40712-015-0040-0, table 1 (wedge and cone), and by
# Wright and others, 1982 (tip mass and rotation). Two other programs gave the further digits.
CANTILEVERS = [
    (WEDGE, [4.29249454, 15.7427002]),
    (sb.Vibration("(1-0.8x)^4", mass="(1-0.8x)^2"), [6.19639101, 18.3854674]),
    (sb.Vibration(1, point_masses=["1=1"]), [1.55729786, 16.2500852]),
    (sb.Vibration(1, preload="-72(1-x^2)"), [13.1701505, 37.6031123]),
]
FREE_FREE = brentq(lambda z: math.cos(z) * math.cosh(z) - 1, 4, 5) ** 2
PINNED_FREE = brentq(lambda z: math.tan(z) - math.tanh(z), 3.5, 4.5) ** 2


def first_row(problem, method=None, **options):
    return sb.derive(problem, method, **options).rows[0]


@pytest.mark.parametrize(("beam", "frequencies"), CANTILEVERS)
def test_cantilevers(beam, frequencies):
    row = first_row(beam, modes=2)
    assert row.references == pytest.approx(frequencies, rel=1e-7)
    assert row.values == pytest.approx(frequencies, rel=1e-2)


@pytest.mark.parametrize("method", [sb.GeneralizedVIM(5), sb.HPM(30), sb.Picard(6), sb.Bounds(6)])
def test_each_method(method):
    assert first_row(WEDGE, method).value == pytest.approx(4.29249454, rel=1e-5)


@pytest.mark.parametrize("method", [sb.GeneralizedVIM(6), sb.VIM(6), sb.Bounds(8)])
@pytest.mark.parametrize(
    ("beam", "frequency"),
    [
        (sb.Vibration(1, "free-free"), FREE_FREE),
        (sb.Vibration(1, "pinned-free"), PINNED_FREE),
        (sb.Vibration(1, "sliding-sliding"), math.pi**2),
        (sb.Vibration(1, "free-clamped", point_masses=[(0, 1)]), 1.55729786),
        (sb.Vibration(1, mass=0, point_masses=["1=2"]), math.sqrt(3 / 2)),
        (sb.Vibration(1, "p-p", mass=0, point_masses=["1/2=3"]), math.sqrt(48 / 3)),
        (sb.Vibration(1, "p-p", length=2, props=[1]), math.pi**2),
        (sb.Vibration(1, "c-c", length=2, hinges=[1]), 3.51601527),
    ],
)
def test_closed_forms(beam, frequency, method):
    row = first_row(beam, method)
    assert row.reference == pytest.approx(frequency, rel=1e-8)
    assert row.value == pytest.approx(frequency, rel=1e-3)
    assert row.upper is None or row.lower * (1 - 1e-8) <= frequency <= row.upper * (1 + 1e-8)


def test_a_preload_and_a_foundation():
    row = first_row(sb.Vibration(2, "p-p", mass=3, preload=5, foundation=7, length="3/2"))
    wave = math.pi / 1.5
    true = math.sqrt((2 * wave**4 - 5 * wave**2 + 7) / 3)
    assert (row.reference, row.value) == (pytest.approx(true), pytest.approx(true, rel=1e-3))


def test_rigid_motions_are_named():
    assert "rigid translation and rotation" in " ".join(
        str(sb.derive(sb.Vibration(1, "free-free"))).split()
    )


def test_a_spring_of_no_stiffness_leaves_the_rigid_motion_out():
    beam = sb.Vibration(1, "pinned-free", springs=["lateral@1=k"])
    free, held = sb.derive(beam, sb.GeneralizedVIM(5), at={"k": [0, "1e-4"]}).rows
    assert [free.value, free.reference] == pytest.approx([PINNED_FREE] * 2, rel=1e-4)
    assert [held.value, held.reference] == pytest.approx([math.sqrt(3e-4)] * 2, rel=1e-4)


@pytest.mark.parametrize(
    ("beam", "load"),
    [
        (sb.Vibration(1, "p-p", preload=10), "9.869604"),
        (sb.Vibration("EI", preload="3*EI/L^2"), "0.822467 times"),
        (sb.Vibration(1, "sliding-free", preload=3), "2.467401"),
        (sb.Vibration(1, "free-free", preload=1), "is 0"),
    ],
)
def test_a_preload_past_buckling_is_refused_with_the_buckling_load(beam, load):
    with pytest.raises(sb.SymbuckleError, match=f"buckling load.*{load}"):
        sb.derive(beam)


def test_units_and_hertz():
    beam = sb.Vibration("E*I", "p-p", mass="20 kg/m", length="4 m")
    derivation = sb.derive(beam, at={"E": "200 GPa", "I": "500 cm^4"})
    data, true = json.loads(derivation.json()), (math.pi / 4) ** 2 * math.sqrt(1e6 / 20)
    assert (data["load_unit"], data["rows"][0]["value"]) == ("rad/s", pytest.approx(true))
    assert data["rows"][0]["frequency_hz"] == pytest.approx(true / (2 * math.pi))
    assert "(Hz)" in str(derivation)


def test_the_exported_function():
    function = sb.derive(sb.Vibration("(1-a*x)^3", mass="1-a*x"), sb.Bounds(6)).lambdify()
    assert function(a=[0, 0.8]) == pytest.approx([3.51601527, 4.29249454], rel=1e-6)


def test_a_method_that_cannot_take_it_names_one_that_can():
    for method in ("picard", "bessel"):
        with pytest.raises(sb.SymbuckleError, match="use the method gvim"):
            sb.derive(CANTILEVERS[2][0], method)


def test_a_prop_that_reaches_a_pin_is_said_to_leave_a_rotation():
    def report(supports):
        beam = sb.Vibration(1, supports, props=["s"])
        return str(sb.derive(beam, "numeric", at={"s": 0}))

    assert "Where s = 0, its rigid rotation" in report("pinned-free")
    assert "rigid" not in report("clamped-free")
