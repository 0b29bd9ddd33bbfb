"""A standalone NumPy module that computes the load."""

import re
import textwrap
from collections.abc import Iterator

import sympy as sp

from symbuckle.algebra.nested import NamedIntegral
from symbuckle.derivation.integrals import PANELS, two_sided
from symbuckle.derivation.polynomial_solution import PolynomialSolution
from symbuckle.derivation.result import Result
from symbuckle.derivation.solution import FitSolution
from symbuckle.document import Section, listed, say
from symbuckle.formulas.formula import Definitions
from symbuckle.problems.member import on_unit_length
from symbuckle.problems.valid_range import preload_reach
from symbuckle.rendering import python_support, report, terminal
from symbuckle.rendering.printing import size
from symbuckle.rendering.python_math import NumPyCode, flat, legal_name
from symbuckle.rendering.templating import fill
from symbuckle.symbols import Names, X

# A longer closed form is slower than the quadrature, and cancels at most values anyway.
_LONGEST_CLOSED_FORM = 20_000


def module(result: Result) -> str:
    solution = result.solution
    arguments = [legal_name(symbol.name) for symbol in result.parameters]
    functions = [legal_name(function.name) for function in result.problem.undefined]
    shared = {"arguments": arguments, "functions": functions, "signature": _signature}
    if isinstance(solution, FitSolution):
        body = fill("bessel.py.j2", **shared, **_fit(solution))
    else:
        assert isinstance(solution, PolynomialSolution)
        body = fill("polynomial.py.j2", **shared, **_polynomial(solution))
    bounded = "def _bounds(" in body
    public = fill("public.py.j2", **shared, bounded=bounded)
    code = f"{public}\n\n{body}"
    routines = python_support.routines_for(code)
    return fill(
        "module.py.j2",
        description=_description(result),
        # The user's names are kept, also where they look like digits.
        ambiguous=bool({"l", "I", "O"} & set(arguments)),
        imports=python_support.imports_for(f"{code}\n{routines}"),
        exported=["critical_load", "critical_load_bounds"][: 1 + bounded],
        code=code,
        routines=routines,
    )


def _signature(name: str, parameters: list[str], returns: str) -> str:
    line = f"def {name}({', '.join(parameters)}) -> {returns}:"
    if len(line) <= 88:
        return line
    return "".join([f"def {name}(\n", *(f"    {p},\n" for p in parameters), f") -> {returns}:"])


def _description(result: Result) -> str:
    solution = result.solution
    conditions = [say("a positive, strictly monotonic stiffness")]
    if isinstance(solution, PolynomialSolution):
        conditions = [say("{}", condition) for condition in solution.valid_range().conditions]
        conditions.append(say("a stiffness that is positive inside the member"))
    sections = [
        Section("Problem", tuple(report.problem_blocks(result.problem))),
        Section("Method", (report.method_text(result.method),)),
        Section(
            "Valid range",
            (
                say("It needs {}.", listed(conditions)),
                say(
                    "Elsewhere, and where there is no real root, the result is NaN. Give the "
                    "arguments in consistent units; the load is in the same."
                ),
            ),
        ),
    ]
    text = f"{report.title(result)}.\n\n{terminal.render(sections, 88)}"
    return re.sub(r'[\\"]', "", text)


def _fit(solution: FitSolution) -> dict[str, object]:
    problem, code = solution.problem, NumPyCode()
    exponent = solution.method.exponent
    return {
        "stiffness": code.statement("return ", on_unit_length(problem.stiffness, problem.length)),
        "characteristic": flat(code.code(solution.characteristic)),
        "exponent": None if exponent is None else float(exponent),
        "factor": flat(code.code(problem.laws["axial"] * problem.length**2)),
        "length": flat(code.code(problem.length)),
    }


