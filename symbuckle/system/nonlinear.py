"""What makes a `LinearSystem` nonlinear: y' = A y + g, where g is of second order in y."""

from collections.abc import Mapping
from typing import NamedTuple

import sympy as sp

from symbuckle.symbols import EIGENVALUE
from symbuckle.system.entries import Vector


class Unknown(sp.Symbol):
    """A function that a nonlinear term holds. Its name is one that no user can type."""


# An equation that is nonlinear in its highest derivative gives g in terms of itself.
OWN_TERM = Unknown("nonlinear term")


def state(row: int) -> Unknown:
    return Unknown(f"state {row}")


def variables(term: sp.Expr) -> list[sp.Symbol]:
    return sorted(term.atoms(Unknown) | (term.free_symbols & {EIGENVALUE}), key=str)


def at_rest(term: sp.Expr) -> sp.Expr:
    return sp.S(term.xreplace(dict.fromkeys(term.atoms(Unknown), sp.S.Zero)))


class Gauge(NamedTuple):
    """The `weights` times the state at a `position` on a piece."""

    piece: int
    position: sp.Expr
    weights: Vector


class NonlinearPart(NamedTuple):
    """The rows of g on each piece, and the reading that is the solution's `amplitude`."""

    terms: tuple[Mapping[int, sp.Expr], ...]
    amplitude: Gauge
