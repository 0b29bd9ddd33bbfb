import math

import pytest
import sympy as sp

import symbuckle as sb

STEEL = {"E": "210 GPa", "I0": "836 cm^4", "L": "3 m"}
EULER = math.pi**2 * 210e9 * 836e-8 / 9


def reference(problem, at, unit=None):
    return sb.derive(problem, at=at, unit=unit).rows[0].reference


def test_the_formula_carries_the_physical_factor():
    load = sb.derive(sb.Column("E*I0*(1-b*x/L)^3"), sb.GeneralizedVIM(1)).load
    assert sp.cancel(load - sp.sympify("2*Y*I0*(1-b)/L**2").subs("Y", sp.Symbol("E"))) == 0


@pytest.mark.parametrize(("unit", "newtons"), [(None, 1e3), ("MN", 1e6), ("kip", 4448.2216152605)])
def test_the_load_comes_in_kilonewtons_or_as_asked(unit, newtons):
    column = sb.Column("E*I0", "pinned-pinned", length="L")
    assert reference(column, STEEL, unit) == pytest.approx(EULER / newtons, rel=1e-12)


def test_mixed_units():
    at = {"E": "210000 N/mm²", "I0": "8.36e6 mm4", "L": "300cm", "b": 0}
    assert reference(sb.Column("E*I0*(1-b*x/L)", "pinned-pinned"), at) == pytest.approx(EULER / 1e3)


def test_a_beam_gives_a_moment_and_a_heavy_column_a_weight_per_length():
    beam = sb.Beam("EI", torsion="GJ", length="L")
    assert reference(
        beam, {"EI": "9 kN m^2", "GJ": "4 kN*m**2", "L": "2 m"}, "Nm"
    ) == pytest.approx(3000 * math.pi)
    heavy = sb.Column("EI", axial="L-x")
    assert reference(heavy, {"EI": "8 kN m^2", "L": "2 m"}, "kN/m") == pytest.approx(7.83734744)


@pytest.mark.parametrize(
    ("law", "at", "unit", "named"),
    [
        ("E*I0*(1-b*x)", {**STEEL, "b": 0.5}, None, "length"),
        (
            "E*I0*(1-x/L/2)",
            {**STEEL, "I0": "836 cm^2"},
            None,
            r"needs the dimension force\*length\^2",
        ),
        ("E*I0*exp(-b*x/L)", {**STEEL, "b": "1 m"}, None, "pure number"),
        ("E*I0*(2-x/L)", STEEL, "kN*m", "the load has the dimension force"),
        ("E*I0*(2-x/L)", {**STEEL, "E": "210 GPx"}, None, "unknown unit"),
        ("E*I0*(2-x/L)", {**STEEL, "L": "1 m0"}, None, "unknown unit"),
        ("E*I0*(2-x/L)", {**STEEL, "L": "1 m3)"}, None, "unknown unit"),
    ],
)
def test_inconsistent_dimensions_are_named(law, at, unit, named):
    with pytest.raises(sb.SymbuckleError, match=named):
        sb.derive(sb.Column(law, length="L"), at=at, unit=unit)


def test_the_unit_may_be_pints():
    import pint

    column = sb.Column("E*I0", "pinned-pinned", length="L")
    assert reference(column, STEEL, pint.UnitRegistry().MN) == pytest.approx(EULER / 1e6)


def test_a_pound_is_a_force_unless_only_a_mass_fits():
    at = {"EI": "8 lb*ft^2", "L": "2 ft"}
    column = sb.Column("EI", "pinned-pinned", length="L")
    assert reference(column, at, "lb") == pytest.approx(2 * math.pi**2)
    beam = sb.Vibration("EI", "pinned-pinned", mass="m", length="L")
    gravity = 9.80665 / 0.3048
    expected = math.pi**2 * math.sqrt(8 * gravity / 3) / 4
    assert reference(beam, {**at, "m": "3 lb/ft"}) == pytest.approx(expected)


@pytest.mark.parametrize(("law", "value"), [("preload", "5 kg"), ("axial", "5 kg")])
def test_a_mass_is_no_weight(law, value):
    column = sb.Column("E*I0", length="L", **{law: "W"})
    with pytest.raises(sb.SymbuckleError, match="give a weight as a force"):
        reference(column, {**STEEL, "W": value})


@pytest.mark.parametrize(("given", "plain"), [("20 %", 0.2), ("9 deg", "pi/20"), ("9°", "pi/20")])
def test_pure_units_suit_a_problem_of_unit_length(given, plain):
    column = sb.Column("1-a*x")
    assert reference(column, {"a": given}) == pytest.approx(reference(column, {"a": plain}))


@pytest.mark.parametrize(
    ("assumption", "good", "bad"),
    [
        ({"even": True}, 2, 1),
        ({"odd": True}, 1, 0),
        ({"prime": True}, 2, 4),
        ({"integer": False}, 0.5, 1),
        ({"positive": True}, 0, -0.5),
    ],
)
def test_values_keep_a_symbols_assumptions(assumption, good, bad):
    n = sp.Symbol("n", **assumption)
    column = sb.Column(1 + n * sp.Symbol("x"))
    assert reference(column, {n: good}) > 0
    with pytest.raises(sb.SymbuckleError, match="n was declared"):
        reference(column, {n: bad})


@pytest.mark.parametrize(
    ("position", "stiffness"),
    [("10 feet", "1.2 kip/in"), ("120 inches", "1200 pli"), ("10'", "1.2 x 10^3 lb/in")],
)
def test_a_spring_in_feet_and_pounds(position, stiffness):
    spring = f"lateral@{position}={stiffness}"
    column = sb.Column("1e6 kip*in^2", "pinned-free", springs=spring, length="10 ft")
    (row,) = sb.derive(column, "numeric", unit="kip").rows
    assert row.load == pytest.approx(1.2 * 120)  # The bar tilts as a whole, at k L.


def test_a_mass_in_pounds():
    beam = sb.Vibration("1 N*m^2", "p-p", mass="1 lb/ft", length="1 m")
    (row,) = sb.derive(beam, "numeric").rows
    assert row.load == pytest.approx(math.pi**2 * math.sqrt(0.3048 / 0.45359237))
