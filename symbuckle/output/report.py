"""What is said of a result, in every format that people read."""

from collections.abc import Iterator

import sympy as sp

from symbuckle.derivation.result import Result
from symbuckle.document import (
    XI,
    Block,
    Label,
    Section,
    Series,
    Text,
    equation,
    listed,
    say,
    section,
)
from symbuckle.engine.method import Method
from symbuckle.engine.narration import load_symbol
from symbuckle.engine.polynomial_solution import PolynomialSolution
from symbuckle.engine.solution import FitSolution
from symbuckle.formulas.formula import Definitions
from symbuckle.methods import Bounds
from symbuckle.model.problem import Problem
from symbuckle.model.unit_form import Member
from symbuckle.output import tables
from symbuckle.printing.terms import size
from symbuckle.symbols import P, X

CRITICAL = Label(r"P_{\mathrm{cr}}")
LOWER, UPPER = Label(r"P_{\mathrm{lower}}"), Label(r"P_{\mathrm{upper}}")
_DOTS = Label(r"\cdots")


def report(result: Result, steps: bool = False, brief: bool = False) -> list[Section]:
    """`brief` leaves out the proof of the bounds, which a document should hold."""
    solution = result.solution
    sections = [section("Problem", *problem_blocks(result.problem), method_text(result.method))]
    if isinstance(solution, PolynomialSolution):
        if steps:
            sections += [section("The equation", *_governing(solution.member)), *solution.steps()]
        sections.append(section("Characteristic polynomial", *_polynomial(solution)))
        sections.append(section("Critical load", *_load(solution), *_conditions(solution)))
        if isinstance(result.method, Bounds) and (steps or not brief):
            sections.append(section("Why the bounds hold", *result.method.proof()))
    else:
        sections.append(section("Characteristic equation", *formula_blocks(result)))
    if result.rows:
        check = _substitution(result) if steps else ()
        sections.append(section("Check against the reference", *check, *tables.loads(result)))
    return sections


def title(result: Result) -> str:
    problem = result.problem
    action = "Buckling" if problem.kind == "column" else "Lateral-torsional buckling"
    return f"{action} of a {problem.supports} {problem.kind}"


def problem_blocks(problem: Problem) -> Iterator[Block]:
    laws, (first, last) = problem.laws, problem.ends
    ends = [sp.Eq(X, at, evaluate=False) for at in (sp.S.Zero, problem.length)]
    yield say(
        "A {}, {} at {} and {} at {}, with the bending stiffness",
        problem.kind,
        _held(first),
        ends[0],
        _held(last),
        ends[1],
    )
    yield equation("f(x)", problem.stiffness)
    if problem.kind == "beam":
        yield say("Its torsional stiffness and its bending moment are")
        yield equation("g(x)", laws["torsion"])
        yield equation("m(x)", _loaded(laws["moment"]))
        return
    if laws["axial"] == 1 and laws["preload"] == 0:
        yield say("It carries the compressive force $P$.")
    else:
        yield say("It carries the compressive force")
        yield equation("N(x)", _loaded(laws["axial"]) + laws["preload"])
    if laws["foundation"] != 0:
        yield say("It rests on a foundation with the modulus")
        yield equation("k(x)", laws["foundation"])
    for spring in problem.springs:
        kind = "lateral" if spring.kind == "lateral" else "rotational"
        at = sp.Eq(X, spring.position, evaluate=False)
        yield say("A {} spring of stiffness {} holds it at {}.", kind, spring.stiffness, at)


def method_text(method: Method) -> Text:
    options = [
        say("{} {}", name, value)
        for name, value in vars(method).items()
        if value is not None and name != "terms"
    ]
    if terms := getattr(method, "terms", None):
        options.append(say("{} terms", terms))
    source = f" ({method.source})" if method.source else ""
    settings = say(", with {}", listed(options)) if options else ""
    return say("The method is {}: {}{}{}.", method.name, method.title, source, settings)


def formula_blocks(result: Result) -> Iterator[Block]:
    """The formula alone, with every part that it needs."""
    solution = result.solution
    if isinstance(solution, FitSolution):
        yield from solution.method.explain(solution.problem)
        return
    assert isinstance(solution, PolynomialSolution)
    if solution.formula is None:
        yield say("The critical load is the smallest positive root of")
        yield from _polynomial(solution)
        return
    yield from _top(solution)
    yield say("where")
    yield from _named(_root_parts(solution))
    yield from _coefficients(solution)


def _held(end: str) -> str:
    return "on a fork" if end == "fork" else end


def _loaded(law: sp.Expr) -> sp.Expr:
    if isinstance(law, sp.Piecewise):
        return sp.Piecewise(*((P * value, case) for value, case in law.args))
    return P * law


