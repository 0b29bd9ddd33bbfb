"""By Engesser's model, a section fails in shear alone when its force reaches its shear stiffness.

No critical load lies above the least such load. Where that is reached at a single section, the
critical load can lie so close below it that the buckled shape is a kink, which no method resolves.
"""

from collections.abc import Callable

import numpy as np

from symbuckle.errors import SymbuckleError
from symbuckle.model.at_values import AtValues
from symbuckle.model.validity import stations_and_ends
from symbuckle.reference.mesh import mesh
from symbuckle.reference.ritz import lowest_modes
from symbuckle.reference.space import Field, Space


def refuse_failure_in_shear(at: AtValues, energy: Callable[[Space], Field]) -> None:
    x = stations_and_ends(at)
    axial, reserve = at.law("axial", x), at.law("shear", x) - at.law("preload", x)
    loads = np.where(axial > 0, reserve / np.where(axial > 0, axial, 1), np.inf)
    least = loads.min()
    if least <= 0 or np.count_nonzero(loads < least * (1 + 1e-9)) > 8:
        return  # Along a whole stretch, the shape stays smooth.

    def from_above(nodes: int, widest: float) -> float:
        space = Space(at, mesh(at, nodes, widest, 4))
        with np.errstate(all="ignore"):
            return float(lowest_modes(space, energy(space), 1)[0][0])

    # The coarse mesh is quick, and settles nearly every case.
    if from_above(12, 1) > 0.99 * least and from_above(22, 1 / 6) > 0.999 * least:
        raise SymbuckleError(
            f"the column fails in shear at x = {x[loads.argmin()] * at.length:.4g}, at or just "
            f"below the load {least:.4g}, where its force equals its shear stiffness; no formula "
            "resolves that kink, so take that load, or stiffen the column in shear"
        )
