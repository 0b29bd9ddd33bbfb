"""The steps of the generalized VIM: its multiplier, and its iterates."""

from collections.abc import Iterator
from graphlib import TopologicalSorter

import sympy as sp

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.ring import RingFullError
from symbuckle.methods.polynomial.iteration import Term
from symbuckle.report.document import Block, Deferred, Section, equation, say, section
from symbuckle.report.methods import narration
from symbuckle.report.methods.narration import Worked
from symbuckle.symbols import XI, Label, X

_MULTIPLIER = (
    r"With the multiplier $\lambda$, and $\tilde{y}$ for a $y$ that is not varied, "
    r"the correction functional $y + \int_0^x \lambda (y' - A_1 y - A_2 \tilde{y})\,d\xi$ is "
    r"stationary in $y$ if $\partial\lambda/\partial\xi = -\lambda A_1$, with $\lambda = -I$ "
    r"at $\xi = x$. So $\lambda = -\Psi(x) \Psi^{-1}(\xi)$, where the matricant $\Psi$ solves "
    r"$\Psi' = A_1 \Psi$ and starts from the identity."
)

_ITERATES = (
    r"Iterate $n$ is then $y_0 + \dots + y_n$, where $y_0 = \Psi y(0)$ and "
    r"$y_j = -\int_0^x \lambda A_2 y_{j-1}\,d\xi$. This is the solution of "
    r"$y_j' = A_1 y_j + A_2 y_{j-1}$ that starts from zero, found here row by row. "
    "Rows that the end conditions do not need are left out."
)


def explain_iterates(work: Worked) -> Iterator[Section]:
    system = work.system
    yield narration.natural_equations(work)
    yield narration.end_conditions(system, work.form)
    yield section("The matricant and the multiplier", *_multiplier(work))
    yield from narration.starts(work, "iterates", system.labels)


def _multiplier(work: Worked) -> Iterator[Block]:
    system = work.system
    yield say(narration.about_the_state(_MULTIPLIER, system))
    for piece in range(len(system.fixed)):
        yield from narration.on_piece(work.form, piece)
        yield from _matricant(work, piece)
    yield say(narration.about_the_state(_ITERATES, system))


def _matricant(work: Worked, piece: int) -> Iterator[Block]:
    system, size = work.system, len(work.system.labels)
    origin = system.pieces[piece].start
    psi, definitions = sp.eye(size), []
    a1 = system.fixed[piece]
    needs = {row: [j for i, j in a1 if i == row] for row in range(size)}
    for column in range(size):
        one = {0: work.iteration.algebra.constant(sp.S.One)}
        unit = Term(work.iteration, {piece: {column: one}}, None, piece)
        for row in TopologicalSorter(needs).static_order():
            integrand = sp.Add(*(a1[row, j] * psi[j, column] for j in needs[row])).xreplace({X: XI})
            if integrand.is_number:
                psi[row, column] += integrand * (X - origin)
            else:
                psi[row, column] = name = Label(rf"\psi_{{{row + 1}{column + 1}}}")
                integral = sp.Integral(integrand, (XI, origin, X))
                definitions.append(equation(name, integral, *_closed(work, unit, piece, row)))
    yield equation(r"\Psi", sp.ImmutableMatrix(psi))
    yield from definitions
    inverse = sum(((sp.eye(size) - psi) ** power for power in range(1, size)), sp.eye(size))
    yield equation(r"\Psi^{-1}", sp.ImmutableMatrix(inverse.expand()))


def _closed(work: Worked, term: Term, piece: int, row: int) -> list[sp.Expr | Deferred]:
    try:
        if work.iteration.is_in_closed_form:
            return [narration.shown(work, term.function(piece, row))]
    except (NotClosedError, RingFullError):
        pass  # At a vanishing end, an entry that the load does not need may diverge.
    return []
