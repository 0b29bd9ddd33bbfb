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
from symbuckle.numeric.compiled import as_floats, compiled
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


def sampled_iterates(
    characteristic: Characteristic, values: Sample, eigenvalue: float, x: np.ndarray, most: int
) -> np.ndarray:
    """A row of values at the fractions `x` for at `most` so many, from the start to the last."""
    method, system = characteristic.method, characteristic.cut_system
    algebra = Sampled(system.pieces, values, Grid(first_panels(4, [])))
    nodes = [np.ravel(algebra.function(X, piece).along) for piece in range(len(system.pieces))]
    iteration, numbers = method.iteration(system, algebra), as_floats(values)
    fixing = method.fixing(iteration, eigenvalue)

    def summed(graded: Graded) -> np.ndarray | float:
        terms = iteration.by_power(graded).items()
        found = sum((np.ravel(c.along) * eigenvalue**k for k, c in terms), np.zeros(1))
        return found if len(found) > 1 else float(found[0])

    def on_piece(order: int, piece: int) -> np.ndarray:
        found = method.iterate(iteration, order, piece, fixing, summed)
        if isinstance(found, sp.Expr):  # A method may know its functions of x as formulas.
            found = compiled(found)({**numbers, X: nodes[piece]})
        return found + 0 * nodes[piece]

    orders = sorted({round(order) for order in np.linspace(0, method.order, most)})
    rows = (np.concatenate([on_piece(k, piece) for piece in range(len(nodes))]) for k in orders)
    return np.array([np.interp(x, np.concatenate(nodes), row) for row in rows])
