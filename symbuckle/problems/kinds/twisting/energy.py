"""The energy of a twisting beam, for the reference."""

from copy import copy

import numpy as np

from symbuckle.problems.at_values import AtValues, Placed
from symbuckle.reference.space import NOTHING, Field, Space

# Warping changes the load by about the width of its boundary layer, as a fraction of the length.
_THINNEST_LAYER = 1e-11


def twisted(space: Space, at: AtValues) -> Field:
    laws, ends = at.problem.laws, at.problem.ends
    # Integrating from the held end keeps a free tip, where the stiffness may vanish, apart.
    integral = space.integral_from_far_end if ends[0] == "free" else space.integral
    if layer_width(at) < _THINNEST_LAYER:
        rate = space.strain(space.law("torsion"))
    else:
        # The flanges bend by phi'' + 2 d' phi'/d, which is (d**2 phi')'/d**2.
        spacing = space.law("spacing")
        warped = space.stretch() if ends[0] == "fork" else NOTHING
        bending = space.strain(space.law("warping") / spacing**2)
        whole = integral(bending) + warped
        rate = whole.times(1 / spacing)
        space.store(space.law("torsion"), rate)
    twist = integral(rate)
    if ends[1] == "fork":
        space.hold(twist.at(1))
    stiffness, moment = space.law("stiffness"), space.law("moment")
    if "height" not in laws:
        space.work(moment**2 / np.where(stiffness > 0, stiffness, np.inf), twist)
        return twist
    # With the sideways curvature as an unknown of its own, the work is linear in P.
    space.work(2 * moment, space.strain(stiffness), twist)
    space.work(sum(load.size for load in at.placed("uniform")) * space.law("height"), twist)
    for _, position, force in at.placed("point"):
        (height,) = at.law("height", np.array([min(position + 1e-13, 1)]))
        space.work(force * height, twist.at(position))
    return twist


def layer_width(at: AtValues) -> float:
    """The least sqrt(W/g), over which a restraint of warping dies away, for a length of 1."""
    if "warping" not in at.problem.laws:
        return 0.0
    x = at.stations
    return float(np.sqrt(at.law("warping", x) / at.law("torsion", x)).min() / at.length)


def with_boundary_layers(at: AtValues) -> AtValues:
    """With further breaks, which close in on each end, load and step as far as its layer."""
    width = layer_width(at)
    if width < _THINNEST_LAYER:
        return at
    places = np.array([0, 1, *(load.position for load in at.attachments), *_steps(at)])
    distances = width * 6.0 ** np.arange(1, 16)
    distances = distances[distances < 0.2]
    added = (places[:, None] + np.concatenate([distances, -distances])).ravel()
    added = np.round(added[(added > 0) & (added < 1)], 14)
    refined = copy(at)
    refined.breaks = tuple(sorted({*at.breaks, *added}))
    refined.attachments = (*at.attachments, *(Placed("layer", place, 0) for place in added))
    return refined


def _steps(at: AtValues) -> np.ndarray:
    inner = np.array(at.breaks[1:-1])
    before, after = (at.law("torsion", inner + side * 1e-12) for side in (-1, 1))
    return inner[np.abs(after - before) > 1e-6 * after]
