"""Passages that several methods use to explain their steps."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import sympy as sp
from sympy.core.function import AppliedUndef

from symbuckle.algebra.algebra import Graded
from symbuckle.laws.switches import polynomial_degree
from symbuckle.methods.polynomial.iteration import Iteration, Term
from symbuckle.problems.problem import Problem
from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import (
    Block,
    Deferred,
    Equation,
    Section,
    Text,
    equation,
    listed,
    say,
    section,
)
from symbuckle.report.problems import description_of
from symbuckle.report.problems.description import Description
from symbuckle.symbols import EIGENVALUE, XI, Label, P, Sought, X
from symbuckle.system.entries import Matrix, Vector
from symbuckle.system.linear_system import LinearSystem
from symbuckle.terms import over_one_denominator

_MOST_OPERATIONS_TIDIED = 120


@dataclass(frozen=True)
class Worked:
    """A finished iteration, with what its reader has to be told of the problem."""

    description: Description
    form: UnitForm
    iteration: Iteration

    @property
    def system(self) -> LinearSystem:
        return self.iteration.system


def in_load(expression: sp.Basic, form: UnitForm) -> sp.Basic:
    """Writes the eigenvalue as the load, or the frequency, that the reader knows."""
    symbol = form.symbol
    reader = symbol if isinstance(symbol, Label) or symbol == P else Sought(symbol.name)
    return expression.xreplace({EIGENVALUE: reader**form.power})


def shown(work: Worked, graded: Graded) -> sp.Expr | Deferred:
    """A polynomial in the eigenvalue, for a reader. A long one is written only on request."""
    return combined(work, [(sp.S.One, graded)])


def combined(
    work: Worked, parts: Sequence[tuple[sp.Expr, Graded]], whole: bool = False
) -> sp.Expr | Deferred:
    """As `shown`, for a sum of such polynomials, each with a factor."""
    total = sp.S.Zero
    for factor, packed in parts:
        graded = work.iteration.by_power(packed)
        written = [work.iteration.algebra.shown(value, whole) for value in graded.values()]
        if any(part is None for part in written):
            return Deferred(lambda: combined(work, parts, whole=True))
        terms = (_times_power(_tidied(part), n) for n, part in zip(graded, written, strict=True))
        total += factor * in_load(sp.Add(*terms), work.form)
    return total


def _times_power(coefficient: sp.Expr, power: int) -> sp.Expr:
    """A sum of negative terms leaves its sign outside, as in -P (1 + a)."""
    if power and coefficient.is_Add and all(t.could_extract_minus_sign() for t in coefficient.args):
        return -(EIGENVALUE**power) * -coefficient
    return coefficient * EIGENVALUE**power


def _tidied(function: sp.Expr) -> sp.Expr:
    """Gathers the polynomial before each logarithm or exponential: x for (1 + b x)/b - 1/b."""
    if function.is_Mul:
        return sp.Mul(*map(_rising, function.args))
    if not function.is_Add or function.atoms(AppliedUndef):
        return function
    if not function.has(X):
        return over_one_denominator(function)
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in function.args:
        plain, special = sp.sift(sp.Mul.make_args(term), _is_polynomial, binary=True)
        key = sp.Mul(*special)
        groups[key] = groups.get(key, 0) + sp.Mul(*plain)
    return sp.Add(*(_in_powers_of_x(polynomial) * key for key, polynomial in groups.items()))


def _rising(factor: sp.Expr) -> sp.Expr:
    """A polynomial is printed from its lowest power up, so that term should be positive."""
    if not (factor.is_Add and factor.has(X) and _is_polynomial(factor)):
        return factor
    if not all(t.could_extract_minus_sign() for t in factor.args if not t.has(X)):
        return factor
    has_constant = not all(term.has(X) for term in factor.args)
    return sp.Mul(-1, -factor, evaluate=False) if has_constant else factor


def _is_polynomial(factor: sp.Expr) -> bool:
    return polynomial_degree(factor) is not None


def _in_powers_of_x(polynomial: sp.Expr) -> sp.Expr:
    if not polynomial.is_Add or sp.count_ops(polynomial) > _MOST_OPERATIONS_TIDIED:
        return polynomial
    above, below = sp.fraction(sp.cancel(polynomial))
    return sp.factor_terms(above) / sp.factor(below)


def dense(matrix: Matrix, work: Worked) -> sp.Basic:
    size = len(work.system.labels)
    full = sp.ImmutableMatrix(size, size, lambda i, j: matrix.get((i, j), 0))
    return in_load(full, work.form)


def on_piece(form: UnitForm, piece: int) -> list[Block]:
    if len(form.pieces) == 1:
        return []
    span = form.pieces[piece]
    return [say("From {} to {}:", *(sp.Eq(X, e, evaluate=False) for e in (span.start, span.end)))]


def about_the_state(text: str, system: LinearSystem) -> str:
    """The vector of states is y, unless a user's own function is."""
    return re.sub(r"\by(?![A-Za-z])", "Y", text) if system.labels[0] == "y" else text


