"""What is said of each kind of problem. A kind without a file here gets the plain `Description`."""

from importlib import import_module
from importlib.util import find_spec

from symbuckle.problems import kinds
from symbuckle.problems.problem import Problem
from symbuckle.report.problems.description import Description


def description_of(problem: Problem) -> Description:
    """The class `Column` of column.py is described by `ColumnDescription` in column.py here."""
    for kind in type(problem).__mro__:
        package, _, name = kind.__module__.rpartition(".")
        if package == kinds.__name__ and find_spec(module := f"{__name__}.{name}"):
            return getattr(import_module(module), f"{kind.__name__}Description")(problem)
    return Description(problem)
