"""Numbers to as many digits as are asked for, or a refusal."""

import math
from collections.abc import Callable, Sequence

import sympy as sp
from flint import arb, arb_poly

from symbuckle.algebra.enclosed import to_accuracy
from symbuckle.engine.iteration import Iteration
from symbuckle.errors import SymbuckleError
from symbuckle.numerics.precision import as_float

# So that the last digit is rounded the right way.
_SPARE_BITS = 32


def to_digits(work: Callable[[int], Sequence[arb]], digits: int) -> tuple[sp.Float, ...]:
    """`work(bits)` gives balls. They keep some spare digits, for a change of units."""
    bits = math.ceil(digits * math.log2(10)) + _SPARE_BITS
    balls = to_accuracy(lambda: work(bits), bits)
    if balls is None:
        raise SymbuckleError(
            f"the result does not settle to {digits} digits, as happens where a law is singular "
            "or has many kinks; ask for fewer digits"
        )
    return tuple(as_float(value, bits) for value in balls)


def converged_roots(iteration: Iteration, guesses: Sequence[float], bits: int) -> list[arb]:
    """The eigenvalues beside the guesses, from iterates of ever higher order in balls.

    Each ball's radius holds its change since the order before, which is a check and no proof.
    """
    is_graded = iteration.system.is_graded
    before = [arb(guess) for guess in guesses]
    for order in range(12, 241 if is_graded else 85, 12):
        ascending = iteration.determinant(order, order if is_graded else math.inf)
        polynomial = arb_poly([c.end if c else 0 for c in ascending])
        roots = [_newton(polynomial, guess) for guess in guesses]
        # Where rounding hides the change, the caller raises the precision.
        if (
            all(
                new.overlaps(old * arb(1, arb(2) ** -(bits + 4)))
                and abs(new.mid() / guess - 1) < 1e-6
                for new, old, guess in zip(roots, before, guesses, strict=True)
            )
            and order > 12
        ):
            return [new.union(old) for new, old in zip(roots, before, strict=True)]
        before = roots
    raise SymbuckleError(
        "the iteration converges too slowly for more than 9 digits here; ask for 9 or fewer"
    )


def _newton(polynomial: arb_poly, guess: float) -> arb:
    root, slope = arb(guess), polynomial.derivative()
    for _ in range(10):
        step = polynomial(root) / slope(root)
        root = (root - step).mid()
    return root + step * arb(0, 2)
