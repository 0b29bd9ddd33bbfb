"""Fits a power law to the stiffness, whose column has an exact solution in Bessel functions."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError, UnsuitedError
from symbuckle.laws.pieces import Sample
from symbuckle.methods.method import Method, Option
from symbuckle.methods.solution import Estimate, Solution
from symbuckle.notices import Notice
from symbuckle.numeric.compiled import compiled
from symbuckle.parsing.expressions import Written, read_number
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.problem import Problem

# The entries of the matrix that takes the moment and its slope from x = 0 to x = 1.
A, B, C, D = TRANSFER = sp.symbols("A B C D")
_CHARACTERISTIC = {
    "clamped-free": A,
    "sliding-pinned": A,
    "free-clamped": D,
    "pinned-sliding": D,
    "pinned-pinned": B,
    "clamped-sliding": C,
    "sliding-clamped": C,
    "clamped-pinned": A - B,
    "pinned-clamped": D - B,
    "clamped-clamped": A + D - C - 2,
}


@dataclass(frozen=True)
class Fit:
    """The law f(0) (1 + taper x)**exponent, its greatest relative error, and its loads."""

    loads: tuple[float, ...]
    exponent: float
    taper: float
    error: float
    fall: float  # The logarithm of f(1)/f(0).


@dataclass(frozen=True)
class Bessel(Method):
    """The exact loads of the power law through the stiffness at x = 0, 1/2 and 1.

    With `exponent`, the law has that power and passes through the two ends.
    """

    name = "bessel"
    label = "Bessel fit"
    title = "the Bessel solution of a fitted power law"
    source = "Fabiani"

    exponent: Written | None = Option("a fixed exponent for the fit", "K").field()

    def __post_init__(self) -> None:
        if self.exponent is not None:
            exponent = read_number(self.exponent, "the exponent")
            if not 1e-2 <= abs(exponent) <= 1e6:
                raise SymbuckleError("the exponent's size must lie between 0.01 and 1e6; change it")
            object.__setattr__(self, "exponent", exponent)

    def solve(self, problem: Problem, sample_values: Sample) -> "FitSolution":
        return FitSolution(problem, self, sample_values)

    def characteristic(self, problem: Problem) -> sp.Expr:
        if not problem.is_plain or problem.undefined:
            raise UnsuitedError(
                "bessel takes only a column with a given stiffness, a constant force, and no "
                "springs, hinges, props, shear or foundation; use the method gvim"
            )
        return _CHARACTERISTIC["-".join(problem.ends)]

    def check(self, problem: Problem, at: AtValues) -> None:
        values = at.law("stiffness", x := np.linspace(0, 1, 257), 1 - x)
        steps = np.diff(values) * np.sign(values[-1] - values[0])
        slack = 1e-15 * values.max()
        strict = min(values[0], values[-1]) < values[128] < max(values[0], values[-1])
        if np.ptp(values) > 10 * slack and (not strict or (steps < -slack).any() or _has_step(at)):
            raise UnsuitedError(
                "the stiffness is not strictly monotonic, so no power law fits it; "
                "use the method gvim or bounds"
            )

    def fit(self, problem: Problem, at: AtValues, modes: int) -> Fit:
        from symbuckle.numeric.floats.bessel import bessel_loads

        function = compiled(self.characteristic(problem))
        with np.errstate(all="ignore"):
            loads, fall, taper = bessel_loads(
                lambda x: at.law("stiffness", x, 1 - x),
                None if self.exponent is None else float(self.exponent),
                lambda *entries: function(dict(zip(TRANSFER, entries, strict=True))),
                modes,
            )
            x = np.linspace(0, 1, 513)[1:-1]
            share = np.log(1 - x + x * np.exp(taper)) / taper if abs(taper) > 1e-7 else x
            first, last = at.law("stiffness", np.array([0.0, 1.0]))
            fitted = first * np.exp(fall * share) if first else last * np.exp(fall * (share - 1))
            error = np.abs(fitted / at.law("stiffness", x) - 1).max()
            exponent = fall / taper if abs(taper) > 1e-9 else np.inf if fall else 0.0
        factor = float(at.law("axial", np.zeros(1))[0]) * at.length**2
        scaled = tuple(load / factor for load in loads)
        return Fit(scaled, float(exponent), float(np.expm1(taper)), float(error), float(fall))


class FitSolution(Solution):
    def __init__(self, problem: Problem, method: Bessel, sample_values: Sample) -> None:
        self.problem, self.method, self.sample_values = problem, method, sample_values
        self.characteristic = method.characteristic(problem)

    def estimate(self, values: Sample, at: AtValues, modes: int) -> Estimate:
        fit = self.method.fit(self.problem, at, modes)
        if not fit.loads:
            text = "the fitted power law has no load; use the method gvim"
            return Estimate(notices=(Notice("no-root", text),))
        details = {"exponent": fit.exponent, "taper": fit.taper, "fit_error": fit.error}
        return Estimate(fit.loads, details=details)

    def load(self) -> sp.Expr | None:
        if self.problem.parameters:
            return None
        loads = self.estimate({}, AtValues(self.problem, {}), 1).loads
        return sp.Float(loads[0]) if loads else sp.nan


def _has_step(at: AtValues) -> bool:
    """Whether the stiffness is constant on one of its pieces."""
    edges = np.array(at.breaks)
    inner = edges[:-1] + np.diff(edges) * np.array([[0.25], [0.75]])
    return bool((np.ptp(at.law("stiffness", inner), axis=0) == 0).any())
