"""The recurrence that the methods share: y_j' = A1 y_j + A2 y_(j-1).

A1 is triangular, so each y_j follows by plain integration, row after row. That is the same as
y_j = Psi * integral(Psi^-1 A2 y_(j-1)), without the products. A row is only worked out when an
end condition needs it, which also spares the integrals that diverge at a vanishing end.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import sympy as sp

from symbuckle.algebra.algebra import Algebra, Constant
from symbuckle.model.system import Matrix, System, Vector, by_power

# A polynomial in the eigenvalue, as {power: coefficient}, without its zeros.
Graded: TypeAlias = dict[int, Any]


def total(parts: Iterable[Graded]) -> Graded:
    result: Graded = {}
    for part in parts:
        for power, value in part.items():
            result[power] = result[power] + value if power in result else value
    return {power: value for power, value in result.items() if value}


def times(first: Graded, second: Graded, degree: float = float("inf")) -> Graded:
    return total(
        {i + j: one * other for j, other in second.items() if i + j <= degree}
        for i, one in first.items()
    )


class Source(Protocol):
    def function(self, piece: int, row: int) -> Graded: ...


class Term:
    """One y_j, from its state at the start of `first_piece` and the term before it."""

    def __init__(
        self,
        iteration: "Iteration",
        start: Mapping[int, Graded],
        before: Source | None,
        first_piece: int = 0,
    ) -> None:
        self._iteration, self._start, self.before = iteration, start, before
        self._first_piece = first_piece
        self._ends: dict[tuple[int, int], Graded] = {}
        self.functions: dict[tuple[int, int], Graded] = {}

    def function(self, piece: int, row: int) -> Graded:
        if (piece, row) not in self.functions:
            iteration = self._iteration
            parts = [(iteration.fixed[piece], self), (iteration.iterated[piece], self.before)]
            slope = total(
                times(entry, source.function(piece, column))
                for matrix, source in parts
                if source
                for column, entry in matrix.get(row, ())
            )
            start = self.entering(piece, row)
            self.functions[piece, row] = {
                power: iteration.algebra.integral(slope.get(power), piece, start.get(power))
                for power in sorted({*slope, *start})
            }
        return self.functions[piece, row]

    def value(self, piece: int, row: int, at: sp.Expr) -> Graded:
        algebra = self._iteration.algebra
        functions = self.function(piece, row).items()
        return total({d: algebra.kept(algebra.value(f, piece, at))} for d, f in functions)

    def residual(self, condition: int) -> Graded:
        """What is left of one of the conditions at x = 1."""
        last = len(self._iteration.fixed) - 1
        weights = self._iteration.last[condition].items()
        return total(times(weight, self._leaving(last, row)) for row, weight in weights)

    def _leaving(self, piece: int, row: int) -> Graded:
        if (piece, row) not in self._ends:
            end = self._iteration.system.member.pieces[piece].end
            self._ends[piece, row] = self.value(piece, row, end)
        return self._ends[piece, row]

    def entering(self, piece: int, row: int) -> Graded:
        if piece == self._first_piece:
            return self._start.get(row, {})
        for earlier in range(self._first_piece, piece):
            self._leaving(earlier, row)  # In order, to keep the recursion shallow.
        jump = self._iteration.jumps[piece - 1].get(row, ())
        added = [times(entry, self._leaving(piece - 1, column)) for column, entry in jump]
        return total([self._leaving(piece - 1, row), *added])


class Iteration:
    """A system in an algebra, with the terms worked out so far from each of its starts."""

    def __init__(self, system: System, algebra: Algebra) -> None:
        self.system, self.algebra = system, algebra
        self.fixed = [self._rows(matrix, piece) for piece, matrix in enumerate(system.fixed)]
        self.iterated = [self._rows(matrix, piece) for piece, matrix in enumerate(system.iterated)]
        self.jumps = [self._rows(matrix, None) for matrix in system.jumps]
        self.last = [self._vector(condition) for condition in system.last]
        self.starts = [self._vector(start) for start in system.starts()]
        self.terms = [[Term(self, start, None)] for start in self.starts]
        self.entries: dict[tuple[int, int], Graded] = {}

    def residual(self, condition: int, start: int, order: int) -> Graded:
        """An end condition applied to the iterate y_0 + ... + y_order."""
        terms = self.terms[start]
        while len(terms) <= order:
            terms.append(Term(self, {}, terms[-1]))
        found = total([term.residual(condition) for term in terms[: order + 1]])
        self.entries[condition, start] = {d: self.algebra.kept(c) for d, c in found.items()}
        return self.entries[condition, start]

    def determinant(self, order: int, degree: float = float("inf")) -> Sequence[Constant | None]:
        """The determinant of the end conditions, through the given degree."""

        def product(first: tuple[int, int], second: tuple[int, int]) -> Graded:
            factor = self.residual(*first, order)
            return times(factor, self.residual(*second, order), degree) if factor else {}

        if len(self.starts) == 1:
            found = self.residual(0, 0, order)
        else:
            crossed = {power: -value for power, value in product((0, 1), (1, 0)).items()}
            found = total([product((0, 0), (1, 1)), crossed])
        return [found.get(power) for power in range(max(found, default=0) + 1)]

    def _graded(self, entry: sp.Expr, piece: int | None) -> Graded:
        algebra = self.algebra
        return total(
            {power: algebra.constant(part) if piece is None else algebra.function(part, piece)}
            for power, part in by_power(entry).items()
        )

    def _vector(self, vector: Vector) -> dict[int, Graded]:
        return {row: self._graded(entry, None) for row, entry in vector.items()}

    def _rows(self, matrix: Matrix, piece: int | None) -> dict[int, list[tuple[int, Graded]]]:
        rows: dict[int, list[tuple[int, Graded]]] = {}
        for (row, column), entry in matrix.items():
            rows.setdefault(row, []).append((column, self._graded(entry, piece)))
        return rows
