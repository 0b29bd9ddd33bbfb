"""The range of a load, where its own method has measured it."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from symbuckle.laws.pieces import Sample


@dataclass(frozen=True)
class Measured:
    """A load's `worst` relative error `over` ranges of products of the parameters.

    Where its `conditions` fail, it is not even an approximation.
    """

    over: Mapping[sp.Expr, tuple[float, float]]
    worst: float
    conditions: tuple[sp.Basic, ...]
    sample_values: Sample  # They put symbolic steps in the order that it has.
