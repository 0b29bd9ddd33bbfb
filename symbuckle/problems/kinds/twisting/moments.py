"""The critical moment and the factor C1, which engineers compare."""

import math
from collections.abc import Iterator

import numpy as np

from symbuckle.problems.at_values import AtValues
from symbuckle.problems.unknown import Extra
from symbuckle.problems.validity import stations
from symbuckle.report.document import say


def extras(at: AtValues, load: float, with_units: bool) -> Iterator[Extra]:
    critical = load * _greatest_moment(at)
    heading = say(r"$M_\mathrm{cr}$" + " (kN·m)" * with_units)
    note = say(r"The critical moment $M_\mathrm{cr}$ is the greatest along the beam.")
    yield Extra("critical_moment", heading, (critical / (1000 if with_units else 1),), note=note)
    if uniform := _under_constant_moment(at):
        note = say("The factor $C_1$ compares it with that under a constant moment.")
        yield Extra("C1", say("$C_1$"), (critical / uniform,), digits=4, note=note)


def _greatest_moment(at: AtValues) -> float:
    x = np.unique([*stations(at), *at.breaks])
    for _ in range(3):
        moments = np.nan_to_num(np.abs(at.law("moment", x)))
        peak = int(moments.argmax())
        x = np.unique(
            [x[peak], *np.linspace(x[max(peak - 1, 0)], x[min(peak + 1, len(x) - 1)], 99)]
        )
    return float(moments[peak])


def _under_constant_moment(at: AtValues) -> float | None:
    """C1 is defined for a uniform beam between forks, which is loaded at its shear centre."""
    x = stations(at)
    laws = {name: at.law(name, x) for name in at.problem.laws}
    f, g, w = (laws.get(name, 0 * x) for name in ("stiffness", "torsion", "warping"))
    if "fork" not in at.problem.ends or np.any(laws.get("height")) or np.ptp([f, g, w], 1).any():
        return None
    wave = math.pi / at.length
    return float(wave * np.sqrt(f[0] * (g[0] + wave**2 * w[0])))
