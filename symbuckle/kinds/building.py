"""Builds a problem from the fields that the command line and the problem files share."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from symbuckle.errors import SymbuckleError
from symbuckle.kinds.beam import Beam
from symbuckle.kinds.column import Column
from symbuckle.model.problem import Problem
from symbuckle.model.sweep import Given
from symbuckle.parsing.units import LENGTH, read_unit
from symbuckle.parsing.values import split_unit

LAWS = {"column": ("axial", "preload", "foundation", "springs"), "beam": ("torsion", "moment")}


def build_problem(
    kind: str,
    stiffness: Any,
    supports: Any,
    length: Any,
    laws: Mapping[str, Any],
    at: Sequence[Given],
) -> tuple[Problem, Sequence[Given]]:
    """The problem and its values. A length with a unit, such as "3 m", becomes a value of L."""
    member = Column if kind == "column" else Beam
    if not _has_length_unit(length):
        problem = member(stiffness, supports, length=length, **laws)
        if length is None and problem.length == 1 and any(_has_length_unit(g.get("L")) for g in at):
            return member(stiffness, supports, length="L", **laws), at
        if length is not None and problem.length.is_number and any({"L", "l"} & set(g) for g in at):
            raise SymbuckleError("L is the length, which is given twice; give it once, or rename L")
        return problem, at
    if "," in length:
        raise SymbuckleError("the length is one number; write its decimals with a point")
    problem = member(stiffness, supports, **laws)
    if problem.length == 1:
        problem = member(stiffness, supports, length="L", **laws)
    if any(str(problem.length) in group for group in at):
        raise SymbuckleError(f"{problem.length} is the length, which is given twice; give it once")
    return problem, [{**group, problem.length: length} for group in at or [{}]]


def _has_length_unit(given: object) -> bool:
    """In "2 h" and "3 L" the letter is a parameter, whatever units have that symbol."""
    unit = split_unit(given)[1]
    with suppress(SymbuckleError):
        return (unit == "m" or len(unit) > 1) and read_unit(unit).dimension == LENGTH
    return False
