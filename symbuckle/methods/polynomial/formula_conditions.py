"""The conditions that go with a polynomial solution's formula, wherever it is written."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.laws.conditions import reduced
from symbuckle.laws.excluded_values import excluded_values
from symbuckle.laws.pieces import Sample, holds
from symbuckle.methods.polynomial.characteristic import Characteristic
from symbuckle.problems.valid_range import ValidRange
from symbuckle.report.document import Text, listed, say

if TYPE_CHECKING:
    from symbuckle.methods.polynomial.solution import PolynomialSolution

_MOST_SPECIAL_CASES = 2


def stated(solution: "PolynomialSolution") -> tuple[sp.Basic, ...]:
    """Orderings, signs, and the values at which the formula as written is 0/0."""
    conditions = solution.valid_range().conditions
    if solution.is_closed:
        conditions += tuple(excluded_values(solution.singular_definitions, conditions))
    return reduced(conditions)


def in_words(solution: "PolynomialSolution", valid: ValidRange) -> list[Text]:
    """What no short formula tells, as a law has to keep its sign along the whole member."""
    titles = {name: law.title for name, law in solution.problem.law_inputs.items()}
    signs = dict.fromkeys((along.name, along.strict) for along in valid.sampled)
    return [
        say("the {} is {}", titles[name], "positive" if strict else "nowhere negative")
        for name, strict in signs
    ]


def sentence(solution: "PolynomialSolution") -> Iterator[Text]:
    conditions = stated(solution)
    if sp.false in conditions:
        yield say("No values of the parameters give a member for which this holds.")
        return
    parts = [*(say("{}", c) for c in conditions), *in_words(solution, solution.valid_range())]
    if parts:
        yield say("This holds where {}.", listed(parts))


def special_cases(
    solution: "PolynomialSolution", samples: Sequence[Sample]
) -> Iterator[tuple[Text, "PolynomialSolution"]]:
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
        yield listed([sp.Eq(*pair, evaluate=False) for pair in fixed]), type(solution)(special)


def _fixed(conditions: Sequence[sp.Basic], values: Sample) -> dict[sp.Symbol, sp.Expr]:
    """The parameters that break the conditions, with what to put for them."""
    broken = [condition for condition in conditions if not holds([condition], values)]
    if len(broken) == 1 and isinstance(broken[0], sp.Ne) and broken[0].lhs.is_Symbol:
        return {broken[0].lhs: broken[0].rhs}
    symbols = sp.ordered(sp.Tuple(*broken).free_symbols)
    return {symbol: values[symbol] for symbol in symbols if symbol in values}
