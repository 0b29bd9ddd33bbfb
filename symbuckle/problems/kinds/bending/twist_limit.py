"""A column with an open section may twist at a lower load than that at which it bends.

Props and springs hold the deflection alone, so only the ends hold the twist.
"""

from collections.abc import Iterator

import numpy as np

from symbuckle.notices import Notice
from symbuckle.parsing.units import read_unit
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.inputs.section_input import E, G, Section
from symbuckle.problems.kinds.bending.axis import second_moment
from symbuckle.reference.mesh import mesh
from symbuckle.reference.ritz import UnstableError, lowest_modes
from symbuckle.reference.space import NOTHING, Space

_USUAL_E_OVER_G = 2.6


def notices(section: Section, at: AtValues, load: float) -> Iterator[Notice]:
    if section.properties.warping == 0:
        return
    ratio = float(at.values[E] / at.values[G]) if {E, G} <= at.values.keys() else None
    share = _twisting_load(section, at, ratio or _USUAL_E_OVER_G) / load
    if share < 1:
        assumed = "" if ratio else f", with G = E/{_USUAL_E_OVER_G}"
        yield Notice(
            "twist",
            f"the column twists at {share:.1%} of this load{assumed}, unless more than its ends "
            "is held against twist; this load is that of bending alone",
        )


def _twisting_load(section: Section, at: AtValues, e_over_g: float) -> float:
    """The least P at which W phi''**2 + (G J - N r**2) phi'**2 has no positive integral."""
    shape, space = section.properties, Space(at, mesh(at, 12, 1, 4))
    metres = float(read_unit(section.unit).factor) if section.unit else 1.0
    # E, in the powers of the section's unit that its properties leave over.
    modulus = space.law("stiffness") / at.values_of(second_moment(section, section.about), space.x)
    polar = metres**2 * at.values_of((shape.lateral + shape.upright) / shape.area, space.x)
    warping = modulus * metres**2 * at.values_of(shape.warping, space.x)
    rate = space.integral(space.strain(warping), space.stretch())
    twist = space.integral(rate, NOTHING if "free" in at.problem.ends else space.stretch())
    for side, end in enumerate(at.problem.ends):
        if end in ("clamped", "sliding"):
            space.hold(rate.at(side))
        if "free" not in at.problem.ends:
            space.hold(twist.at(side))
    space.store(modulus / e_over_g * at.values_of(shape.torsion, space.x), rate)
    space.store(-space.law("preload") * polar, rate)
    space.work(space.law("axial") * polar, rate)
    try:
        with np.errstate(all="ignore"):
            return float(min(lowest_modes(space, twist, 1)[0], default=np.inf))
    except UnstableError:
        return 0.0
