"""The value of a parameter at which a given load is critical."""

import json
import math

import pytest
from scipy import optimize, special

import symbuckle as sb


def test_the_length_of_eulers_column_for_each_load():
    column = sb.Column("EI", "pinned-pinned", length="L")
    rows = sb.derive(column, at={"EI": 3, "P": [2, 5e6]}, solve="L").rows
    expected = [math.pi * math.sqrt(3 / load) for load in (2, 5e6)]
    assert [row.at["L"] for row in rows] == pytest.approx(expected, rel=1e-8)


def test_the_height_at_which_a_rod_falls_under_its_own_weight(cli):
    # Greenhill: q L^3 = (9/4) j^2 EI, where j is the first zero of J of order -1/3.
    j = optimize.brentq(lambda z: special.jv(-1 / 3, z), 1, 3, xtol=1e-14)
    feet = (9 / 4 * j**2 * 2.8e7 / 16 / 0.28) ** (1 / 3) / 12
    run = cli(
        *("column", "E*pi*d^4/64", "--axial", "g*pi*d^2/4*(L-x)", "--solve", "L", "--unit", "ft"),
        *(
            "--at",
            "E=2.8e7 psi",
            "--at",
            "d=1 in",
            "--at",
            "g=0.28 lbf/in^3",
            "--at",
            "P=1",
            "--json",
        ),
    )
    assert json.loads(run.out)["rows"][0]["at"]["L"] == pytest.approx(feet, rel=1e-7)


def test_a_taper_close_to_its_sharp_tip():
    # The pinned cone has the load pi^2 (1 - a)^2.
    cone = sb.Column("(1-a*x)^4", "pinned-pinned")
    (row,) = sb.derive(cone, at={"P": "pi^2/1600"}, solve="a").rows
    assert row.at["a"] == pytest.approx(0.975, rel=1e-8)


def test_two_answers_are_both_given():
    # A prop at 0.4 gives this load, and by symmetry so does one at 0.6.
    column = sb.Column(1, "pinned-pinned", props=["s"])
    derivation = sb.derive(column, at={"P": 36.7999468}, solve="s")
    assert [row.at["s"] for row in derivation.rows] == pytest.approx([0.4, 0.6], rel=1e-6)
    assert any("more than one value of s" in text for text in derivation.warnings)


def test_every_length_on_a_foundation_is_found_and_the_range_is_named():
    # With m half-waves P = (m pi/L)^2 + k (L/(m pi))^2, so each m offers two lengths.
    def load(length):
        return min(
            (m * math.pi / length) ** 2 + 100 * (length / m / math.pi) ** 2 for m in range(1, 30)
        )

    offered = [m * length for m in range(1, 20) for length in (1.1, math.pi**2 / 11)]
    expected = sorted(length for length in offered if math.isclose(load(length), load(1.1)))
    column = sb.Column(1, "pinned-pinned", foundation=100, length="L")
    derivation = sb.derive(column, "exact", at={"P": load(1.1)}, solve="L")
    assert len(expected) == 9
    assert [row.at["L"] for row in derivation.rows] == pytest.approx(expected, rel=1e-6)
    assert any("sampled L from" in text for text in derivation.warnings)


def test_the_least_stiffness_of_a_full_brace():
    # With the load 4 pi^2, each half is a pinned column, which k/4 = P holds in line.
    column = sb.Column(1, "pinned-pinned", springs=[sb.Spring("lateral", 0.5, "k")])
    derivation = sb.derive(column, "numeric", at={"P": "4*pi^2"}, solve="k")
    assert [row.at["k"] for row in derivation.rows] == pytest.approx([16 * math.pi**2], rel=1e-6)
    assert any("above 157.9137" in text for text in derivation.warnings)


@pytest.mark.parametrize(
    ("at", "name", "message"),
    [
        ({"P": 30}, "k", r"no value of k makes P = 30.*and 20\.1"),
        ({}, "k", "needs the load"),
        ({"P": 12, "k": 1}, "k", "takes no value"),
        ({"P": "12:13:201"}, "k", "within 200"),
        ({"P": 0}, "k", "must be positive"),
        ({"P": 12}, "a", "no parameter 'a'"),
    ],
)
def test_questions_without_an_answer(at, name, message):
    column = sb.Column(1, "pinned-pinned", springs=[sb.Spring("rotation", 0, "k")])
    with pytest.raises(sb.SymbuckleError, match=message):
        sb.derive(column, at=at, solve=name)
