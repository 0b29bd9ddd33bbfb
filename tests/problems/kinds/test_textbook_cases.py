"""Problems from the literature. The digits are those of an independent Rayleigh-Ritz solution."""

import pytest

import symbuckle as sb
from symbuckle import Beam, Column

CASES = {
    "Engesser (Elishakoff, ch. 2)": (lambda: Column("4x(1-x)", "pinned-pinned"), 8),
    "cone (NASTRAN-95, 5-2-1)": (lambda: Column("(1-3x/9.056)^4"), 1.50504935),
    "linear taper": (lambda: Column("2-x", "clamped-pinned"), 29.4788443),
    "stiff middle (Megson, P.6.2)": (
        lambda: Column("1 until 1/4, 4 until 3/4, 1", "pinned-pinned"),
        24.2441774,
    ),
    "crane": (lambda: Column("1 until 2/3, 1/4", axial="4 until 2/3, 1"), 1.05489087),
    "Greenhill": (lambda: Column(1, axial="1-x"), 7.83734744),
    "heavy, pinned": (lambda: Column(1, "pinned-pinned", axial="1-x"), 18.5687248),
    "heavy, propped": (lambda: Column(1, "clamped-pinned", axial="1-x"), 52.5006631),
    "heavy, clamped": (lambda: Column(1, "clamped-clamped", axial="1-x"), 74.6285687),
    "heavy cone": (lambda: Column("(1-x/2)^4", axial="((1-x/2)^3 - 1/8)/(3/2)"), 12.0535590),
    "tip load and weight": (lambda: Column(1, preload="(pi^2/4)(1-x)"), 1.72069259),
    "pile": (lambda: Column(197.2e6, "pinned-pinned", length=14, foundation=12e6), 99296978.2),
    "sway": (lambda: Column(1, "pinned-free", springs=["lateral@1=pi^2/10"]), 0.986960440),
    "flexible base": (lambda: Column(1, "pinned-free", springs=["rotation@0=2"]), 1.15965758),
    "tip load (Timoshenko and Gere)": (lambda: Beam(1, "clamped-free", moment="1-x"), 4.01259934),
    "spread load, cantilever": (lambda: Beam(1, "clamped-free", moment="(1-x)^2/2"), 12.8537633),
    "central load, forks": (lambda: Beam(1, moment="min(x, 1-x)/2"), 16.9361322),
    "spread load, forks": (lambda: Beam(1, moment="x(1-x)/2"), 28.3149571),
}


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    problem, expected = CASES[name]
    derivation = sb.derive(problem(), tolerance=1e-4)
    (row,) = derivation.rows
    assert row.reference == pytest.approx(expected, rel=1e-7)
    assert row.load == pytest.approx(expected, rel=1e-4)
    assert derivation.lambdify()() == pytest.approx(row.load, rel=1e-9)
    # Where the stiffness vanishes at an end, the bounds say that they are checked and not proved.
    assert all("only checked" in warning for warning in derivation.warnings)


def test_three_modes_of_the_linear_taper():
    (row,) = sb.derive(Column("2-x", "clamped-pinned"), modes=3, tolerance=1e-4).rows
    expected = [29.4788443, 87.0185926, 173.309067]
    assert row.references == pytest.approx(expected, rel=1e-7)
    assert row.loads == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("problem", "factor"),
    [
        (Column(5), 2),
        (Column(1, "clamped-pinned", length=3), 0.699),
        (CASES["crane"][0](), 2.29 * 2 / 3),
    ],
)
def test_effective_length_factor(problem, factor):
    (row,) = sb.derive(problem, tolerance=1e-6).rows
    assert row.effective_length_factor == pytest.approx(factor, rel=3e-3)
