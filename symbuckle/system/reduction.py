"""Reduces a first-order system to one equation of higher order in its shape w.

That works where the states form a chain, in which each row brings in one new state: the slope
from the deflection, the moment from the slope, and so on.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from symbuckle.parsing.linear_forms import slope
from symbuckle.symbols import EIGENVALUE
from symbuckle.system.entries import ONE, by_power
from symbuckle.system.linear_system import LinearSystem

# A sum of terms, as {(count of derivatives of w, power of the eigenvalue): coefficient}.
Combination: TypeAlias = dict[tuple[int, int], sp.Expr]


class NoChainError(Exception):
    """A row brings in several new states at once, as the deflection's does with shear."""


@dataclass(frozen=True)
class Reduction:
    """`states` are in the order of the chain. The equation is: w^(n) + `operator` = 0."""

    states: dict[int, Combination]
    operator: Combination
    leading: sp.Expr  # What the equation was divided by.


def reduction(system: LinearSystem, piece: int) -> Reduction:
    states: dict[int, Combination] = {}
    reciprocal = ONE
    for row, combination, link in chain(system, piece):
        states[row] = combination
        reciprocal *= link
    rest = _remainder(system, piece, states, row)
    del rest[len(states), 0]
    sign, reciprocal = reciprocal.as_coeff_Mul()
    operator = {place: sign * coefficient * reciprocal for place, coefficient in rest.items()}
    return Reduction(states, operator, 1 / reciprocal)


def chain(system: LinearSystem, piece: int) -> Iterator[tuple[int, Combination, sp.Expr]]:
    """Each state in terms of w, and the entry of A1 by which the row before brings it in."""
    if system.feedback:
        raise NoChainError
    states: dict[int, Combination] = {0: {(0, 0): ONE}}
    row = 0
    yield row, states[row], ONE
    while len(states) < len(system.labels):
        entries = {**system.iterated[piece], **system.fixed[piece]}
        new = [j for i, j in entries if i == row and j not in states]
        if len(new) != 1 or (row, new[0]) in system.iterated[piece]:
            raise NoChainError
        link, rest = entries[row, new[0]], _remainder(system, piece, states, row)
        row = new[0]
        states[row] = {place: coefficient / link for place, coefficient in rest.items()}
        yield row, states[row], link


def by_derivative(combination: Combination) -> dict[int, sp.Expr]:
    """The coefficient of each derivative, as a polynomial in the eigenvalue."""
    found: dict[int, sp.Expr] = {}
    for (count, power), coefficient in sorted(combination.items(), reverse=True):
        found[count] = found.get(count, 0) + EIGENVALUE**power * coefficient
    return found


def _remainder(
    system: LinearSystem, piece: int, states: dict[int, Combination], row: int
) -> Combination:
    """The derivative of a state, less the terms of its row in the states that are known."""
    terms = []
    for (count, power), coefficient in states[row].items():
        terms += [((count + 1, power), coefficient), ((count, power), slope(coefficient))]
    for (i, j), entry in (*system.fixed[piece].items(), *system.iterated[piece].items()):
        if i == row and j in states:
            terms += [
                ((count, power + more), -coefficient * law.doit(deep=False))
                for more, law in by_power(entry).items()
                for (count, power), coefficient in states[j].items()
            ]
    found: Combination = {}
    for place, term in terms:
        found[place] = found.get(place, 0) + term
    return {place: coefficient for place, coefficient in found.items() if coefficient != 0}