def natural_equations(work: Worked) -> Section:
    system = work.system
    state = Label(about_the_state("y", system) + f" = ({', '.join(system.labels)})")
    shape = Label(about_the_state("y' = (A_1 + A_2) y" + " + B y'" * bool(system.feedback), system))
    blocks: list[Block] = [
        say("{} the system {} for {}.", work.description.states(work.form), shape, state)
    ]
    for piece, (fixed, iterated) in enumerate(zip(system.fixed, system.iterated, strict=True)):
        blocks += on_piece(work.form, piece)
        blocks += [equation("A_1", dense(fixed, work)), equation("A_2", dense(iterated, work))]
        if system.feedback:
            diagonal = {(row, row): entry for row, entry in system.feedback[piece].items()}
            blocks.append(equation("B", dense(diagonal, work)))
    if system.feedback:
        remark = "Like $A_2 y$, the term $B y'$ is taken from the term before."
        blocks.append(say(about_the_state(remark, system)))
    return section("The system", *blocks)


def scalar_equations(work: Worked) -> Section:
    """The same system, one equation at a time."""
    system = work.system
    blocks: list[Block] = [say("{} the system", work.description.states(work.form))]
    for piece, matrices in enumerate(zip(system.fixed, system.iterated, strict=True)):
        blocks += on_piece(work.form, piece)
        for row, label in enumerate(system.labels):
            entries = [item for matrix in matrices for item in matrix.items() if item[0][0] == row]
            right = sp.Add(*(entry * Label(system.labels[j]) for (_, j), entry in entries))
            blocks.append(equation(label + "'", in_load(right, work.form)))
    return section("The system", *blocks)


def end_conditions(system: LinearSystem, form: UnitForm) -> Section:

    def combination(vector: Vector, where: str) -> sp.Expr:
        terms = (entry * Label(f"{system.labels[row]}({where})") for row, entry in vector.items())
        return in_load(sp.Add(*terms), form)

    def vanishing(total: sp.Expr) -> Equation:
        negative = all(term.could_extract_minus_sign() for term in sp.Add.make_args(total))
        return equation(-total if negative else total, 0)

    blocks: list[Block] = []
    for side, conditions in enumerate((system.first, system.last)):
        end = f"{form.ends[side]} end".strip()
        blocks.append(say("The {} at {} requires", end, Label(f"x = {side}")))
        blocks += [vanishing(combination(condition, str(side))) for condition in conditions]
    amounts = (Label(f"r_{{{number}}}") for number in count(1))
    for number, (piece, joint) in enumerate(zip(form.pieces[1:], system.joints, strict=True), 1):
        before = f"x_{{{number}}}^-"
        unknowns = [(next(amounts), unknown) for unknown in joint.unknowns]
        rows = {row for row, _ in joint.jump} | {row for _, u in unknowns for row in u.direction}
        if rows:
            place = sp.Eq(X, piece.start, evaluate=False)
            blocks.append(say("Across {}, with brackets for a jump,", place))
        for row in sorted(rows):
            carried = {column: entry for (i, column), entry in joint.jump.items() if i == row}
            added = sum(amount * unknown.direction.get(row, 0) for amount, unknown in unknowns)
            blocks.append(equation(f"[{system.labels[row]}]", combination(carried, before) + added))
        for amount, unknown in unknowns:
            blocks.append(say("The {} {} is a further unknown, with", unknown.meaning, amount))
            blocks.append(
                equation(combination(unknown.condition, before) + unknown.own * amount, 0)
            )
    return section("The end conditions", *blocks)


def _start_of(work: Worked, start: Vector) -> Text:
    values = [
        sp.Eq(Label(f"{work.system.labels[row]}(0)"), in_load(value, work.form), evaluate=False)
        for row, value in sorted(start.items())
    ]
    return listed(values)


