"""The conditions that go with a polynomial solution's formula, wherever it is written."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.laws.conditions import reduced
from symbuckle.laws.excluded_values import excluded_values
from symbuckle.laws.pieces import Sample, holds
from symbuckle.methods.polynomial.characteristic import Characteristic
from symbuckle.methods.polynomial.formulas import Effort
from symbuckle.methods.polynomial.solution import PolynomialSolution

_MOST_SPECIAL_CASES = 2


def stated(solution: PolynomialSolution) -> tuple[sp.Basic, ...]:
    """Orderings, signs, and the values at which the formula as written is 0/0."""
    conditions = solution.valid_range().conditions
    if solution.is_closed:
        conditions += tuple(excluded_values(solution.singular_definitions, conditions))
    elif solution.effort is Effort.FULL:
        leading = tuple(zip(solution.c, solution.characteristic.leading, strict=False))
        conditions += tuple(excluded_values(leading, conditions))
    return reduced(conditions)


def special_cases(
    solution: PolynomialSolution, samples: Sequence[Sample]
) -> Iterator[tuple[Sample, PolynomialSolution]]:
    """For excluded values among the samples: what they are, and the solution that holds there."""
    conditions = stated(solution) if solution.is_closed and samples else ()
    found: dict[tuple[tuple[sp.Symbol, sp.Expr], ...], Sample] = {}
    for values in samples:
        if solution.holds_at(values):
            found.setdefault(tuple(_fixed(conditions, values).items()), values)
    # A number in the table does for a case without parameters, if the formula serves other rows.
    wanted = [
        fixed
        for fixed in found
        if fixed and (() not in found or solution.form.free_symbols - dict(fixed).keys())
    ]
    for fixed in wanted[:_MOST_SPECIAL_CASES]:
        try:
            problem = solution.problem.substituted(dict(fixed))
            special = Characteristic(
                problem, solution.method.substituted(dict(fixed)), found[fixed]
            )
        except SymbuckleError:
            continue
        yield dict(fixed), type(solution)(special)


def _fixed(conditions: Sequence[sp.Basic], values: Sample) -> dict[sp.Symbol, sp.Expr]:
    """The parameters that break the conditions, with what to put for them."""
    # A condition on a named part, such as d_0, is not one that values of the parameters settle.
    known = [condition for condition in conditions if condition.free_symbols <= values.keys()]
    broken = [condition for condition in known if not holds([condition], values)]
    if len(broken) == 1 and isinstance(broken[0], sp.Ne) and broken[0].lhs.is_Symbol:
        return {broken[0].lhs: broken[0].rhs}
    symbols = sp.ordered(sp.Tuple(*broken).free_symbols)
    return {symbol: values[symbol] for symbol in symbols if symbol in values}
