"""What a method makes of a problem, before any comparison."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import sympy as sp

from symbuckle.engine.method import Method
from symbuckle.methods.bessel import Bessel
from symbuckle.model.at_values import Instance
from symbuckle.model.pieces import Sample
from symbuckle.model.problem import Problem


@dataclass(frozen=True)
class Estimate:
    """A method's numbers at one set of values, in newtons and metres where there are units."""

    loads: tuple[float, ...] = ()
    upper: float | None = None
    complex_root: complex | None = None
    details: Mapping[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def beside(self, other: "Estimate") -> "Estimate":
        """Owns up to the rounding error that a second evaluation shows, and widens bounds by it."""
        pairs = zip(self.loads, other.loads, strict=False)
        noise = max((abs(first / second - 1) for first, second in pairs), default=0)
        if noise < 1e-10:
            return self
        warning = f"rounding leaves the load good to about {noise:.0e} only"
        widened = replace(self, warnings=self.warnings + (warning,) * (noise > 1e-9))
        if self.upper is None:
            return widened
        margin = 1 + 30 * noise
        return replace(widened, loads=(self.loads[0] / margin,), upper=self.upper * margin)


class Solution(ABC):
    problem: Problem
    method: Method

    @abstractmethod
    def estimate(self, values: Sample, instance: Instance, modes: int) -> Estimate: ...

    @abstractmethod
    def load(self) -> sp.Expr | None: ...


class FitSolution(Solution):
    method: Bessel

    def __init__(self, problem: Problem, method: Bessel) -> None:
        self.problem, self.method = problem, method
        self.characteristic = method.characteristic(problem)

    def estimate(self, values: Sample, instance: Instance, modes: int) -> Estimate:
        fit = self.method.fit(instance, modes)
        if not fit.loads:
            return Estimate(warnings=("the fitted power law has no load; use the method gvim",))
        details = {"exponent": fit.exponent, "taper": fit.taper, "fit_error": fit.error}
        return Estimate(fit.loads, details=details)

    def load(self) -> sp.Expr | None:
        if self.problem.parameters:
            return None
        loads = self.estimate({}, Instance(self.problem, {}), 1).loads
        return sp.Float(loads[0]) if loads else sp.nan
