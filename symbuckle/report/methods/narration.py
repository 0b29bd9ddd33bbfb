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
from symbuckle.problems.forced import MODE_SLOPE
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
from symbuckle.system.entries import Vector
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


def on_piece(form: UnitForm, piece: int) -> list[Block]:
    if len(form.pieces) == 1:
        return []
    span = form.pieces[piece]
    return [say("From {} to {}:", *(sp.Eq(X, e, evaluate=False) for e in (span.start, span.end)))]


def about_the_state(text: str, system: LinearSystem) -> str:
    """The vector of states is y, unless a user's own function is."""
    return re.sub(r"\by(?![A-Za-z])", "Y", text) if system.labels[0] == "y" else text


def scalar_equations(work: Worked) -> Section:
    system = work.system
    blocks: list[Block] = [say("{} the system", work.description.states(work.form))]
    for piece in range(len(system.fixed)):
        blocks += on_piece(work.form, piece)
        for row, label in enumerate(system.labels):
            fixed, lagging = slope(work, piece, row, system.labels, None)
            if (right := fixed + lagging + _forcing(work, piece, row)) != Label(label + "'"):
                blocks.append(equation(label + "'", right))
    return section("The system", *blocks)


def _forcing(work: Worked, piece: int, row: int) -> sp.Expr:
    b = work.system.forcing[piece] if work.system.forcing else {}
    return in_load(sp.S(b.get(row, 0)), work.form).xreplace({MODE_SLOPE: Label(r"\phi'")})


def slope(
    work: Worked, piece: int, row: int, labels: Sequence[str], indices: tuple[str, str] | None
) -> tuple[sp.Expr, sp.Expr]:
    """A row's right side in two parts: from the same term, and from the term before."""
    system = work.system

    def state(label: str, lag: int) -> Label:
        return indexed(label, indices[lag]) if indices else Label(label)

    fixed, lagging = (
        sp.Add(*(entry * state(labels[j], lag) for (i, j), entry in matrix.items() if i == row))
        for lag, matrix in enumerate((system.fixed[piece], system.iterated[piece]))
    )
    if system.feedback:
        lagging += system.feedback[piece].get(row, 0) * state(labels[row] + "'", 1)
    return in_load(fixed, work.form), in_load(lagging, work.form)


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
        blocks += [say("The {} at {} requires", end, Label(f"x = {side}"))] if conditions else []
        blocks += [vanishing(combination(condition, str(side))) for condition in conditions]
        for loaded in (c for c in system.conditions if c.right != 0 and min(c.weights) == side):
            left = sp.Add(*(combination(row, str(at)) for at, row in loaded.weights.items()))
            blocks.append(equation(left, in_load(loaded.right, form)))
    if links := [
        c.weights.items() for c in system.conditions if c.weights.keys() == {0, 1} and not c.right
    ]:
        blocks.append(say("The ends are linked by"))
        blocks += [vanishing(sum(combination(v, str(at)) for at, v in link)) for link in links]
    amounts = (Label(f"r_{{{number}}}") for number in count(1))
    for number, (piece, joint) in enumerate(zip(form.pieces[1:], system.joints, strict=True), 1):
        before = f"x_{{{number}}}^-"
        unknowns = [(next(amounts), unknown) for unknown in joint.unknowns]
        rows = {row for row, _ in joint.jump} | {row for _, u in unknowns for row in u.direction}
        if rows := rows | set(joint.step):
            place = sp.Eq(X, piece.start, evaluate=False)
            blocks.append(say("Across {}, with brackets for a jump,", place))
        for row in sorted(rows):
            carried = {column: entry for (i, column), entry in joint.jump.items() if i == row}
            added = sum(amount * unknown.direction.get(row, 0) for amount, unknown in unknowns)
            added += in_load(sp.S(joint.step.get(row, 0)), form)
            blocks.append(equation(f"[{system.labels[row]}]", combination(carried, before) + added))
        for amount, unknown in unknowns:
            blocks.append(say("The {} {} is a further unknown, with", unknown.meaning, amount))
            blocks.append(
                equation(combination(unknown.condition, before) + unknown.own * amount, 0)
            )
    return section("The end conditions", *blocks)


def start_of(work: Worked, number: int, amount: sp.Expr) -> Text:
    """The initial values, or the joint's unknown, that a free constant stands for."""
    starts = work.system.layout.starts
    if starts[number].piece:
        values = {f"r_{{{sum(bool(start.piece) for start in starts[: number + 1])}}}": sp.S.One}
    else:
        values = {f"{work.system.labels[i]}(0)": v for i, v in sorted(starts[number].state.items())}
    return listed(
        [
            sp.Eq(Label(name), in_load(amount * value, work.form), evaluate=False)
            for name, value in values.items()
        ]
    )


def indexed(label: str, index: int | str) -> Label:
    stem = label.rstrip("'")
    if numbered := re.fullmatch(r"(.*_\{.*)\}", stem):  # A user's w_1 takes a second index.
        return Label(f"{numbered[1]},{index}}}{label[len(stem) :]}")
    return Label(f"{stem}_{{{index}}}{label[len(stem) :]}")


