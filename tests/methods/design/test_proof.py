"""The proof holds between its nodes, judged by loads that are known exactly."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp

from symbuckle import Column
from symbuckle.methods.design.intervals import Interval, enclosure, tight_enclosure
from symbuckle.methods.design.proof import _Prover, prove
from symbuckle.methods.design.region import lattice
from symbuckle.methods.design.subject import Subject

a, b = sp.symbols("a b")
LIMITS = (-1e-3, 1e-3)


def subject_of(column, **over):
    return Subject(column, {sp.Symbol(name): ends for name, ends in over.items()}, {})


@pytest.fixture(scope="module")
def cone():
    """Its load is pi**2 (1 - a)**2."""
    return subject_of(Column("(1-a*x)**4", "pinned-pinned"), a=(0, 0.5))


def test_the_exact_load_is_proved_closely(cone):
    proof = prove(sp.pi**2 * (1 - a) ** 2, cone.provable(0.005), cone.region, 2e-4, LIMITS)
    assert -2.1e-4 < proof.low <= 0 <= proof.high < 2.1e-4


@pytest.mark.parametrize("height", [0.01, -0.01])
def test_a_bump_between_the_nodes_is_caught(cone, height):
    column, used = cone.provable(0.005), []

    def recorded(points):
        used.extend(points[:, 0])
        return column.enclose(points)

    exact = sp.pi**2 * (1 - a) ** 2
    prove(exact, replace(column, enclose=recorded), cone.region, 2e-4, LIMITS)
    bump = height * sp.exp(-(((a - 0.3123456) * 10**5) ** 2))
    assert np.abs(cone.region.values(bump, np.array(used)[:, None])).max() < 1e-12
    proof = prove(exact * (1 + bump), column, cone.region, 2e-4, LIMITS)
    assert proof.low <= min(height, 0) and proof.high >= max(height, 0)
    assert proof.high - proof.low < 0.011


def test_a_kink_in_the_formula_is_caught(cone):
    """SymPy finds 0 for the second derivative of this tent, which is 1 at its top."""
    distance = sp.sqrt((a - sp.Rational(3123, 10**4)) ** 2)
    column = cone.provable(0.005)
    few = replace(column, most_nodes=0)
    proof = prove(10 - 30 * distance, few, cone.region, 1, (-1, 9))
    assert proof.high >= 10 / (np.pi * (1 - 0.3123)) ** 2 - 1


def test_a_dip_of_the_load_between_the_nodes_is_caught():
    """The stiffness halves for values of a that no first node meets."""
    column = Column("1 - x*exp(-((a - 0.3123)*2000)**2)/2", "pinned-pinned")
    subject = subject_of(column, a=(0, 1))
    proof = prove(sp.pi**2, subject.provable(0.005), subject.region, 0.02, LIMITS)
    worst = np.pi**2 / subject.loads(np.array([[0.3123]]))[0] - 1
    assert 0.3 < worst <= proof.high < worst + 0.03


@pytest.mark.parametrize(
    ("column", "over"),
    [
        (Column("(1-a*x)**3", "C-P"), {"a": (0.3, 0.5)}),
        (Column("exp(-a*x)", "P-P"), {"a": (0, 1)}),
        (Column("(1-a*x)*(1-b*x)"), {"a": (0, 0.3), "b": (0.1, 0.3)}),
        (Column("1+a*x", axial="1+a*(1-x)"), {"a": (0, 0.5)}),
        (Column(1, axial="1+a**2*x"), {"a": (0, 0.5)}),
        # No law bends with a, so only the coupling of the load and the axial law lowers the bound.
        (Column(1, axial="1+a*x"), {"a": (0, 0.5)}),
        (Column("exp(a*x)", preload="2*(1+a**2)*(1-x)"), {"a": (0, 0.4)}),
        (Column(1, springs=["lateral@1=a**2+1"]), {"a": (1, 2)}),
        (Column("Piecewise((1, x < b), (a, True))"), {"a": (0.4, 0.6), "b": (0.3, 0.5)}),
    ],
)
def test_the_bounds_of_one_coarse_cell_hold_inside_it(column, over):
    """With a constant formula, the enclosure is one of the load, whose inner values are known."""
    subject = subject_of(column, **over)
    region, provable = subject.region, subject.provable(0.005)
    faces = tuple(s for s in region.symbols if provable.energy.moves_an_edge(s))
    points = region.at(lattice([np.linspace(0, 1, 5)] * region.dimension))
    true = np.array([subject._reference(point) for point in points])
    # The plane of least squares leaves only the bending, which is what the proof has to bound.
    plane = np.linalg.lstsq(np.c_[points, np.ones(len(points))], true, rcond=None)[0]
    formula = sum(float(c) * s for c, s in zip(plane, (*region.symbols, 1), strict=True))
    errors = region.values(formula, points) / true - 1
    whole = np.zeros((1, region.dimension))
    ((low, high),), _ = _Prover(formula, provable, region, faces)._in_batches(whole, whole + 1)
    assert -0.7 < low <= errors.min() and errors.max() <= high < 0.7


@pytest.mark.parametrize(
    "column",
    [
        Column(1, "P-P", springs=["lateral@a=20"]),
        Column(1, axial="1 - 4*a*x"),
        Column("1-a*x", shear=50),
    ],
)
def test_no_proof_is_claimed_where_the_argument_fails(column):
    subject = subject_of(column, a=(0.2, 0.4))
    provable = subject.provable(0.005)
    assert provable is None or prove(sp.S(5), provable, subject.region, 1, LIMITS) is None


@pytest.mark.parametrize(
    "expression",
    [
        (1 - a * b) ** 4 - (sp.Rational(9, 10) - a * b) ** 4,
        sp.sin(7 * a) * sp.cos(5 * b) - sp.cosh(a - b),
        sp.exp(-a / b) + sp.log(b) * sp.atan(a) + b**a,
        (a - b) ** 2 - (a - 3) ** -3 + sp.sqrt(b),
    ],
)
def test_intervals_hold_every_value(expression):
    chance = np.random.default_rng(1)
    low = chance.uniform([[-1], [0.1]], 1, (2, 300))
    high = low + chance.uniform(0, 0.6, low.shape)
    box = {s: Interval(*ends) for s, *ends in zip((a, b), low, high, strict=True)}
    values = sp.lambdify((a, b), expression)(
        *(low + chance.random((50, 2, 300)) * (high - low)).swapaxes(0, 1)
    )
    for found in (enclosure(expression, box), tight_enclosure(expression, box)):
        assert np.all((found.low <= values) & (values <= found.high))


@pytest.mark.parametrize("expression", [1 / a, sp.sqrt(a), sp.log(a), sp.Abs(a)])
def test_a_pole_or_a_kink_has_no_enclosure(expression):
    box = {a: Interval(np.array([-1.0]), np.array([1.0]))}
    assert np.isnan(enclosure(expression, box).largest).all()
