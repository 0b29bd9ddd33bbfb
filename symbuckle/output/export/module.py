"""A standalone NumPy module that computes the load."""

import re
from collections.abc import Mapping, Sequence

from symbuckle.derivation.result import Result
from symbuckle.document import Section, listed, say
from symbuckle.engine.polynomial_export import template_values
from symbuckle.engine.polynomial_solution import PolynomialSolution
from symbuckle.engine.solution import FitSolution
from symbuckle.methods import Bounds
from symbuckle.model.unit_form import on_unit_length
from symbuckle.output import report, terminal
from symbuckle.output.export import routines as python_support
from symbuckle.printing.numpy_code import NumPyCode, flat, legal_name
from symbuckle.printing.templating import fill


def module(result: Result) -> str:
    solution = result.solution
    arguments = [legal_name(symbol.name) for symbol in result.parameters]
    functions = [legal_name(function.name) for function in result.problem.undefined]
    bounded = isinstance(result.method, Bounds)
    shared = {
        "arguments": arguments,
        "functions": functions,
        "signature": _signature,
        "bounded": bounded,
    }
    regimes: list[PolynomialSolution] = []
    if isinstance(solution, FitSolution):
        body = fill("bessel.py.j2", **shared, **_fit(solution))
    else:
        assert isinstance(solution, PolynomialSolution)
        regimes = [solution] if functions else solution.regimes()
        body = _regimes(regimes, shared)
    public = fill("public.py.j2", **shared)
    code = f"{public}\n\n{body}"
    routines = python_support.routines_for(code)
    return fill(
        "module.py.j2",
        description=_description(result, regimes),
        # The user's names are kept, also where they look like digits.
        ambiguous=bool({"l", "I", "O"} & set(arguments)),
        imports=python_support.imports_for(f"{code}\n{routines}"),
        exported=["critical_load", "critical_load_bounds"] if bounded else ["critical_load"],
        code=code,
        routines=routines,
    )


def _regimes(regimes: Sequence[PolynomialSolution], shared: Mapping[str, object]) -> str:
    """Symbolic steps have a formula for each order in which they may lie."""
    suffixes = [f"_{number}" for number in range(1, len(regimes) + 1)] if regimes[1:] else [""]
    parts = [
        fill("polynomial.py.j2", **shared, **template_values(regime), suffix=suffix)
        for regime, suffix in zip(regimes, suffixes, strict=True)
    ]
    if regimes[1:]:
        parts.append(fill("regimes.py.j2", suffixes=suffixes))
    return "\n\n".join(parts)


def _signature(name: str, parameters: list[str], returns: str) -> str:
    line = f"def {name}({', '.join(parameters)}) -> {returns}:"
    if len(line) <= 88:
        return line
    return "".join([f"def {name}(\n", *(f"    {p},\n" for p in parameters), f") -> {returns}:"])


def _description(result: Result, regimes: Sequence[PolynomialSolution]) -> str:
    ranges = [regime.valid_range().conditions for regime in regimes]
    needs = [say("The stiffness must be positive inside the member.")]
    if not regimes:
        needs = [say("The stiffness must be positive and strictly monotonic.")]
    for number, conditions in enumerate(ranges):
        if conditions:
            needs.append(say("{}: {}.", "Or else" if number else "Also", listed(list(conditions))))
    sections = [
        Section("Problem", tuple(report.problem_blocks(result.problem))),
        Section("Method", (report.method_text(result.method),)),
        Section(
            "Valid range",
            (
                *needs,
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
