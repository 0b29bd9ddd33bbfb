"""Reads the ranges over which a design formula is to hold."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError, quoted
from symbuckle.frozen import Frozen
from symbuckle.parsing.expressions import Written
from symbuckle.parsing.names import key_name, parameter_named
from symbuckle.parsing.units import as_text
from symbuckle.parsing.values import read_assignments, read_values

MOST_RANGES = 3
# As "0:0.8" or (0, 0.8), by name; or as "a=0:0.8".
Ends: TypeAlias = str | Sequence[Written] | np.ndarray
GivenRanges: TypeAlias = Mapping[str, Ends] | Mapping[sp.Symbol, Ends] | str | Sequence[str]


class Ranges(Frozen[str, tuple[float, float]]):
    """The two ends for each name, in newtons and metres where they were given with units."""

    def __init__(self, given: GivenRanges) -> None:
        ends = {}
        # The same ends in the form that `at` takes, with their units.
        self.as_values: dict[str, list[Written]] = {}
        self.has_units = False
        for key, value in _pairs(given):
            name = key_name(key)
            if name in ends:
                raise SymbuckleError(f"{name} has two ranges; give it one")
            self.as_values[name] = _two_ends(name, value)
            read = read_values(name, self.as_values[name])
            low, high = map(float, read.in_base_units)
            if not (low < high and math.isfinite(high - low)):
                raise SymbuckleError(
                    f"the range of {name} is empty; give its lower end first, as in {name}=0:0.8"
                )
            ends[name] = low, high
            self.has_units |= read.unit is not None and read.unit.dimension != 1
        if len(ends) > MOST_RANGES:
            raise SymbuckleError(
                f"a design formula takes at most {MOST_RANGES} ranges; "
                "give the other parameters one value each"
            )
        super().__init__(ends)

    def by_symbol(self, parameters: Sequence[sp.Symbol]) -> dict[sp.Symbol, tuple[float, float]]:
        return {parameter_named(name, parameters): ends for name, ends in self.items()}

    def __str__(self) -> str:
        return ", ".join(f"{name} = {low:.12g}:{high:.12g}" for name, (low, high) in self.items())


def _pairs(given: GivenRanges) -> Iterable[tuple[str | sp.Symbol, Ends]]:
    if isinstance(given, Mapping):
        return given.items()
    texts = [given] if isinstance(given, str) else given
    if not isinstance(texts, list | tuple) or not all(isinstance(t, str) for t in texts):
        raise SymbuckleError("`over` maps names to ranges; write it as in over={'a': (0, 0.8)}")
    for text in texts:
        if "=" not in text:
            raise SymbuckleError(f"{quoted(text)} is no range; write NAME=LOW:HIGH, as in a=0:0.8")
    return read_assignments(texts).items()


def _two_ends(name: str, given: Ends) -> list[Written]:
    ends: list[Written] = []
    if isinstance(given, str) and "," not in given and ";" not in given:
        ends += given.split(".." if ".." in given else ":")
    elif isinstance(given, list | tuple) or getattr(given, "shape", None) == (2,):
        ends += list(given)
    if len(ends) != 2 or any(isinstance(e, str) and (not e.strip() or ":" in e) for e in ends):
        raise SymbuckleError(f"the range of {name} needs two ends; write it as in {name}=0:0.8")
    return [as_text(end) or end for end in ends]
