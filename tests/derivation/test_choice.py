"""Without a method or an order, there is always a right load.

The expected values come from independent Ritz and shooting programs, or from closed forms.
"""

import json
import math

import pytest

import symbuckle as sb


def test_a_default_that_is_too_far_off_is_raised():
    derivation = sb.derive(sb.Column("(1-0.7*x)^4"))
    assert derivation.method.name == "gvim"
    assert derivation.rows[0].load == pytest.approx(0.49794484, rel=1e-3)


def test_so_is_one_whose_parameters_only_scale_the_load():
    function = sb.derive(sb.Column("EI*(1-0.7*x/L)^4")).lambdify()
    assert function(EI=4, L=2) == pytest.approx(0.49794484, rel=1e-3)


def test_a_member_that_is_always_partly_in_tension_gets_no_bounds():
    column = sb.Column("EI", "p-p", axial="1-3*x/L")
    derivation = sb.derive(column)
    assert derivation.bounds is None
    assert derivation.lambdify()(EI=1, L=1) == pytest.approx(75.7738292, rel=1e-2)
    with pytest.raises(sb.SymbuckleError, match="tension"):
        sb.derive(column, sb.Bounds())


def test_a_drill_string():
    derivation = sb.derive(sb.Column(1, "p-p", preload="-x", length=30))
    assert derivation.rows[0].load == pytest.approx(1.64197118, rel=1e-3)
    assert float(derivation.short.load) == pytest.approx(1.64197118, rel=1e-5)


def test_a_helical_pile():
    """After Hubbell's design manual."""
    pile = sb.Column("E*I", "p-p", foundation="k*d", length="15 ft")
    at = {"E": "30e6 psi", "I": "0.396 in^4", "k": "15 pci", "d": "1.5 in"}
    assert sb.derive(pile, at=at, unit="kip").rows[0].load == pytest.approx(32.9412055, rel=1e-2)


def test_a_pile_of_thirty_half_waves():
    row = sb.derive(sb.Column(1, "p-p", foundation=1, length=95)).rows[0]
    true = min((n * math.pi / 95) ** 2 + (95 / (n * math.pi)) ** 2 for n in range(1, 60))
    assert row.load == pytest.approx(true, rel=1e-3)


def test_ten_modes():
    (row,) = sb.derive(sb.Column("1+x^2", "c-p"), modes=10).rows
    assert len(row.loads) == 10
    assert row.loads == pytest.approx(row.references, rel=1e-3)


def test_a_missed_tolerance_names_the_orders_that_were_tried():
    derivation = sb.derive(sb.Column("(1-x/2)^3"), sb.VIM(terms=2), tolerance=1e-6)
    data = json.loads(derivation.json())
    text = data["warnings"][data["warning_codes"].index("tolerance")]
    highest = int(text.split("up to ")[1].split(",")[0])
    assert derivation.method.order <= highest < 60
    assert abs(derivation.rows[0].error) > 1e-6


def test_a_method_that_was_named_shows_its_working_beside_an_exact_load(cli):
    run = cli("column", "1", "--method", "gvim", "--tolerance", "1e-3")
    assert "smallest positive root" in run.out


def test_a_foundation_in_numbers_has_its_exact_load():
    # Two half-waves: 4 pi**2 + 500/(4 pi**2).
    assert "52.14356" in str(sb.derive(sb.Column(1, "p-p", foundation=500)))


def test_an_order_that_just_misses_in_one_row_is_not_taken_for_good_in_all():
    column = sb.Column(1, shear="1-a*x")
    rows = sb.derive(column, at={"a": [0.1, 0.5]}).rows
    assert [abs(row.error) < 0.01 for row in rows] == [True, True]
