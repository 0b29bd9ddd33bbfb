"""What is said of each kind of problem. A kind without a file here gets the plain `Description`."""

from importlib import import_module
from importlib.util import find_spec

from symbuckle.problems.problem import Problem
from symbuckle.report.problems.description import Description


def description_of(problem: Problem) -> Description:
    """The kind "column" is described by `ColumnDescription` in column.py."""
    module = f"{__name__}.{problem.kind.replace('-', '_')}"
    if find_spec(module) is None:
        return Description(problem)
    name = problem.kind.title().replace("-", "")
    return getattr(import_module(module), f"{name}Description")(problem)
