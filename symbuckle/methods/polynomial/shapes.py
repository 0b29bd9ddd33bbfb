"""A method's iterates as functions of x and the eigenvalue, with their constants solved."""

from contextlib import suppress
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
from symbuckle.symbols import EIGENVALUE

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
