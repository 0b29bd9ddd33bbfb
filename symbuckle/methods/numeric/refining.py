"""Refines eigenvalues that were found in floats, to any number of bits."""

from collections.abc import Sequence

from flint import arb, arb_poly

from symbuckle.laws.pieces import Sample
from symbuckle.methods.numeric.shooting import Shooting
from symbuckle.methods.polynomial.characteristic import enclosing_algebra
from symbuckle.methods.polynomial.iteration import Iteration
from symbuckle.system.linear_system import LinearSystem

# One series in the eigenvalue is quicker than shooting for each, but cancels at higher modes.
_MOST_MODES_BY_SERIES = 5


def converged_roots(
    system: LinearSystem, values: Sample, guesses: Sequence[float], bits: int
) -> list[arb]:
    """The eigenvalues beside the guesses. Each ball's radius is a check, and no proof."""
    algebra = enclosing_algebra(system, values, proved=False)
    found = None
    if system.is_graded and len(guesses) <= _MOST_MODES_BY_SERIES:
        found = _by_series(Iteration(system, algebra), guesses, bits)
    return found or Shooting(system, algebra).roots(guesses, bits)


def _by_series(iteration: Iteration, guesses: Sequence[float], bits: int) -> list[arb] | None:
    before = None
    for order in range(12, 25 + bits // 4 + 3 * len(guesses), 12):
        ascending = iteration.determinant(order, order)
        polynomial = arb_poly([c.end if c else 0 for c in ascending])
        roots = [_newton(polynomial, guess) for guess in guesses]
        if before and all(
            new.overlaps(old * arb(1, arb(2) ** -(bits + 4)))
            and new.rel_accuracy_bits() > bits + 2
            and abs(new.mid() / guess - 1) < 1e-9
            for new, old, guess in zip(roots, before, guesses, strict=True)
        ):
            return [new.union(old) for new, old in zip(roots, before, strict=True)]
        before = roots
    return None


def _newton(polynomial: arb_poly, guess: float) -> arb:
    root, slope = arb(guess), polynomial.derivative()
    for _ in range(10):
        step = polynomial(root) / slope(root)
        root = (root - step).mid()
    return root + step * arb(0, 2)
