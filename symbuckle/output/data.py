"""The result as JSON."""

import math
from typing import Any

from symbuckle.derivation.result import Result
from symbuckle.derivation.rows import Row
from symbuckle.engine.polynomial_solution import PolynomialSolution
from symbuckle.model.problem import name_of
from symbuckle.output import report, terminal
from symbuckle.printing.plain import SympySyntax


def as_data(result: Result, steps: bool) -> dict[str, Any]:
    show, problem, solution = SympySyntax().doprint, result.problem, result.solution
    load_unit = result.sweep.load_unit
    data: dict[str, Any] = {
        "problem": {
            "member": problem.kind,
            "supports": problem.supports,
            **{name: show(law) for name, law in problem.laws.items()},
            "length": show(problem.length),
            "springs": [
                f"{s.kind}@{show(s.position)}={show(s.stiffness)}" for s in problem.springs
            ],
        },
        "method": result.method.name,
        "order": getattr(result.method, "order", None),
        "parameters": [name_of(symbol) for symbol in result.parameters],
        "coefficients": None,
        "formula": None,
        "integrals": [],
        "units": dict(result.sweep.units),
        "load_unit": load_unit.text if load_unit else None,
        "rows": [_row(row) for row in result.rows],
        "warnings": list(result.warnings),
    }
    if isinstance(solution, PolynomialSolution):
        data |= _polynomial(solution)
    if steps:
        data["steps"] = terminal.render(report.report(result, steps=True))
    return data


def _polynomial(solution: PolynomialSolution) -> dict[str, Any]:
    show, formula = SympySyntax().doprint, solution.formula
    data: dict[str, Any] = {"coefficients": [show(c) for c in solution.coefficients()]}
    if formula is not None and solution.unit_formula is not None:
        definitions = formula.definitions
        if solution.integrals:
            definitions = (
                *zip(solution.c, solution.written_c, strict=True),
                *solution.unit_formula.definitions,
            )
        data["formula"] = {
            "definitions": [[show(name), show(value)] for name, value in definitions],
            "load": show(formula.load),
        }
        if formula.upper is not None:
            data["formula"] |= {"lower": show(formula.load), "upper": show(formula.upper)}
    variable = solution.characteristic.names("xi")
    data["integrals"] = [[show(d.name), show(d.written(variable))] for d in solution.integrals]
    return data


def _row(row: Row) -> dict[str, Any]:
    return {
        "at": dict(row.at),
        "load": row.load,
        "loads": list(row.loads),
        "reference": row.reference,
        "references": list(row.references),
        "lower": row.lower,
        "upper": row.upper,
        "error": row.error,
        "effective_length_factor": row.effective_length_factor,
        **{key: value if math.isfinite(value) else None for key, value in row.details.items()},
    }
