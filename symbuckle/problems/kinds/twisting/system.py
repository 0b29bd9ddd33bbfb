"""The first-order system of a twisting beam.

With warping, the states are the twist phi, its rate psi = d**2 phi', the bimoment B and the
torque T. The taper's term (phi'' + 2 d' phi'/d) is then psi'/d**2, so no law is differentiated.
"""

from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from symbuckle.problems.unit_form import UnitForm
from symbuckle.symbols import EIGENVALUE, X
from symbuckle.system.entries import ONE, Matrix, Vector, without_zeros
from symbuckle.system.linear_system import Joint, LinearSystem, at_ends

TWIST, RATE, BIMOMENT = range(3)


def twisting_system(form: UnitForm, warps: bool, has_height: bool) -> LinearSystem:
    labels = (r"\varphi", r"\psi", "B", "Q") if warps else (r"\varphi", "Q")
    torque = len(labels) - 1
    line_load = sum(load.size for load in form.attachments[0] if load.kind == "uniform")
    fixed, iterated = [], []
    for piece in form.pieces:
        law = piece.laws
        bent = law["moment"] ** 2 / law["stiffness"]
        if not has_height:
            overturning = EIGENVALUE * bent
        else:
            overturning = EIGENVALUE**2 * bent + EIGENVALUE * line_load * law["height"]
        a1, a2 = _warping(law, torque) if warps else ({(TWIST, torque): 1 / law["torsion"]}, {})
        fixed.append(a1)
        iterated.append(without_zeros({**a2, (torque, TWIST): -overturning}))
    tipping = [_tipping(form, edge) for edge in range(len(form.attachments))]

    def conditions(side: int) -> tuple[Vector, ...]:
        end = form.ends[side]
        lever = -tipping[-1] if side else tipping[0]
        twisting = without_zeros({torque: ONE, TWIST: lever}) if end == "free" else {TWIST: ONE}
        return (twisting, {RATE if end == "clamped" else BIMOMENT: ONE}) if warps else (twisting,)

    return LinearSystem(
        pieces=form.pieces,
        labels=labels,
        function=r"\varphi",
        fixed=tuple(fixed),
        iterated=tuple(iterated),
        joints=tuple(Joint(without_zeros({(torque, TWIST): -t})) for t in tipping[1:-1]),
        conditions=at_ends(conditions(0), conditions(1)),
        may_cancel=warps,
    )


def _warping(law: Mapping[str, sp.Expr], torque: int) -> tuple[Matrix, Matrix]:
    """A1 and A2. The torsional stiffness would close a loop in A1, so it is iterated."""
    spacing = law["spacing"]
    fixed = {
        (TWIST, RATE): 1 / spacing,
        (RATE, BIMOMENT): spacing**2 / law["warping"],
        (BIMOMENT, torque): -1 / spacing,
    }
    return fixed, {(BIMOMENT, RATE): law["torsion"] / spacing**2}


def _tipping(form: UnitForm, edge: int) -> sp.Expr:
    """The torque of the point loads at an edge, for each radian of twist."""
    piece = form.pieces[min(edge, len(form.pieces) - 1)]
    force = sum(load.size for load in form.attachments[edge] if load.kind == "point")
    place = piece.start if edge < len(form.pieces) else piece.end
    return EIGENVALUE * force * piece.laws.get("height", sp.S.Zero).xreplace({X: place})


def with_sway(system: LinearSystem, form: UnitForm) -> LinearSystem:
    """With two more states, v and v', for the sideways deflection: f v'' = -m phi."""
    sway, slope = len(system.labels), len(system.labels) + 1
    held = {"fork": [sway], "clamped": [sway, slope], "free": []}
    return replace(
        system,
        labels=(*system.labels, "v", "v'"),
        fixed=tuple(
            {**a1, (sway, slope): ONE, (slope, TWIST): -p.laws["moment"] / p.laws["stiffness"]}
            for a1, p in zip(system.fixed, system.pieces, strict=True)
        ),
        conditions=system.conditions + at_ends(*([{s: ONE} for s in held[e]] for e in form.ends)),
    )
