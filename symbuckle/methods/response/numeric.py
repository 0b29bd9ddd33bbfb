"""Converged curves, by collocation."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import sympy as sp

from symbuckle.algebra.sampled import REST, two_sided
from symbuckle.laws.pieces import Sample
from symbuckle.methods.numeric.method import Equations
from symbuckle.numeric.compiled import as_floats, compiled
from symbuckle.numeric.floats.curves import Curve
from symbuckle.numeric.floats.response import forced_curves
from symbuckle.problems.forced import MODE_SLOPE, Forced
from symbuckle.symbols import EIGENVALUE, X
from symbuckle.system.entries import Vector, without_zeros


class LoadedEquations(Equations):
    """With the right sides, as numeric/floats/response.py takes them."""

    problem: Forced

    def __init__(self, problem: Forced, sample_values: Sample) -> None:
        super().__init__(problem, sample_values)
        system, self.level = self.system, problem.level(self.form)
        at_level = {EIGENVALUE: self.level}
        self.forcing = [
            {row: two_sided(law.xreplace(at_level)) for row, law in b.items()}
            for b in system.forcing or [{}] * len(system.pieces)
        ]
        right = {i: sp.S(row.right) for i, row in enumerate(system.full_layout.rows)}
        for edge, joint in enumerate(system.joints, 1):
            right |= {self.amounts + edge * self.states + i: -s for i, s in joint.step.items()}
        self.right = without_zeros({row: side.xreplace(at_level) for row, side in right.items()})
        self.is_bowed = any(law.has(MODE_SLOPE) for b in self.forcing for law in b.values())
        self.profiles = {
            name: (state, weight)
            for name, profile in problem.profiles(self.form).items()
            for (state, _), weight in profile.items()
        }

    def curves(self, values: Sample) -> Mapping[str, Curve]:
        numbers = as_floats(values)

        def at(law: sp.Expr, x: np.ndarray) -> np.ndarray:
            return compiled(law)({**numbers, X: x})

        def along(b: Vector, x: np.ndarray, rest: np.ndarray, slope: np.ndarray) -> dict:
            known = {**numbers, X: x, REST: rest, MODE_SLOPE: slope}
            return {row: compiled(law)(known) for row, law in b.items()}

        loading = {
            "level": self.level if self.level is None else compiled(self.level)(numbers),
            "along": [partial(along, b) for b in self.forcing],
            "right": {row: compiled(side)(numbers) for row, side in self.right.items()},
            "is_bowed": self.is_bowed,
            "profiles": {name: (row, partial(at, f)) for name, (row, f) in self.profiles.items()},
        }
        return forced_curves(self.in_numbers(values), loading)
