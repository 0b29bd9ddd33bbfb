"""Columns that shear. Each load was found by two independent programs."""

import math

import pytest

import symbuckle as sb

SUPPORTS = ("c-f", "p-p", "c-p", "c-c")
UNIFORM, TAPERED = (1, 100), ("(1-x/2)^3", "100(1-x/2)")
LOADS = {
    ("engesser", UNIFORM): (2.40798642, 8.98301624, 16.5254543, 28.3043200),
    ("engesser", TAPERED): (1.30747955, 3.43653521, 6.53891563, 11.8324350),
    ("haringx", UNIFORM): (2.40935136, 9.05049060, 16.9722918, 30.2984543),
    ("haringx", TAPERED): (1.30809093, 3.44613710, 6.60710823, 12.1643659),
}


@pytest.mark.parametrize("index", range(4))
@pytest.mark.parametrize(("model", "laws"), LOADS)
def test_the_default_and_the_reference(model, laws, index):
    column = sb.Column(laws[0], SUPPORTS[index], shear=laws[1], shear_model=model)
    (row,) = sb.derive(column).rows
    assert row.reference == pytest.approx(LOADS[model, laws][index], rel=1e-7)
    assert row.load == pytest.approx(LOADS[model, laws][index], rel=1e-2)


def test_the_formula_converges_to_engessers():
    derivation = sb.derive(sb.Column("EI", "p-p", shear="S", length="L"), sb.GeneralizedVIM(9))
    euler = math.pi**2 * 3 / 4
    assert derivation.lambdify()(EI=3, L=2, S=50) == pytest.approx(1 / (1 / euler + 1 / 50))
    assert "Engesser" in str(derivation.steps())


@pytest.mark.parametrize("method", ["bounds", "vim", "picard", "bessel"])
def test_a_method_that_cannot_take_it_names_one_that_can(method):
    with pytest.raises(sb.SymbuckleError, match="use the method gvim"):
        sb.derive(sb.Column(1, shear=100), method)


def test_failure_in_shear_alone_is_said_with_its_load():
    derivation = sb.derive(sb.Column(1, shear="1-0.9*x"))
    assert derivation.rows[0].load == pytest.approx(0.1, rel=1e-6)  # The least S.
    assert any("fails in shear at x = 1," in warning for warning in derivation.warnings)


def test_modes_that_crowd_below_the_least_shear_stiffness_are_found():
    (row,) = sb.derive(sb.Column(1, "p-p", shear="30-20*x"), modes=3).rows
    assert row.loads == pytest.approx(row.references, rel=1e-5)
    assert row.loads[2] == pytest.approx(10, rel=1e-5)
