"""A member's equation as a first-order system, y' = (A1 + A2) y, with its end conditions.

Matrices are sparse, as {(row, column): entry}. Entries are polynomials in P, which here stands
for the eigenvalue: the load of a column, or the square of a beam's load.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

from symbuckle.model.problem import HELD
from symbuckle.model.unit_form import Member
from symbuckle.symbols import P

Vector: TypeAlias = Mapping[int, sp.Expr]
Matrix: TypeAlias = Mapping[tuple[int, int], sp.Expr]

ONE = sp.S.One
# U and THETA are numbered as the derivatives in HELD.
U, THETA, T, M = range(4)
# For each kind of spring: the movement that it resists, and the force with which it does.
_RESTRAINTS = {"lateral": (U, T), "rotation": (THETA, M)}


@dataclass(frozen=True)
class System:
    """`fixed` is A1, which is triangular, and `iterated` is A2, each for every piece.

    `jumps[i]` is added to the identity to carry y into piece i + 1. Each vector of `first` and
    `last` is a condition, that its product with y vanishes at x = 0 or at x = 1.
    """

    member: Member
    labels: tuple[str, ...]
    fixed: tuple[Matrix, ...]
    iterated: tuple[Matrix, ...]
    jumps: tuple[Matrix, ...]
    first: tuple[Vector, ...]
    last: tuple[Vector, ...]
    exact: tuple[sp.Expr, ...] = ()  # The coefficients that were cut to a series.
    trial: Vector = field(default_factory=dict)
    whole: tuple[sp.Symbol, ...] = ()  # Symbols that stand for whole numbers.
    station: sp.Expr = ONE

    def laws(self, piece: int) -> list[sp.Expr]:
        entries = [*self.fixed[piece].values(), *self.iterated[piece].values()]
        return [*(law for e in entries for law in by_power(e).values()), *self.trial.values()]

    def starts(self) -> list[Vector]:
        """A basis of the states that meet the conditions at x = 0."""
        solved = {max(row): row for row in self.first}
        basis = [{free: ONE} for free in range(len(self.labels)) if free not in solved]
        for state in basis:
            for pivot, row in sorted(solved.items()):
                if total := sp.Add(*(row[i] * value for i, value in state.items() if i in row)):
                    state[pivot] = sp.expand_mul(-total / row[pivot], deep=False)
        return list(basis)


@lru_cache(maxsize=256)
def by_power(entry: sp.Expr) -> Mapping[int, sp.Expr]:
    """The coefficients of an entry that is written as a sum of terms in P."""
    if not entry.has(P):
        return {0: entry}
    found: dict[int, list[sp.Expr]] = {}
    for term in sp.Add.make_args(entry):
        factors = sp.Mul.make_args(term)
        loaded = next((factor for factor in factors if factor.has(P)), None)
        free = [factor for factor in factors if factor is not loaded]
        parts = {0: ONE} if loaded is None else {1: ONE} if loaded == P else by_power(loaded)
        for power, part in parts.items():
            rest = sp.Mul(*free, evaluate=False)
            found.setdefault(power, []).append(rest if part is ONE else rest * part)
    return {power: sp.Add(*terms, evaluate=False) for power, terms in found.items()}


def natural_system(member: Member) -> System:
    """In deflection, slope, shear and moment; or for a beam, in twist and torque."""
    laws = [piece.laws for piece in member.pieces]
    fixed: Sequence[Matrix]
    iterated: Sequence[Matrix]
    if member.kind == "beam":
        labels: tuple[str, ...] = (r"\varphi", "Q")
        fixed = [{(0, 1): 1 / law["torsion"]} for law in laws]
        iterated = [{(1, 0): -P * law["moment"] ** 2 / law["stiffness"]} for law in laws]
    else:
        labels = ("U", r"\theta", "T", "M")
        fixed = [{(U, THETA): -ONE, (THETA, M): 1 / law["stiffness"], (M, T): ONE} for law in laws]
        iterated = [
            {(T, U): law["foundation"], (M, THETA): -P * law["axial"] - law["preload"]}
            for law in laws
        ]
    return System(
        member,
        labels,
        tuple(fixed),
        tuple(map(without_zeros, iterated)),
        tuple(_springs(member, edge) for edge in range(1, len(laws))),
        _conditions(member, 0),
        _conditions(member, -1),
    )


def without_zeros(entries: Mapping) -> dict:
    return {place: entry for place, entry in entries.items() if entry != 0}


def _springs(member: Member, edge: int) -> Matrix:
    matrix: dict[tuple[int, int], sp.Expr] = {}
    for spring in member.springs[edge]:
        movement, force = _RESTRAINTS[spring.kind]
        matrix[force, movement] = matrix.get((force, movement), 0) + spring.stiffness
    return without_zeros(matrix)


def _conditions(member: Member, side: int) -> tuple[Vector, ...]:
    end = member.ends[side]
    if member.kind == "beam":
        return ({int(end == "free"): ONE},)
    springs, sign = _springs(member, side), 1 if side else -1
    return tuple(
        {movement: ONE}
        if movement in HELD[end]
        else without_zeros({force: ONE, movement: sign * springs.get((force, movement), sp.S.Zero)})
        for movement, force in _RESTRAINTS.values()
    )