def _governing(member: Member) -> Iterator[Block]:
    if member.kind == "beam":
        yield say(r"The twist $\varphi$ of the buckled beam obeys")
        yield equation(r"(g \varphi')' + \frac{m^2}{f} \varphi", 0)
    else:
        yield say("The deflection $w$ of the buckled column obeys")
        yield equation("(f w'')'' + (N w')'" + (" + k w" if member.has("foundation") else ""), 0)
    if member.scale != 1:
        yield say(
            "From here on, $x$ is the fraction of the length, the laws are divided by their "
            "constant factors, and the load is measured by"
        )
        yield equation(load_symbol(member), P / member.scale)
    for number, piece in enumerate(member.pieces[1:], 1):
        yield say(
            "Piece {} begins at {}.",
            number + 1,
            sp.Eq(Label(f"x_{{{number}}}"), piece.start, evaluate=False),
        )


def _series(solution: PolynomialSolution, load: sp.Expr) -> Series:
    terms: list[tuple[sp.Expr, ...]] = [
        (c, load ** (k * solution.member.power)) for k, c in enumerate(solution.c, 1)
    ]
    if isinstance(solution.method, Bounds):
        return Series((*terms[:3], (_DOTS,)))
    # Leaving out an odd number of terms keeps the last one's sign.
    return Series(
        tuple(terms if len(terms) < 7 else [*terms[: 2 + len(terms) % 2], (_DOTS,), terms[-1]])
    )


def _polynomial(solution: PolynomialSolution) -> Iterator[Block]:
    member = solution.member
    if isinstance(solution.method, Bounds):
        yield say("The exact characteristic equation begins")
    yield _series(solution, load_symbol(member))
    yield say("where")
    if member.scale != 1:
        yield equation(load_symbol(member), P / member.scale)
    yield from _coefficients(solution)


def _coefficients(solution: PolynomialSolution) -> Iterator[Block]:
    definitions = solution.coefficient_definitions
    count = len(definitions) - len(solution.c)
    yield from _named(definitions[count:] + definitions[:count])
    if solution.integrals:
        yield say("in terms of the nested integrals")
        yield from (equation(d.name, d.written(XI)) for d in solution.integrals)


def _named(definitions: Definitions) -> Iterator[Block]:
    return (equation(name, value) for name, value in definitions)


def _root_parts(solution: PolynomialSolution) -> Definitions:
    assert solution.unit_formula is not None
    parts = solution.unit_formula.definitions
    return parts if isinstance(solution.method, Bounds) else parts[::-1]


def _top(solution: PolynomialSolution) -> Iterator[Block]:
    formula = solution.formula
    assert formula is not None
    if formula.upper is None:
        short = len(solution.c) == 1 and solution.is_closed and size(solution.written_c[0]) < 150
        yield equation(
            CRITICAL, formula.load, *([sp.factor_terms(solution.load())] if short else [])
        )
    else:
        yield equation(LOWER, CRITICAL, UPPER, relation="<=")
        yield equation(LOWER, formula.load)
        yield equation(UPPER, formula.upper)


def _load(solution: PolynomialSolution) -> Iterator[Block]:
    if solution.formula is None:
        yield say(
            "The critical load is the smallest positive root. At degree {} there is no formula "
            "in radicals, so the roots are isolated numerically.",
            len(solution.c),
        )
        return
    yield from _top(solution)
    if parts := _root_parts(solution):
        yield say("where")
        yield from _named(parts)
    if solution.formula.upper is None and len(solution.c) % 2 == 0:
        yield say("Where this is not real and positive, the polynomial has no positive root.")


def _conditions(solution: PolynomialSolution) -> Iterator[Block]:
    valid = solution.valid_range()
    conditions = [say("{}", condition) for condition in valid.conditions]
    if any(along.strict and along.law.free_symbols - {X} for along in valid.sampled):
        conditions.append(say("the stiffness is positive"))
    if isinstance(solution.method, Bounds) and solution.problem.laws.get("axial", P).has(X):
        conditions.append(say("no part of the member is in tension"))
    if conditions:
        yield say("This holds where {}.", listed(conditions))


def _substitution(result: Result) -> Iterator[Block]:
    """The first row's numbers put into the formula, for a reader with a pencil."""
    solution, point, row = result.solution, result.points[0], result.rows[0]
    if not isinstance(solution, PolynomialSolution) or row.load is None:
        return
    if numbers := solution.numbers(point.case.values):
        values = [sp.Eq(sp.Symbol(name), sp.Float(v, 7)) for name, v in row.at.items()]
        yield say("At {}, the named parts are", listed(values)) if values else say("In numbers,")
        yield from (equation(name, sp.Float(value, 7)) for name, value in numbers)
        yield equation(LOWER if row.lower else CRITICAL, sp.Float(row.load, 7))


def sentence(warning: str) -> Text:
    named = warning.startswith(("e was", "L was", "l was", "ell was"))
    return Text((f"{warning[0] if named else warning[0].upper()}{warning[1:]}.",))
