"""What is said of a beam that buckles sideways."""

from collections.abc import Iterator

import sympy as sp

from symbuckle.problems.inputs.attachments import Attachment
from symbuckle.problems.kinds.beam import Beam
from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import Block, Text, equation, listed, say
from symbuckle.report.problems.description import Description, Heading, outlined
from symbuckle.report.problems.section import sizes_and_properties
from symbuckle.symbols import X, times_load


class BeamDescription(Description[Beam]):
    def statement(self) -> Iterator[Block]:
        beam = self.problem
        first, last = ("on a fork" if end == "fork" else end for end in beam.ends)
        start, end = (sp.Eq(X, at, evaluate=False) for at in (sp.S.Zero, beam.length))
        yield say(
            "A beam, {} at {} and {} at {}, with the bending stiffness", first, start, last, end
        )
        yield equation("f(x)", outlined(beam.stiffness))
        warps = ", its warping stiffness" if beam.warping else ""
        yield say("Its torsional stiffness{} and its bending moment are", warps)
        yield equation("g(x)", outlined(beam.torsion))
        if warps:
            yield equation("W(x)", outlined(beam.warping))
        yield equation("m(x)", times_load(outlined(beam.moment)))
        if beam.section is not None:
            yield from sizes_and_properties(beam.section)
        if beam.loads:
            loads = list(map(_load, beam.loads))
            above = say(
                ", at the height {} above the shear centre", outlined(beam.height or sp.S.Zero)
            )
            yield say("It carries {}{}.", listed(loads), "" if beam.height is None else above)
        if beam.section is None and beam.spacing and beam.spacing.has(X):
            yield say(r"Its flanges are taken to lie $d = 2\sqrt{W/f}$ apart.")
        assumed = ["no warping stiffness"] * (not beam.warping)
        assumed += ["its load at the centroid"] * (beam.height is None)
        if assumed:
            yield say("It is assumed to have {}.", ", and ".join(assumed))

    def governing(self, form: UnitForm) -> Iterator[Block]:
        beam = self.problem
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
            yield say(
                "Here $d$ is the distance between the flanges, of which only the shape matters."
            )
        if "uniform" in kinds:
            yield say("The load $q$ on each unit of length acts at the height $e$.")
        if "point" in kinds:
            yield say(r"Under a force $F$ at the height $e$, the torque drops by $F e \varphi$.")

    def states(self, form: UnitForm) -> Text:
        if not self.problem.warping:
            return say(r"With the twist $\varphi$ and the torque $Q = g\varphi'$, the equation is")
        rate, bimoment = (
            (r"d^2 \varphi'", r"W \psi'/d^4") if _is_tapered(form) else (r"\varphi'", r"W \psi'")
        )
        return say(
            rf"With the twist $\varphi$, its rate $\psi = {rate}$, the bimoment $B = {bimoment}$ "
            "and the torque $Q$, the equation is"
        )

    def heading(self, key: str, with_units: bool) -> Heading:
        if key == "C1":
            note = say("The factor $C_1$ compares it with that under a constant moment.")
            return Heading(say("$C_1$"), 4, note)
        note = say(r"The critical moment $M_\mathrm{cr}$ is the greatest along the beam.")
        return Heading(say(r"$M_\mathrm{cr}$" + " (kN·m)" * with_units), note=note)


def _load(load: Attachment) -> Text:
    if load.kind == "point":
        place = sp.Eq(X, load.position, evaluate=False)
        return say("the force {} at {}", times_load(load.size), place)
    return say("{} on each unit of length", times_load(load.size))


def _is_tapered(form: UnitForm) -> bool:
    return any(piece.laws.get("spacing", 1) != 1 for piece in form.pieces)