def starts(work: Worked, subject: str, labels: Sequence[str]) -> Iterator[Section]:
    """A section for each free constant, with the integrals of the terms that it multiplies."""
    every, idle = work.iteration.terms, _idle_constant(work)
    for number, terms in enumerate(every):
        blocks = [b for j, term in enumerate(terms) for b in integrals(work, term, j, labels)]
        rest = "every other initial value zero"
        if work.system.layout.starts[number].piece:
            rest = "zero before that joint"
        opening = [say("Take {}, and {}.", start_of(work, number, sp.S.One), rest)]
        if idle and number:
            opening.insert(0, idle)
        if blocks and (number or not idle):
            which = f" for free constant {number + 1}" if len(every) > 1 and not idle else ""
            yield section(f"The {subject}{which}", *opening, *blocks)


def _idle_constant(work: Worked) -> Text | None:
    """Says so if the first of two constants is plainly zero, as a cantilever's shear force is."""
    system = work.system
    if len(system.layout.starts) != 2 or system.joints or system.forcing:
        return None
    first, second = (set(start.state) for start in system.layout.starts)
    changing = {row for row, _ in (*system.fixed[0], *system.iterated[0])}
    if len(first) > 1 or first != set(system.last[0]) or first & (changing | second):
        return None
    return say("{} is constant, and zero at $x = 1$.", Label(system.labels[min(first)]))


def integrals(
    work: Worked,
    term: Term,
    index: int,
    labels: Sequence[str],
    parts: Sequence[tuple[sp.Expr, Term]] = (),
) -> Iterator[Block]:
    """Each integral that a term took. With `parts`, it is shown as their sum, with factors."""
    system, parts = work.system, parts or [(sp.S.One, term)]

    def is_zero(piece: int, row: int) -> bool:
        return not any(part.function(piece, row) for _, part in parts)

    for piece, span in enumerate(system.pieces):
        taken = dict.fromkeys([*parts[0][1].functions, *term.functions])
        done = [row for at, row in taken if at == piece and not is_zero(at, row)]
        yield from on_piece(work.form, piece) if done else ()
        for row in done:
            zeros = [
                indexed(labels[j], index)
                for i, j in system.fixed[piece]
                if i == row and is_zero(piece, j)
            ]
            zeros += [
                indexed(labels[j], index - 1)
                for i, j in system.iterated[piece]
                if i == row and term.before and not term.before.function(piece, j)
            ]
            fixed, lagging = slope(work, piece, row, labels, (str(index), str(index - 1)))
            integrand = fixed + (lagging if term.before else 0)
            integrand += _forcing(work, piece, row) if term.is_forced else 0
            integrand = integrand.xreplace({**dict.fromkeys(zeros, sp.S.Zero), X: XI})
            name = indexed(labels[row], index)
            result = combined(work, [(c, part.function(piece, row)) for c, part in parts])
            if integrand == 0:
                yield equation(name, result)
                continue
            sign = -1 if integrand.could_extract_minus_sign() else 1
            integral = sign * sp.Integral(sign * integrand, (XI, span.start, X))
            entering = [(c, part.entering(piece, row)) for c, part in parts]
            initial = combined(work, entering) if not piece else None
            if isinstance(initial, Deferred) or (piece and any(value for _, value in entering)):
                place = span.start if span.start.is_Rational else f"x_{{{piece}}}"
                initial = Label(f"{name.name}({place})")
            yield equation(name, integral + (initial or 0), result)


def determinant(work: Worked, order: int, constants: Text | None = None) -> Section:
    """`constants` names them, where the steps have kept them all."""
    size = len(work.iteration.starts)
    if size == 1 or (constants is None and _idle_constant(work)):
        return section(
            "The condition",
            say("Iterate {} meets the last condition at $x = 1$ when $D = 0$, for", order),
            equation("D", shown(work, work.iteration.entries[size - 1, size - 1])),
        )
    entries: Sequence[Equation] = [
        equation(f"D_{{{i + 1}{',' * (size > 9)}{j + 1}}}", shown(work, entry))
        for (i, j), entry in sorted(work.iteration.entries.items())
        if entry or size == 2
    ]
    opening = say(
        "Iterate {} is put into the conditions {}. Let $D_{ij}$ be the factor of {} "
        "in condition $i$. A shape other than zero then needs {}.",
        order,
        say("at $x = 1$" if size == len(work.system.last) else "that remain"),
        constants or say("free constant $j$"),
        Label("D_{11} D_{22} - D_{12} D_{21} = 0" if size == 2 else r"\det D = 0"),
    )
    spared = say("An entry that is not listed is zero, or is multiplied by zero.")
    return section(
        "The determinant",
        opening,
        *entries,
        *[spared] * (len(entries) < size**2),
        say("Multiplied out, and divided by its lowest term, that is the characteristic equation."),
    )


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
