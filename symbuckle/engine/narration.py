"""Passages that several methods use to explain their steps."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symbuckle.document import (
    UNIT_LOAD,
    XI,
    Block,
    Equation,
    Label,
    Section,
    Text,
    equation,
    listed,
    say,
    section,
)
from symbuckle.engine.iteration import Graded, Iteration, Term
from symbuckle.model.system import Matrix, System, Vector
from symbuckle.model.unit_form import Member
from symbuckle.symbols import P, X


def load_symbol(member: Member) -> sp.Symbol:
    return P if member.scale == 1 else UNIT_LOAD


def in_load(expression: sp.Basic, member: Member) -> sp.Basic:
    """Writes the eigenvalue as the load that the reader knows."""
    return expression.xreplace({P: load_symbol(member) ** member.power})


def shown(iteration: Iteration, graded: Graded) -> sp.Expr | None:
    parts = [iteration.algebra.shown(value) for value in graded.values()]
    if any(part is None for part in parts):
        return None
    polynomial = sp.Add(*(part * P**power for power, part in zip(graded, parts, strict=True)))
    return in_load(polynomial, iteration.system.member)


def dense(matrix: Matrix, system: System) -> sp.Basic:
    size = len(system.labels)
    full = sp.ImmutableMatrix(size, size, lambda i, j: matrix.get((i, j), 0))
    return in_load(full, system.member)


def on_piece(member: Member, piece: int) -> list[Block]:
    if len(member.pieces) == 1:
        return []
    span = member.pieces[piece]
    return [say("From {} to {}:", *(sp.Eq(X, e, evaluate=False) for e in (span.start, span.end)))]


def natural_equations(system: System) -> Section:
    member = system.member
    if member.kind == "beam":
        opening = say(r"With the twist $\varphi$ and the torque $Q = g\varphi'$, the equation is")
    else:
        opening = say(
            r"With the deflection $U$, the slope $\theta = -U'$, the shear force $T$ and the "
            r"bending moment $M = f\theta'$, the equation is"
        )
    state = Label(f"y = ({', '.join(system.labels)})")
    blocks: list[Block] = [say("{} the system $y' = (A_1 + A_2) y$ for {}.", opening, state)]
    for piece, (fixed, iterated) in enumerate(zip(system.fixed, system.iterated, strict=True)):
        blocks += on_piece(member, piece)
        blocks += [equation("A_1", dense(fixed, system)), equation("A_2", dense(iterated, system))]
    return section("The system", *blocks)


def end_conditions(system: System) -> Section:
    member = system.member

    def combination(vector: Vector, where: str) -> sp.Expr:
        terms = (entry * Label(f"{system.labels[row]}({where})") for row, entry in vector.items())
        return in_load(sp.Add(*terms), member)

    blocks: list[Block] = []
    for side, conditions in enumerate((system.first, system.last)):
        blocks.append(say("The {} end at {} requires", member.ends[side], Label(f"x = {side}")))
        blocks += [equation(combination(condition, str(side)), 0) for condition in conditions]
    for piece, jump in zip(member.pieces[1:], system.jumps, strict=True):
        if jump:
            blocks.append(
                say("Across {} the state jumps by", sp.Eq(X, piece.start, evaluate=False))
            )
        for row in sorted({row for row, _ in jump}):
            added = {column: entry for (i, column), entry in jump.items() if i == row}
            blocks.append(equation(f"[{system.labels[row]}]", combination(added, "x^-")))
    return section("The end conditions", *blocks)


def _start_of(system: System, start: Vector) -> Text:
    values = [
        sp.Eq(Label(f"{system.labels[row]}(0)"), in_load(value, system.member), evaluate=False)
        for row, value in sorted(start.items())
    ]
    return listed(values)


def indexed(label: str, index: int | str) -> Label:
    stem = label.rstrip("'")
    return Label(f"{stem}_{{{index}}}{label[len(stem) :]}")


def starts(iteration: Iteration, subject: str, labels: Sequence[str]) -> Iterator[Section]:
    """A section for each start, with the integrals of its terms."""
    system = iteration.system
    for number, (start, terms) in enumerate(zip(system.starts(), iteration.terms, strict=True), 1):
        opening = say("This start has {}, and nothing else.", _start_of(system, start))
        blocks = [b for j, term in enumerate(terms) for b in integrals(iteration, term, j, labels)]
        if blocks:
            yield section(f"The {subject} of start {number}", opening, *blocks)


def integrals(
    iteration: Iteration, term: Term, index: int, labels: Sequence[str]
) -> Iterator[Block]:
    """Each integral that a term took, with its integrand and its result."""
    system = iteration.system
    for piece, span in enumerate(system.member.pieces):
        done = {row: f for (at, row), f in term.functions.items() if at == piece and f}
        yield from on_piece(system.member, piece) if done else ()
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
            name, result = indexed(labels[row], index), shown(iteration, function)
            if integrand == 0:
                yield equation(name, result)
                continue
            integrand = in_load(integrand, system.member).xreplace({X: XI})
            sign = -1 if integrand.could_extract_minus_sign() else 1
            integral = sign * sp.Integral(sign * integrand, (XI, span.start, X))
            initial = shown(iteration, term.entering(piece, row)) if not piece else None
            if piece and term.entering(piece, row):
                initial = Label(f"{name.name}(x_{{{piece}}})")
            yield equation(name, integral + (initial or 0), result)


def determinant(iteration: Iteration, order: int) -> Section:
    if len(iteration.starts) == 1:
        opening = say(
            "The member buckles when iterate {} meets the condition at $x = 1$, that is, when "
            "$D = 0$ for",
            order,
        )
        return section(
            "The condition", opening, equation("D", shown(iteration, iteration.entries[0, 0]))
        )
    entries: Sequence[Equation] = [
        equation(f"D_{{{i + 1}{j + 1}}}", shown(iteration, entry))
        for (i, j), entry in sorted(iteration.entries.items())
    ]
    opening = say(
        "Let $D_{ij}$ be the left side of condition $i$ at $x = 1$, for iterate {} of start $j$. "
        "The member buckles when a combination of the starts meets both conditions, that is, when "
        "$D_{11} D_{22} - D_{12} D_{21} = 0$.",
        order,
    )
    spared = [say("An entry that is not listed is multiplied by zero.")] if len(entries) < 4 else []
    return section("The determinant", opening, *entries, *spared)
