"""The reference for a problem with loads, whose answer is some curves along it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from symbuckle.notices import Notice
from symbuckle.numeric.floats.curves import Curve
from symbuckle.reference.solver import Reference


@dataclass(frozen=True)
class Response(Reference):
    """`loads` holds the greatest size of the leading curve, or nothing if there is no answer."""

    curves: Mapping[str, Curve] = field(default_factory=dict)
    critical: float | None = None

    def error(self, name: str, curve: Callable[[np.ndarray], np.ndarray]) -> float:
        """A curve's greatest difference from its own, as a share of the peak."""
        x = self.x[:: 1 + len(self.x) // 60]
        x, true = x[(x > 1e-9) & (x < 1 - 1e-9)], self.curves[name]
        peak = abs(true.peak()[1]) if self.loads[0] else 0
        return float(abs(curve(x) - true(x)).max() / peak) if peak else 0.0


def without_answer(reason: Notice) -> Response:
    return Response((), 0.0, np.empty(0), np.empty((0, 0)), 0, (reason,))
