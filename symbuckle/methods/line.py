"""The answer in one line."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from symbuckle.formula import Definitions


@dataclass(frozen=True)
class Line:
    """load/true - 1 lies within `error`, `over` ranges of the parameters or of their ratios.

    `origin` is "exact", "series" or "fitted". A series has its `order`.
    """

    load: sp.Expr
    definitions: Definitions
    origin: str
    over: Mapping[sp.Expr, tuple[float, float]]
    error: tuple[float, float]
    conditions: tuple[sp.Basic, ...]
    order: int | None = None

    @property
    def length(self) -> int:
        return len(str(self.load))
