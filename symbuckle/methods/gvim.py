"""Variational iteration with a generalized Lagrange multiplier:

Y(0) = Psi,   Y(k+1) = Psi + Psi * integral(Psi^-1 A2 Y(k)),   where Psi' = A1 Psi.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter

import sympy as sp

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.ring import RingFullError
from symbuckle.methods.polynomial.iteration import Iteration, Term
from symbuckle.methods.polynomial.method import PolynomialMethod
from symbuckle.report.document import XI, Block, Deferred, Label, Section, equation, say, section
from symbuckle.report.methods import narration
from symbuckle.symbols import X
from symbuckle.system.linear_system import EigenSystem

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


@dataclass(frozen=True)
class GeneralizedVIM(PolynomialMethod):
    """The polynomial of iterate `order`. It takes every problem."""

    name = "gvim"
    label = "Generalized VIM"
    title = "variational iteration with a generalized multiplier"
    source = "Eroglu and Tufekci, 2018"

    order: int = 3

    def is_exact(self, system: EigenSystem) -> bool:
        return system.is_graded and not system.zero_roots

    def explain(self, iteration: Iteration) -> Iterator[Section]:
        yield from explain_iterates(iteration)
        yield narration.determinant(iteration, self.order)


def explain_iterates(iteration: Iteration) -> Iterator[Section]:
    system = iteration.system
    yield narration.natural_equations(system)
    yield narration.end_conditions(system)
    yield section("The matricant and the multiplier", *_multiplier(iteration))
    yield from narration.starts(iteration, "iterates", system.labels)


def _multiplier(iteration: Iteration) -> Iterator[Block]:
    system = iteration.system
    yield say(narration.about_the_state(_MULTIPLIER, system))
    for piece in range(len(system.fixed)):
        yield from narration.on_piece(system.form, piece)
        yield from _matricant(iteration, piece)
    yield say(narration.about_the_state(_ITERATES, system))


def _matricant(iteration: Iteration, piece: int) -> Iterator[Block]:
    system, size = iteration.system, len(iteration.system.labels)
    origin = system.form.pieces[piece].start
    psi, definitions = sp.eye(size), []
    a1 = system.fixed[piece]
    needs = {row: [j for i, j in a1 if i == row] for row in range(size)}
    for column in range(size):
        one = {0: iteration.algebra.constant(sp.S.One)}
        unit = Term(iteration, {piece: {column: one}}, None, piece)
        for row in TopologicalSorter(needs).static_order():
            integrand = sp.Add(*(a1[row, j] * psi[j, column] for j in needs[row])).xreplace({X: XI})
            if integrand.is_number:
                psi[row, column] += integrand * (X - origin)
            else:
                psi[row, column] = name = Label(rf"\psi_{{{row + 1}{column + 1}}}")
                integral = sp.Integral(integrand, (XI, origin, X))
                definitions.append(equation(name, integral, *_closed(iteration, unit, piece, row)))
    yield equation(r"\Psi", sp.ImmutableMatrix(psi))
    yield from definitions
    inverse = sum(((sp.eye(size) - psi) ** power for power in range(1, size)), sp.eye(size))
    yield equation(r"\Psi^{-1}", sp.ImmutableMatrix(inverse.expand()))


def _closed(iteration: Iteration, term: Term, piece: int, row: int) -> list[sp.Expr | Deferred]:
    try:
        if iteration.is_in_closed_form:
            return [narration.shown(iteration, term.function(piece, row))]
    except (NotClosedError, RingFullError):
        pass  # At a vanishing end, an entry that the load does not need may diverge.
    return []
