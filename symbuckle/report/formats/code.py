"""One function in C, MATLAB, JavaScript or Fortran, under a comment that describes it."""

import warnings
from collections.abc import Iterator

import numpy as np
import sympy as sp

from symbuckle.codegen.closed_form import between, closed_form
from symbuckle.codegen.extent import Span, extent_of
from symbuckle.codegen.fitted import Fitted
from symbuckle.codegen.languages import language_named
from symbuckle.codegen.program import Branch, Function, Guard, Program, Return, Statement, Table
from symbuckle.codegen.python.function import ExportedFunction
from symbuckle.derivation.result import Result
from symbuckle.errors import SymbuckleError
from symbuckle.methods.bounds import BoundsSolution
from symbuckle.methods.design.ranges import Ranges
from symbuckle.methods.design.solution import DesignSolution
from symbuckle.report import accuracy, lettering, outline
from symbuckle.report.document import Section, Text, listed, say
from symbuckle.report.formats import python, terminal
from symbuckle.report.methods.accounts import account_of
from symbuckle.report.methods.design import range_text

_WIDTH = 92


def source(
    result: Result, language: str, stem: str = "critical_load", over: Ranges | None = None
) -> str:
    """`stem` is the file's name without its ending. `over` gives ranges in place of the rows'."""
    writer = language_named(language)()
    return writer.source(*program(result, writer.function_name(stem), over))


def program(result: Result, name: str, over: Ranges | None = None) -> tuple[Program, str]:
    """The program, and its description."""
    if result.problem.undefined:
        raise SymbuckleError(
            f"{result.problem.undefined[0]} is undefined, and code needs its law; write that "
            "instead, or use --python, whose function takes the law as an argument"
        )
    parameters = result.parameters
    ranges = over.by_symbol(parameters) if over else {}
    exported = ExportedFunction(
        python.module(result, with_shape=False), "critical_load", result.problem, parameters
    )
    origin = result.problem.unknown.origin

    def true(*values: np.ndarray) -> np.ndarray:
        return exported(*values) - float(origin)

    tables: tuple[Table, ...] = ()
    # The module is tried at awkward values too, of which it would warn.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        if body := closed_form(result.solution, parameters, true):
            guards = [sp.And(*between(symbol, *ends)) for symbol, ends in ranges.items()]
            body, extent = (*map(Guard, guards), *body), list(_formula_extent(result))
            extent += [say("It is limited to {}.", range_text(ranges, {}))] if ranges else []
        else:
            found = extent_of(result, true, ranges)
            body, tables = Fitted(result.problem, found, true).code()
            extent = list(_fitted_extent(found.spans))
    has_units = bool(result.sweep.load_unit or result.problem.presets or (over and over.has_units))
    description = _description(result, [*extent, *accuracy.statement(result)], has_units)
    return Program((Function(name, parameters, _raised(body, origin)),), tables), description


def _raised(body: tuple[Statement, ...], origin: sp.Expr) -> tuple[Statement, ...]:
    """The same statements, with the unknown's origin added to each result."""
    return tuple(
        Branch(each.condition, _raised(each.body, origin))
        if isinstance(each, Branch)
        else Return(origin + each.value)
        if isinstance(each, Return) and origin
        else each
        for each in body
    )


def _formula_extent(result: Result) -> Iterator[Text]:
    validity = account_of(result).validity()
    # A design formula's module warns beyond its range, where this function gives NaN.
    yield from [next(validity)] if isinstance(result.solution, DesignSolution) else validity
    yield say("The function is the method's formula itself.")


def _fitted_extent(spans: list[Span]) -> Iterator[Text]:
    ranges, held = [], []
    for span in spans:
        product, low, high = sp.S(span.group.product), f"{span.low:.14g}", f"{span.high:.14g}"
        if span.is_held:
            held.append(say("{} = {}", product, low))
        else:
            ranges.append(say("{} from {} to {}", product, low, high))
    if ranges:
        yield say("It holds for {}.", listed(ranges))
        yield say(
            "There, Chebyshev series follow the logarithm of the method's result, to a relative "
            "error of 1e-6 or less (checked at sample points). Each row of a table has a term's "
            "coefficients, and then its degrees."
        )
    if held:
        yield say("It is held at {}, as no range was given for that.", listed(held))
    if not spans:
        yield say("The method's result is a number, which any parameters only scale.")


def _description(result: Result, extent: list[Text], has_units: bool) -> str:
    problem = result.problem
    bound = "a lower bound on " * isinstance(result.solution, BoundsSolution)
    units = "Give the arguments in consistent units; the result is in the same."
    if has_units:
        units = (
            "The arguments, the range and the result are in SI units without prefixes: newtons, "
            "metres, pascals, kilograms, seconds and radians."
        )
    sections = [
        Section("Problem", lettering.described(problem)),
        Section("Method", (outline.method_text(result.method),)),
        Section("Units", (say(units),)),
        Section("Valid range", (*extent, say("Outside its range, the function gives NaN."))),
    ]
    text = terminal.render(sections, _WIDTH, plain=True).rstrip()
    gives = f"The function gives {bound}the {problem.unknown.lowest}."
    return f"{problem.title}.\n{gives}\n\n{text}\n\nWritten by symbuckle."
