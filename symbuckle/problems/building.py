"""Builds a problem from the fields that the command line and the problem files share."""

from collections.abc import Mapping, Sequence
from typing import Any

from symbuckle.errors import SymbuckleError
from symbuckle.problems.inputs.fields import has_length_unit
from symbuckle.problems.kinds import kind_named
from symbuckle.problems.problem import Problem
from symbuckle.problems.sweep import Given, repeats_length


def build_problem(kind: str, inputs: Mapping[str, Any], at: Sequence[Given]) -> Problem:
    """Inputs that are None take their defaults. A value such as "L=3 m" names the length."""
    build: Any = kind_named(kind)
    first, *_ = build.inputs()
    given = {name: value for name, value in inputs.items() if value is not None or name == first}
    problem = build(**given)
    if "length" in given:
        named = [(name, group[name]) for group in at for name in ("L", "l") if name in group]
        if problem.span.is_number and not all(repeats_length(problem, *each) for each in named):
            raise SymbuckleError("L is the length, which is given twice; give it once, or rename L")
    elif "length" in build.inputs() and problem.span == 1:
        has_unit = any(has_length_unit(group.get("L")) for group in at)
        return build(**given, length="L") if has_unit else problem
    return problem
