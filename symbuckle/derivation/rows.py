"""A method's numbers beside the reference's."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import TypeVar

import numpy as np

from symbuckle.engine.method import Method
from symbuckle.engine.solution import Estimate
from symbuckle.errors import SymbuckleError
from symbuckle.model.at_values import Instance
from symbuckle.model.problem import Problem
from symbuckle.model.sweep import Case
from symbuckle.model.validity import check_instance, stations
from symbuckle.reference.solver import Reference, reference

Result = TypeVar("Result")


@dataclass(frozen=True)
class Row:
    """The loads at one set of values. `lower` and `upper` are None except for `Bounds`."""

    at: Mapping[str, float]
    loads: tuple[float, ...]
    references: tuple[float, ...]
    lower: float | None
    upper: float | None
    effective_length_factor: float | None
    details: Mapping[str, float]

    @property
    def load(self) -> float | None:
        """The critical load, or None where there is no real positive root."""
        return self.loads[0] if self.loads else None

    @property
    def reference(self) -> float | None:
        return self.references[0] if self.references else None

    @property
    def error(self) -> float | None:
        """The load's relative difference from the reference."""
        return self.load / self.reference - 1 if self.load and self.reference else None


class Point:
    """A valid problem at one set of values."""

    def __init__(self, problem: Problem, case: Case, modes: int) -> None:
        self.case, self.modes = case, modes
        self.instance = Instance(problem, case.values)
        if problem.parameters:
            self._guarded(check_instance, self.instance)

    @cached_property
    def reference(self) -> Reference:
        return self._guarded(reference, self.instance, self.modes)

    @property
    def references(self) -> tuple[float, ...]:
        """A reference that has not settled to three digits would mislead."""
        return self.reference.loads if self.reference.change < 1e-3 else ()

    @property
    def prefix(self) -> str:
        return f"at {self.case}, " if self.case.shown else ""

    def check(self, method: Method) -> None:
        self._guarded(method.check, self.instance)

    def row(self, estimate: Estimate, unit: float) -> Row:
        bounded = estimate.upper is not None
        return Row(
            self.case.shown,
            tuple(load / unit for load in estimate.loads),
            tuple(load / unit for load in self.references),
            estimate.loads[0] / unit if bounded else None,
            None if estimate.upper is None else estimate.upper / unit,
            self._length_factor(estimate.loads[0]) if estimate.loads else None,
            MappingProxyType(dict(estimate.details)),
        )

    def _length_factor(self, load: float) -> float | None:
        """K in N = pi**2 EI/(K L)**2, for the greatest force and the greatest stiffness."""
        instance = self.instance
        if instance.problem.kind != "column":
            return None
        x = np.concatenate([stations(instance), [0.0, 1.0]])
        force = np.nanmax(load * instance.law("axial", x) + instance.law("preload", x))
        if not force > 0:
            return None
        return (
            math.pi * math.sqrt(np.nanmax(instance.law("stiffness", x)) / force) / instance.length
        )

    def _guarded(self, function: Callable[..., Result], *arguments: object) -> Result:
        try:
            return function(*arguments)
        except SymbuckleError as error:
            raise type(error)(f"{self.prefix}{error}") from None