def _polynomial(solution: PolynomialSolution) -> dict[str, object]:
    code, names, member = NumPyCode(), solution.characteristic.names, solution.member
    formula, valid = solution.unit_formula, solution.valid_range()
    closed = solution.coefficient_definitions if solution.is_closed else ()
    if sum(size(value) for _, value in closed) > _LONGEST_CLOSED_FORM:
        closed = ()
    local = {name: names(name) for name in ("valid", "grid", "roots", "root", "reach")}
    checks = [code.statement(f"{local['valid']} &= ", condition) for condition in valid.conditions]
    for along in valid.sampled:
        piece, relation = along.piece, ">" if along.strict else ">="
        around = (
            "least_along(lambda x: (",
            f"), {flat(code.code(piece.start))}, {flat(code.code(piece.end))})",
        )
        checks.append(
            code.statement(f"{local['valid']} &= ", along.law, around=around) + f" {relation} 0"
        )
    reach = preload_reach(member)
    tops = () if formula is None else (formula.load, formula.upper, formula.simple_upper)
    load = local["root"] if member.power == 1 else sp.sqrt(local["root"])
    return {
        **local,
        "c": [symbol.name for symbol in solution.c],
        "closed": _assignments(closed, NumPyCode(tracked=True)),
        "formula": formula and _assignments(formula.definitions, code),
        "top": tops
        and code.statement(
            "return ",
            *(top for top in tops if top is not None),
            around=("safe_bounds(", ")") if tops[1] else ("", ""),
        ),
        "bounded": bool(tops and tops[1]),
        "checks": checks,
        "reach_line": reach is not None and code.statement(f"{local['reach']} = ", reach),
        "quadrature": list(_quadrature(solution, names, local["grid"])),
        "panels": 1 if solution.is_closed else PANELS,
        "load": flat(code.code(member.scale * load)),
        "wrapped": lambda text: textwrap.fill(
            text, 88, initial_indent="    ", subsequent_indent="        "
        ),
    }


def _assignments(definitions: Definitions, code: NumPyCode) -> list[str]:
    return [code.statement(f"{name} = ", value) for name, value in definitions]


def _quadrature(solution: PolynomialSolution, names: Names, grid: sp.Symbol) -> Iterator[str]:
    nested, rest = solution.characteristic.nested, names("rest")
    integrals = [d for d in nested.definitions if isinstance(d, NamedIntegral)]
    c = [*nested.c, *[sp.S.Zero] * len(solution.c)][: len(solution.c)]
    used = sp.Tuple(
        *c,
        *(
            part
            for d in nested.definitions
            for part in vars(d).values()
            if isinstance(part, sp.Expr) and part != d.name
        ),
    )
    present = used.atoms(sp.core.function.AppliedUndef)
    spelt = {d.name: d.name.name for d in integrals} | {
        d.final: f"{d.name.name}_end" for d in integrals
    }
    code = NumPyCode(spelt)
    on_grid = {X: sp.Symbol(f"{grid}.x"), rest: sp.Symbol(f"{grid}.rest")}
    defined: dict[sp.Symbol, object] = {}
    for definition in nested.definitions:
        if not isinstance(definition, NamedIntegral):
            yield code.statement(f"{definition.name} = ", definition.value)
            continue
        piece, integrand = definition.piece, two_sided(definition.integrand, rest)
        length = piece.end - piece.start
        bare = integrand.xreplace(dict.fromkeys(spelt, sp.Dummy()))
        for symbol, offset in ((X, piece.start), (rest, 1 - piece.end)):
            if bare.has(symbol) and defined.get(symbol) is not piece:
                defined[symbol] = piece
                yield code.statement(f"{symbol} = ", offset + length * on_grid[symbol])
        targets = ", ".join(
            spelt[n] if n in present else "_" for n in (definition.name, definition.final)
        )
        extras = [length, definition.initial][: 2 if definition.initial else length != 1]
        yield code.statement(f"{targets} = ", integrand, *extras, around=(f"{grid}.integral(", ")"))
    yield code.statement("return ", *c, around=("[", "]"))