def indexed(label: str, index: int | str) -> Label:
    stem = label.rstrip("'")
    return Label(f"{stem}_{{{index}}}{label[len(stem) :]}")


def starts(work: Worked, subject: str, labels: Sequence[str]) -> Iterator[Section]:
    """A section for each free constant, with the integrals of the terms that it multiplies."""
    system = work.system
    openings = [
        say("Take {}, and every other initial value zero.", _start_of(work, start.state))
        for start in system.layout.starts
        if not start.piece
    ]
    openings += [
        say("Take {}, and zero before that joint.", Label(f"r_{{{number}}} = 1"))
        for number in range(1, len(work.iteration.starts) - len(openings) + 1)
    ]
    for number, (opening, terms) in enumerate(zip(openings, work.iteration.terms, strict=True), 1):
        blocks = [b for j, term in enumerate(terms) for b in integrals(work, term, j, labels)]
        if blocks:
            which = f" for free constant {number}" if len(openings) > 1 else ""
            yield section(f"The {subject}{which}", opening, *blocks)


def integrals(work: Worked, term: Term, index: int, labels: Sequence[str]) -> Iterator[Block]:
    """Each integral that a term took, with its integrand and its result."""
    system = work.system
    for piece, span in enumerate(system.pieces):
        done = {row: f for (at, row), f in term.functions.items() if at == piece and f}
        yield from on_piece(work.form, piece) if done else ()
        for row, function in done.items():
            sources = [
                (system.fixed[piece], index, term),
                (system.iterated[piece], index - 1, term.before),
            ]
            integrand = sp.Add(
                *(
                    entry * indexed(labels[column], j)
                    for matrix, j, source in sources
                    for (i, column), entry in matrix.items()
                    if i == row and source and source.function(piece, column)
                )
            )
            if system.feedback and index and row in system.feedback[piece]:
                integrand += system.feedback[piece][row] * indexed(labels[row] + "'", index - 1)
            name, result = indexed(labels[row], index), shown(work, function)
            if integrand == 0:
                yield equation(name, result)
                continue
            integrand = in_load(integrand, work.form).xreplace({X: XI})
            sign = -1 if integrand.could_extract_minus_sign() else 1
            integral = sign * sp.Integral(sign * integrand, (XI, span.start, X))
            initial = shown(work, term.entering(piece, row)) if not piece else None
            if isinstance(initial, Deferred) or (piece and term.entering(piece, row)):
                initial = Label(f"{name.name}({f'x_{{{piece}}}' if piece else 0})")
            yield equation(name, integral + (initial or 0), result)


def determinant(work: Worked, order: int) -> Section:
    size = len(work.iteration.starts)
    if size == 1:
        opening = say("Iterate {} meets the condition at $x = 1$ when $D = 0$, for", order)
        return section(
            "The condition", opening, equation("D", shown(work, work.iteration.entries[0, 0]))
        )
    entries: Sequence[Equation] = [
        equation(f"D_{{{i + 1}{',' * (size > 9)}{j + 1}}}", shown(work, entry))
        for (i, j), entry in sorted(work.iteration.entries.items())
        if entry or size == 2
    ]
    opening = say(
        "Iterate {} is put into the conditions {}. Let $D_{ij}$ be the factor of free constant $j$ "
        "in condition $i$. A shape other than zero then needs {}.",
        order,
        say("at $x = 1$" if size == len(work.system.last) else "beyond $x = 0$"),
        Label("D_{11} D_{22} - D_{12} D_{21} = 0" if size == 2 else r"\det D = 0"),
    )
    spared = say("An entry that is not listed is zero, or is multiplied by zero.")
    return section("The determinant", opening, *entries, *[spared] * (len(entries) < size**2))


def governing(problem: Problem, form: UnitForm) -> Section:
    unknown, blocks = form.unknown, list(description_of(problem).governing(form))
    if form.scale != 1:
        blocks += [
            say(
                "From here on, $x$ is the fraction of the length, every quantity is made "
                "dimensionless, and the {} is measured by",
                unknown.noun,
            ),
            equation(form.symbol, unknown.symbol / form.scale),
        ]
    for number, piece in enumerate(form.pieces[1:], 1):
        start = sp.Eq(Label(f"x_{{{number}}}"), piece.start, evaluate=False)
        blocks.append(say("Piece {} begins at {}.", number + 1, start))
    return section("The equation", *blocks)
