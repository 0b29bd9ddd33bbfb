"""For each type of solution, the part of the module that defines `_loads`.

That function takes a flat array for each parameter. It returns a list with the array of results,
or with those of the lower and the upper bound.
"""

from collections.abc import Mapping
from functools import singledispatch
from typing import Any

import sympy as sp

from symbuckle.algebra.sampled import REST
from symbuckle.codegen.python.exact import exact_body
from symbuckle.codegen.python.polynomial import checks, in_regimes, polynomial_body
from symbuckle.codegen.python.printer import NumPyCode
from symbuckle.errors import SymbuckleError
from symbuckle.methods.bessel import FitSolution
from symbuckle.methods.design.solution import ROUNDING, DesignSolution
from symbuckle.methods.numeric.method import Entries, Equations, NumericSolution
from symbuckle.methods.solution import Solution
from symbuckle.parsing.names import name_of
from symbuckle.problems.unit_form import on_unit_length
from symbuckle.templating import fill


@singledispatch
def body(solution: Solution, shared: Mapping[str, Any]) -> str:
    """`shared` holds the module's `arguments`, `functions` and `signature` for templates."""
    raise SymbuckleError("this method's result cannot be exported; use the method numeric")


body.register(polynomial_body)
body.register(exact_body)


@body.register
def _numeric(solution: NumericSolution, shared: Mapping[str, Any]) -> str:
    return in_regimes("numeric.py.j2", list(map(_numeric_values, solution.regimes)), shared)


def _numeric_values(equations: Equations) -> dict[str, object]:
    root = sp.Dummy()
    code, form = NumPyCode({REST: "_rest", root: "_root"}), equations.form

    def written(expression: sp.Expr) -> str:
        return code.code(expression)

    def lines(entries: Entries) -> list[str]:
        return [f"{code.statement(f'{place}: ', entry)}," for place, entry in entries.items()]

    reach = equations.problem.negative_reach(form)
    return {
        "pieces": [
            (written(piece.start), written(piece.end), lines(matrix))
            for piece, matrix in zip(form.pieces, equations.along, strict=True)
        ],
        "conditions": lines(equations.conditions),
        "amounts": equations.amounts,
        "states": equations.states,
        "marks": any(equations.marks) and [", ".join(map(written, own)) for own in equations.marks],
        "floor": equations.floor,
        "has_ceiling": equations.system.has_ceiling,
        "checks": list(checks(equations.valid, "_valid")),
        "reach": reach is not None and ("np.inf" if reach is sp.oo else written(reach)),
        "load": written(form.scale * root ** sp.Rational(1, form.power)),
    }


@body.register
def _bessel(solution: FitSolution, shared: Mapping[str, Any]) -> str:
    laws, length, code = solution.problem.laws, solution.problem.span, NumPyCode()
    return fill(
        "bessel.py.j2",
        **shared,
        stiffness=code.statement("return ", on_unit_length(laws["stiffness"], length)),
        characteristic=code.code(solution.characteristic),
        exponent=None if solution.method.exponent is None else float(solution.method.exponent),
        factor=code.code(laws["axial"] * length**2),
        length=code.code(length),
    )


@body.register
def _design(solution: DesignSolution, shared: Mapping[str, Any]) -> str:
    code = NumPyCode()
    return fill(
        "design.py.j2",
        **shared,
        ranges=[
            (code.code(symbol), name_of(symbol), repr(low), repr(high))
            for symbol, (low, high) in solution.over.items()
        ],
        fixed=[(code.code(s), name_of(s), repr(float(v))) for s, v in solution.fixed.items()],
        rounding=ROUNDING,
        formula=code.statement("_load = ", solution.formula),
    )
