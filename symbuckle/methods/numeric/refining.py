"""Refines eigenvalues that were found in floats, to any number of bits."""

from collections.abc import Sequence

from flint import arb

from symbuckle.laws.pieces import Sample
from symbuckle.methods.numeric.shooting import Shooting
from symbuckle.methods.polynomial.characteristic import enclosing_algebra
from symbuckle.system.linear_system import LinearSystem


def converged_roots(
    system: LinearSystem, values: Sample, guesses: Sequence[float], bits: int
) -> list[arb]:
    """The eigenvalues beside the guesses. Each ball's radius is a check, and no proof."""
    return Shooting(system, enclosing_algebra(system, values, proved=False)).roots(guesses, bits)
