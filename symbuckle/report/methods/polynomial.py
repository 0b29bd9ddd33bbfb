"""What is said of a polynomial solution to a reader."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import sympy as sp

from symbuckle.formula import Definitions
from symbuckle.laws.pieces import Sample
from symbuckle.methods.polynomial import formula_conditions
from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import (
    XI,
    Block,
    Deferred,
    Label,
    Section,
    Series,
    answer,
    equation,
    say,
    section,
)
from symbuckle.report.printers.terms import over_one_denominator, size

if TYPE_CHECKING:
    from symbuckle.methods.polynomial.solution import PolynomialSolution

_DOTS = Label(r"\cdots")
_LONGEST_HEADLINE = 150


def headline(solution: "PolynomialSolution") -> Iterator[Block]:
    if _is_short(solution):
        yield answer(solution.problem.unknown.label(), sp.factor_terms(solution.load()))
        yield say("This is derived at order {}, and is an approximation.", solution.order)
        yield from formula_conditions.sentence(solution)


def working(solution: "PolynomialSolution") -> Iterator[Section]:
    if _is_short(solution):
        return  # The headline is the whole formula.
    lowest = solution.problem.unknown.lowest.capitalize()
    title = f"{lowest} at order {solution.order}"
    yield section(title, *_root(solution), *formula_conditions.sentence(solution))
    yield section("Characteristic polynomial", *_polynomial(solution))


def unwritten(solution: "PolynomialSolution") -> Iterator[Section]:
    """Stands for a working that is too long to show, and so need not be built."""
    first = solution.characteristic.names("c_1")
    series = Series(((first, solution.form.symbol**solution.form.power), (_DOTS,)))
    value = Deferred(lambda: solution.written_c[0])
    yield section("Characteristic polynomial", series, equation(first, value))


def fragment(solution: "PolynomialSolution") -> Iterator[Block]:
    if _is_short(solution):
        yield answer(solution.problem.unknown.label(), sp.factor_terms(solution.load()))
    elif solution.top_formula is None:
        yield say("The {} is the smallest positive root of", solution.problem.unknown.lowest)
        yield from _polynomial(solution)
    else:
        yield from _top(solution)
        yield say("where")
        yield from _named(_root_parts(solution))
        yield from _coefficients(solution)
    yield from formula_conditions.sentence(solution)


def special_cases(solution: "PolynomialSolution", samples: Sequence[Sample]) -> Iterator[Block]:
    """The formulas for those of the user's values that the general one excludes."""
    for values, special in formula_conditions.special_cases(solution, samples):
        if _is_short(special):
            yield say("At {}, where the general formula is 0/0, it becomes", values)
            yield equation(special.problem.unknown.label(), sp.factor_terms(special.load()))
        elif special.is_closed and (len(special.c), special.form.scale) == (
            len(solution.c),
            solution.form.scale,
        ):
            yield say("At {}, where the general coefficients are 0/0, they become", values)
            yield from _coefficients(special)
        else:
            yield say("At {}, the general formula is 0/0, and this one holds.", values)
            yield from fragment(special)
            continue
        yield from formula_conditions.sentence(special)


def governing(form: UnitForm) -> Section:
    unknown, blocks = form.problem.unknown, list(form.problem.governing(form))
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


def _is_short(solution: "PolynomialSolution") -> bool:
    single = solution.is_closed and len(solution.c) == 1 and not solution.is_bounding
    return single and size(solution.written_c[0]) < _LONGEST_HEADLINE


def _series(solution: "PolynomialSolution") -> Series:
    form = solution.form
    terms: list[tuple[sp.Expr, ...]] = [
        (c, form.symbol ** (k * form.power)) for k, c in enumerate(solution.c, 1)
    ]
    if solution.is_bounding:
        return Series((*terms[:3], (_DOTS,)))
    # Leaving out an odd number of terms keeps the last one's sign.
    return Series(
        tuple(terms if len(terms) < 7 else [*terms[: 2 + len(terms) % 2], (_DOTS,), terms[-1]])
    )


def _polynomial(solution: "PolynomialSolution") -> Iterator[Block]:
    form = solution.form
    if solution.is_bounding:
        yield say("The exact characteristic equation begins")
    yield _series(solution)
    yield say("where")
    if form.scale != 1:
        yield equation(form.symbol, form.problem.unknown.symbol / form.scale)
    yield from _coefficients(solution)


def _coefficients(solution: "PolynomialSolution") -> Iterator[Block]:
    definitions = solution.shown_definitions
    count = len(definitions) - len(solution.c)
    for name, value in (*definitions[count:], *definitions[:count]):
        yield equation(name, value if isinstance(value, Deferred) else over_one_denominator(value))
    if solution.integrals:
        yield say("in terms of the nested integrals")
        yield from (equation(d.name, d.written(XI)) for d in solution.integrals)


def _named(definitions: Definitions) -> Iterator[Block]:
    return (equation(name, value) for name, value in definitions)


def _root_parts(solution: "PolynomialSolution") -> Definitions:
    """Radicals read best from the top down, and the power sums of bounds from the first up."""
    assert solution.unit_formula is not None
    parts = solution.unit_formula.definitions
    return parts if solution.is_bounding else parts[::-1]


def _top(solution: "PolynomialSolution") -> Iterator[Block]:
    formula, label = solution.top_formula, solution.problem.unknown.label
    assert formula is not None
    if formula.upper is None:
        yield answer(label(), formula.load)
    else:
        yield equation(label("lower"), label(), label("upper"), relation="<=")
        yield answer(label("lower"), formula.load)
        yield answer(label("upper"), formula.upper)


def _root(solution: "PolynomialSolution") -> Iterator[Block]:
    if solution.top_formula is None:
        yield say(
            "The {} is the smallest positive root of the characteristic polynomial. At degree {} "
            "there is no formula in radicals, so the roots are isolated numerically.",
            solution.problem.unknown.lowest,
            len(solution.c),
        )
        return
    yield from _top(solution)
    if parts := _root_parts(solution):
        yield say("where, with the coefficients of the characteristic polynomial,")
        yield from _named(parts)
    if solution.top_formula.upper is None and len(solution.c) % 2 == 0:
        yield say("Where this is not real and positive, the polynomial has no positive root.")
