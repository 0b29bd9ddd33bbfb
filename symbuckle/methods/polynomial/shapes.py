"""A method's iterates as functions of x and the eigenvalue, with their constants solved."""

from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import sympy as sp

from symbuckle.algebra.algebra import Graded, NotClosedError
from symbuckle.algebra.nested import Nested, needed
from symbuckle.algebra.ring import RingFullError
from symbuckle.algebra.sampled import PANELS, Sampled
from symbuckle.algebra.scalars import OutOfWorkError
from symbuckle.laws.pieces import Piece, Sample
from symbuckle.methods.polynomial.characteristic import Characteristic
from symbuckle.methods.polynomial.integrals import NestedIntegral, written_out
from symbuckle.methods.polynomial.iteration import Iteration
from symbuckle.numeric.floats.quadrature import Grid, first_panels
from symbuckle.symbols import EIGENVALUE, X

# A function in unit form, as its formula on each piece.
OnPieces: TypeAlias = list[tuple[Piece, sp.Expr]]


class TooLongError(Exception):
    """An iterate is too long to write out."""


def iterates(
    characteristic: Characteristic, values: Sample, eigenvalue: float, first: int, whole: bool
) -> list[OnPieces]:
    """From iterate `first` to the last. Unless `whole`, only short closed forms are written.

    The `eigenvalue` at some `values` tells which conditions fix the constants.
    """
    method, system = characteristic.method, characteristic.cut_system
    with np.errstate(all="ignore"):
        sampled = Sampled(system.pieces, values, Grid(first_panels(PANELS, [])))
        fixing = method.fixing(method.iteration(system, sampled), eigenvalue)

    def written(iteration: Iteration) -> list[OnPieces]:
        def shown(graded: Graded) -> sp.Expr:
            parts = {
                k: iteration.algebra.shown(c, whole) for k, c in iteration.by_power(graded).items()
            }
            if None in parts.values():
                raise TooLongError
            return sp.Add(*(part * EIGENVALUE**k for k, part in parts.items()))

        return [
            [
                (piece, method.iterate(iteration, order, index, fixing, shown))
                for index, piece in enumerate(iteration.system.pieces)
            ]
            for order in range(first, method.order + 1)
        ]

    if characteristic.closed:
        with suppress(NotClosedError, RingFullError, OutOfWorkError):
            return written(characteristic.closed.iteration)
    if not whole:
        raise TooLongError
    algebra = Nested(system.pieces, characteristic.names)
    found = written(method.iteration(system, algebra))

    def with_integrals(named: sp.Expr) -> sp.Expr:
        definitions = needed(algebra.definitions, [named])
        inlined = written_out(definitions, [named], characteristic.names, NestedIntegral)
        if inlined is None:
            raise TooLongError
        return inlined[0]

    return [[(piece, with_integrals(part)) for piece, part in iterate] for iterate in found]


class SampledIterates:
    """The iterates in numbers, at some values of the parameters and at the fractions `x`."""

    def __init__(self, characteristic: Characteristic, values: Sample, x: np.ndarray) -> None:
        system, grid = characteristic.cut_system, Grid(first_panels(4, []))
        algebra = Sampled(system.pieces, values, grid)
        with np.errstate(all="ignore"):
            self._iteration = characteristic.method.iteration(system, algebra)
            places = (algebra.function(X, piece).along for piece in range(len(system.pieces)))
            self._nodes = [np.ravel(place) for place in places]
        self._method, self._x = characteristic.method, x

    def through(self, order: int, eigenvalue: float) -> np.ndarray:
        """A row for each of them, from the start to that of the order."""
        method, iteration = replace(self._method, order=order), self._iteration

        def summed(graded: Graded) -> np.ndarray:
            terms = iteration.by_power(graded).items()
            return sum((np.ravel(c.along) * eigenvalue**k for k, c in terms), np.zeros(1))

        def curve(index: int) -> np.ndarray:
            parts = [
                method.iterate(iteration, index, piece, fixing, summed) + 0 * nodes
                for piece, nodes in enumerate(self._nodes)
            ]
            return np.interp(self._x, np.concatenate(self._nodes), np.concatenate(parts))

        with np.errstate(all="ignore"):
            fixing = method.fixing(iteration, eigenvalue)
            return np.array([curve(index) for index in range(order + 1)])
