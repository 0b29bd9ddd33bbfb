"""Inputs whose meaning depends on which names are given values."""

import math

import pytest

import symbuckle as sb

EULER = math.pi**2 * 1750 / 16  # In kN, for 100 mm square in steel, over 4 m.


def derived(problem, **at):
    return sb.derive(problem, "numeric", at=at)


@pytest.mark.parametrize(
    ("inputs", "at"), [({"length": "4 m"}, {}), ({"length": "L"}, {"L": "4 m"})]
)
def test_a_unit_without_a_value_is_no_parameter(inputs, at):
    column = sb.Column("EI", axial="1 until 2 m, 0", preload="500 N until 2 m, 0", **inputs)
    assert derived(column, EI="1750 kN*m^2", **at).rows[0].load == pytest.approx(EULER - 0.5)


def test_a_force_in_newtons_draws_no_warning():
    found = derived(sb.Column("EI", "p-p", preload="500 N", length="4 m"), EI="1750 kN*m^2")
    assert (found.rows[0].load, list(found.warnings)) == (pytest.approx(EULER - 0.5), [])


@pytest.mark.parametrize(("at", "area"), [({}, 0.01), ({"A": "50 cm^2"}, 0.005)])
def test_the_area_in_a_shear_stiffness_is_the_sections_unless_it_is_given(at, area):
    section = "rectangle(100 mm, 100 mm)"
    column = sb.Column(section=section, supports="p-p", shear="5/6*G*A", length="4 m")
    engesser = 1 / (1 / EULER + 1 / (5 / 6 * 1e6 * area))
    assert derived(column, E="210 GPa", G="1 GPa", **at).rows[0].load == pytest.approx(engesser)


def test_a_name_with_a_value_is_not_split():
    named, plain = (sb.Beam(1, load="uniform", height=height) for height in ("zg", 0.1))
    assert derived(named, zg=0.1).rows[0].load == pytest.approx(derived(plain).rows[0].load)
