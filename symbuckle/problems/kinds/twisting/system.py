"""The first-order system of a twisting beam.

With warping, the states are the twist phi, its rate psi = d**2 phi', the bimoment B and the
torque T. The taper's term (phi'' + 2 d' phi'/d) is then psi'/d**2, so no law is differentiated.
"""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import sympy as sp

from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import Block, Text, equation, say
from symbuckle.symbols import EIGENVALUE, X
from symbuckle.system.linear_system import ONE, EigenSystem, Joint, Matrix, Vector, without_zeros

if TYPE_CHECKING:
    from symbuckle.problems.kinds.beam import Beam

TWIST, RATE, BIMOMENT = range(3)


def twisting_system(beam: "Beam", form: UnitForm) -> EigenSystem:
    warps = bool(beam.warping)
    labels = (r"\varphi", r"\psi", "B", "Q") if warps else (r"\varphi", "Q")
    torque = len(labels) - 1
    line_load = sum(load.size for load in form.attachments[0] if load.kind == "uniform")
    fixed, iterated = [], []
    for piece in form.pieces:
        law = piece.laws
        bent = law["moment"] ** 2 / law["stiffness"]
        if beam.height is None:
            overturning = EIGENVALUE * bent
        else:
            overturning = EIGENVALUE**2 * bent + EIGENVALUE * line_load * law["height"]
        a1, a2 = _warping(law, torque) if warps else ({(TWIST, torque): 1 / law["torsion"]}, {})
        fixed.append(a1)
        iterated.append(without_zeros({**a2, (torque, TWIST): -overturning}))
    tipping = [_tipping(form, edge) for edge in range(len(form.attachments))]

    def conditions(side: int) -> tuple[Vector, ...]:
        end = beam.ends[side]
        lever = -tipping[-1] if side else tipping[0]
        twisting = without_zeros({torque: ONE, TWIST: lever}) if end == "free" else {TWIST: ONE}
        return (twisting, {RATE if end == "clamped" else BIMOMENT: ONE}) if warps else (twisting,)

    return EigenSystem(
        form=form,
        labels=labels,
        function=r"\varphi",
        derivatives=("twist",),
        introduction=_states(form, warps),
        fixed=tuple(fixed),
        iterated=tuple(iterated),
        joints=tuple(Joint(without_zeros({(torque, TWIST): -t})) for t in tipping[1:-1]),
        first=conditions(0),
        last=conditions(1),
        not_positive="" if beam.height is None else "a load at a height has negative roots too",
        fixed_terms="the torsional stiffness of a beam that warps",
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


def _is_tapered(form: UnitForm) -> bool:
    return any(piece.laws.get("spacing", 1) != 1 for piece in form.pieces)


def _states(form: UnitForm, warps: bool) -> Text:
    if not warps:
        return say(r"With the twist $\varphi$ and the torque $Q = g\varphi'$, the equation is")
    rate, bimoment = (
        (r"d^2 \varphi'", r"W \psi'/d^4") if _is_tapered(form) else (r"\varphi'", r"W \psi'")
    )
    return say(
        rf"With the twist $\varphi$, its rate $\psi = {rate}$, the bimoment $B = {bimoment}$ "
        "and the torque $Q$, the equation is"
    )


def governing(beam: "Beam", form: UnitForm) -> Iterator[Block]:
    kinds = {load.kind for load in beam.loads} if beam.height is not None else set()
    terms = r"(g \varphi')' + \frac{m^2}{f} \varphi" + r" + q e \varphi" * ("uniform" in kinds)
    if not beam.warping:
        warping: str | int = 0
    elif _is_tapered(form):
        warping = r"(d^2 (W d^{-4} (d^2 \varphi')')')'"
    else:
        warping = r"(W \varphi'')''"
    yield say(r"The twist $\varphi$ of the buckled beam obeys")
    yield equation(terms, warping)
    if _is_tapered(form):
        yield say("Here $d$ is the distance between the flanges, of which only the shape matters.")
    if "uniform" in kinds:
        yield say("The load $q$ on each unit of length acts at the height $e$.")
    if "point" in kinds:
        yield say(r"Under a force $F$ at the height $e$, the torque drops by $F e \varphi$.")
