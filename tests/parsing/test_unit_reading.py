import pytest
import sympy as sp

from symbuckle.parsing.units import FORCE, LENGTH, TIME, read_unit

MASS = FORCE * TIME**2 / LENGTH


@pytest.mark.parametrize(
    ("text", "factor", "dimension"),
    [
        ("kg", 1, MASS),
        ("t", 1000, MASS),
        ("kg/m", 1, MASS / LENGTH),
        ("g/cm³", 1000, MASS / LENGTH**3),
        ("kg m^2", 1, MASS * LENGTH**2),
        ("rad/s", 1, 1 / TIME),
        ("1/s", 1, 1 / TIME),
        ("Hz", 2 * sp.pi, 1 / TIME),
        ("khz", 2000 * sp.pi, 1 / TIME),
        ("RPM", sp.pi / 30, 1 / TIME),
        ("kN*m/deg", 180_000 / sp.pi, FORCE * LENGTH),
        ("kip", sp.Rational("4448.2216152605"), FORCE),
    ],
)
def test_a_unit_has_its_exact_factor(text, factor, dimension):
    unit = read_unit(text)
    assert (unit.factor, unit.dimension) == (factor, dimension)
