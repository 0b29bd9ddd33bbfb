"""The unperturbed problem in doubles: quicker than balls, most of all where a law is singular."""

import math
from collections.abc import Mapping

import numpy as np
import sympy as sp
from flint import fmpq

from symbuckle.algebra.sampled import Sampled, Samples
from symbuckle.methods.perturbation.expansion import Expansion
from symbuckle.methods.perturbation.recursion import Carrier, RepeatedError, Unperturbed
from symbuckle.methods.perturbation.resummed import raised
from symbuckle.methods.perturbation.series import Series, Worked
from symbuckle.methods.perturbation.subject import Origin
from symbuckle.methods.perturbation.truncated import Index
from symbuckle.numeric.floats.quadrature import Grid, finer_panels, first_panels
from symbuckle.symbols import EIGENVALUE

DIGITS = 10
_MOST_TERMS, _REFINEMENTS = 2000, 12


class InFloats(Carrier):
    def __init__(self, expansion: Expansion, eigenvalue: float, grid: Grid) -> None:
        self.algebra = Sampled(expansion.pieces, {EIGENVALUE: sp.Float(eigenvalue, 17)}, grid)
        self._size, self.mismatch = expansion.layout.size, 0.0
        self._matrix = {
            (target, source): self.converted(entry, target[0])
            for (target, source), entry in expansion.unperturbed.items()
            if isinstance(target, tuple)
        }

    def converted(self, entry: sp.Expr, piece: int | None) -> Samples:
        algebra = self.algebra
        return algebra.constant(entry) if piece is None else algebra.function(entry, piece)

    def carried(
        self, piece: int, start: Mapping[int, Samples], right: Mapping[int, Samples]
    ) -> dict[int, Samples]:
        """By Picard's iteration, as in balls."""
        found: dict[int, Samples] = {}
        slopes, starts, greatest = dict(right), dict(start), 0.0
        for _ in range(_MOST_TERMS):
            for row in (r for r in reversed(range(self._size)) if r in slopes or r in starts):
                term = self.algebra.integral(slopes.pop(row, None), piece, starts.pop(row, None))
                found[row] = found[row] + term if row in found else term
                greatest = max(greatest, size := float(np.abs(term.along).max()))
                for i in range(self._size) if size > 1e-18 * greatest else ():
                    if entry := self._matrix.get(((piece, i), (piece, row))):
                        slopes[i] = slopes[i] + entry * term if i in slopes else entry * term
            if not slopes:
                return found
        raise RepeatedError

    def merit(self, constant: Samples) -> float:
        return abs(_number(constant))

    def written(self, item: Samples) -> sp.Expr:
        return sp.Float(f"{_number(item):.{DIGITS}g}", DIGITS)

    def note_root(self, determinant: Samples | None) -> None:
        self.mismatch = _number(determinant) if determinant else 0


def float_series(
    expansion: Expansion, origin: Origin, guess: float, power: int, marks: list[float]
) -> Series | None:
    """Its `digits` are those on which two grids agree. Laws may be narrow at the `marks`."""
    panels, before, best = first_panels(2, marks), None, None
    for level in range(_REFINEMENTS):
        try:
            with np.errstate(all="ignore"):
                worked = _worked(expansion, guess, grid := Grid(panels))
        except RepeatedError:
            break
        terms = (worked.eigenvalue, *(change for _, change, _ in worked.orders))
        numbers = np.array([_number(term) if term else 0 for term in terms])
        if not np.isfinite(numbers).all():
            break
        if before is not None and abs(numbers[0] / guess - 1) < 1e-4:
            found = _agreed(worked, origin, numbers, abs(numbers - before), power)
            best = found if best is None or found.digits > best.digits else best
            if best.digits == DIGITS or not grid.rough.any():
                break
        before, panels = numbers, finer_panels(panels, grid.rough | (level == 0), 1e-30)
    return best


def _worked(expansion: Expansion, guess: float, grid: Grid) -> Worked:
    """One step of Newton's takes the guess to the last digit."""
    base = Unperturbed(expansion, carrier := InFloats(expansion, guess, grid))
    step = carrier.mismatch * _number(base.mode[base.held] / base.slope)
    if abs(step) > 1e-13 * guess:
        base = Unperturbed(expansion, carrier := InFloats(expansion, guess - step, grid))
    return Worked(base, carrier.converted(EIGENVALUE, None), tuple(base.orders()), 53)


def _agreed(
    worked: Worked, origin: Origin, numbers: np.ndarray, errors: np.ndarray, power: int
) -> Series:
    """A coefficient that is all rounding is one that vanishes."""
    kept = np.flatnonzero(abs(numbers) > 100 * errors)
    error = max(errors[kept] / abs(numbers[kept]), default=1)
    digits = min(DIGITS, int(-math.log10(error + 1e-16)))
    ratios: dict[Index, fmpq] = {
        (int(k),): fmpq(*(numbers[k] / numbers[0]).as_integer_ratio()) for k in kept
    }
    first = sp.Float(numbers[0] ** (1 / power), 17)
    return Series(
        origin, first, raised(ratios, fmpq(1, power), len(numbers) - 1), None, digits, worked
    )


def _number(constant: Samples) -> float:
    return float(np.ravel(constant.end)[0])
