"""The inputs, checks and description of a member that bends in one plane."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, replace
from typing import Any, Self

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.parsing.supports import COLUMN_ENDS
from symbuckle.parsing.units import FORCE, LENGTH
from symbuckle.problems.at_values import AtValues, Placed
from symbuckle.problems.inputs.attachments import Attachment, Hinge, Prop, Spring
from symbuckle.problems.inputs.fields import (
    Attachments,
    AttachmentsField,
    Law,
    LawField,
    Length,
    Sign,
    Supports,
    with_inputs,
)
from symbuckle.problems.inputs.reader import Reader
from symbuckle.problems.inputs.section_input import (
    E,
    Section,
    SectionField,
    SectionInput,
    Wanted,
    supplied,
)
from symbuckle.problems.kinds.bending import axis
from symbuckle.problems.kinds.bending.mechanisms import Restraints
from symbuckle.problems.kinds.bending.system import M
from symbuckle.problems.kinds.stiffness import STIFFNESS, vanishes_at_support, vanishes_too_fast
from symbuckle.problems.problem import Problem, Profile
from symbuckle.problems.unit_form import UnitForm
from symbuckle.problems.validity import vanishing_order


@with_inputs
class BendingMember(Problem):
    derivative_names = ("deflection", "slope")

    stiffness: LawField = STIFFNESS.field(None)
    supports: str = Supports(
        help="two of clamped, pinned, free and sliding, x = 0 first", ends=COLUMN_ENDS
    ).field("clamped-free")
    _: KW_ONLY
    preload: LawField = Law(
        help="a fixed compressive force", title="preload", symbol="N", dimension=FORCE
    ).field(0)
    foundation: LawField = Law(
        help="the modulus of a Winkler foundation",
        title="foundation",
        symbol="k",
        dimension=FORCE / LENGTH**2,
        sign=Sign.NOT_NEGATIVE,
    ).field(0)
    springs: AttachmentsField = Attachments(
        help="lateral@POSITION=VALUE or rotation@POSITION=VALUE, to the ground; VALUE may be inf",
        metavar="SPRING",
        singular="spring",
        sort=Spring,
    ).field(())
    hinges: AttachmentsField = Attachments(
        help="a joint inside the member, free or with a rotational stiffness",
        metavar="POSITION[=STIFFNESS]",
        singular="hinge",
        sort=Hinge,
    ).field(())
    props: AttachmentsField = Attachments(
        help="a rigid lateral support", metavar="POSITION", singular="prop", sort=Prop
    ).field(())
    section: SectionField = SectionInput().field(None)
    length: LawField = Length().field(None)

    def completed(self, reader: Reader) -> Mapping[str, Any]:
        if self.section is None:
            return {}
        about = self.section.about or axis.chosen(self.section, self.length)
        section = replace(self.section, about=about)
        wanted = {**self.section_laws(section), **self._shear_by_area(section, reader)}
        return supplied(self, section, wanted, reader)

    def _shear_by_area(self, section: Section, reader: Reader) -> Wanted:
        """In a shear stiffness such as 5/6*G*A, an A without a value is the section's area."""
        shear = self.laws.get("shear", sp.S.One)
        area = next((symbol for symbol in shear.free_symbols if symbol.name == "A"), None)
        if area is None or (shear / area).has(area) or not reader.lacks_value("A"):
            return {}
        return {"shear": (shear / area, "A", section.properties.area, 2)}

    def section_laws(self, section: Section) -> Wanted:
        return {"stiffness": (E, "I", axis.second_moment(section, section.about), 4)}

    def suited_to(self, values: Mapping[sp.Symbol, sp.Expr]) -> Self:
        if self.section is None:
            return self
        try:
            if not axis.is_mistaken(self, self.section, AtValues(self, values)):
                return self
        except (SymbuckleError, IndexError):
            return self  # The checks that follow name the fault.
        section = replace(self.section, about=axis.OTHER[self.section.about])
        return replace(self, section=section, stiffness=None)

    @property
    def may_be_unstable(self) -> bool:
        return self.preload != 0

    def profiles(self, form: UnitForm) -> dict[str, Profile]:
        """The system's moment is -f w''."""
        moment = {(M, 0): -form.sizes["stiffness"] / self.span**2}
        return {**super().profiles(form), "moment": moment}

    def fixed_terms(self, form: UnitForm) -> str:
        return "a preload" if form.has("preload") else "a foundation"

    def holding_laws(self) -> dict[str, tuple[str, ...]]:
        """The laws that resist a rigid motion wherever they are not zero, and which."""
        return {"foundation": ("lateral", "rotation")}

    def restraints(self, form: UnitForm) -> Restraints:
        holding = self.holding_laws().items()
        pieces = [[r for n, held in holding if p.laws[n] != 0 for r in held] for p in form.pieces]
        return Restraints.of(self.ends, form.attachments, pieces)

    def restraints_at(self, at: AtValues) -> Restraints:
        x, holding = at.stations, self.holding_laws()
        acting = {name: x[at.law(name, x) != 0] for name in holding}
        pieces = [
            [r for n, held in holding.items() if _any_between(acting[n], *ends) for r in held]
            for ends in itertools.pairwise(at.breaks)
        ]
        edges = [[item for item in at.attachments if item.position == x] for x in at.breaks]
        return Restraints.of(self.ends, edges, pieces)

    def mechanism(self) -> SymbuckleError:
        remedy = (
            "give a hinge a stiffness, add a prop, or hold an end more firmly"
            if self.hinges
            else "hold an end more firmly, or add a prop, a spring or a foundation"
        )
        noun = "column" if self.unknown.is_load else "beam"
        return SymbuckleError(
            f"this {self.supports} {noun} is a mechanism, which moves without bending; {remedy}"
        )

    def check_inputs(self) -> None:
        self._check_hinges(self.attachments, (0, self.length))

    def check(self, at: AtValues) -> None:
        self._check_hinges(at.attachments, (0, 1))
        if self.section is not None and axis.is_mistaken(self, self.section, at):
            raise SymbuckleError(
                f"the section's {self.section.axis} axis is another here than at the first "
                "values; derive the two cases apart"
            )

    def check_vanishing_ends(self, at: AtValues, fastest: Sequence[float]) -> None:
        """`fastest` is, for each end, the power from which on the integrals diverge."""
        for side, end in enumerate(self.ends):
            order = vanishing_order(at, "stiffness", side)
            if order and order >= fastest[side]:
                raise vanishes_too_fast(at, side, self.unknown.shape.lower())
            if order >= 1 and end in ("clamped", "sliding"):
                raise vanishes_at_support(at, side)

    def _check_hinges(
        self, attached: Sequence[Attachment | Placed], ends: Sequence[sp.Expr]
    ) -> None:
        hinges = [item.position for item in attached if item.kind == "hinge"]
        if any(position in ends for position in hinges):
            raise SymbuckleError(
                "a hinge lies inside the member, not at an end; make that end pinned, and give "
                "it any stiffness as in --spring rotation@0=10"
            )
        if len(set(hinges)) < len(hinges):
            raise SymbuckleError("two hinges are at one place; remove one, or move it")
        if any(item.kind == "rotation" and item.position in hinges for item in attached):
            raise SymbuckleError(
                "a rotational spring at a hinge could hold either side of it; move it to one "
                "side; if it joins the two sides, write it as the hinge's own, as in --hinge 0.5=10"
            )


def _any_between(x: np.ndarray, start: float, end: float) -> bool:
    return bool(((start < x) & (x < end)).any())
