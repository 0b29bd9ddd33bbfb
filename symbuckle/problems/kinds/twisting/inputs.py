"""The inputs of a beam, and the laws that follow from its section, its loads and their height."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.parsing.expressions import Written
from symbuckle.parsing.supports import BEAM_ENDS
from symbuckle.parsing.units import FORCE, LENGTH
from symbuckle.parsing.values import read_values
from symbuckle.problems.inputs.attachments import Prop
from symbuckle.problems.inputs.fields import (
    Attachments,
    AttachmentsField,
    Law,
    LawField,
    Length,
    Measure,
    Read,
    Sign,
    Substitution,
    Supports,
    with_inputs,
)
from symbuckle.problems.inputs.loads import Load, Loads
from symbuckle.problems.inputs.reader import Reader
from symbuckle.problems.inputs.section_input import (
    E,
    G,
    Section,
    SectionField,
    SectionInput,
    supplied,
    value_at,
)
from symbuckle.problems.inputs.sections import solid_torsion
from symbuckle.problems.kinds.stiffness import STIFFNESS
from symbuckle.problems.kinds.twisting.braces import Brace
from symbuckle.problems.kinds.twisting.continuous import check_supports
from symbuckle.problems.kinds.twisting.statics import Statics
from symbuckle.problems.problem import Problem
from symbuckle.symbols import X

SPACING = Law(help="", title="distance between the flanges", symbol="d")
# The heights that are no inputs, but follow from the section.
_HEIGHTS = {
    "top": Law(help="", title="top's height", symbol="z_t", dimension=LENGTH),
    "bottom": Law(help="", title="bottom's height", symbol="z_b", dimension=LENGTH),
    "shear_centre": Law(help="", title="shear centre's height", symbol="z_s", dimension=LENGTH),
}
_FLANGES = {"top": 1, "bottom": -1}
_AT_FLANGES = ("height", "brace_height")  # The inputs that may name a flange.
# A law among these that is 0 is left out.
_OPTIONAL = (*_AT_FLANGES, "warping", "axial", "preload", "monosymmetry", "centroid")
_CENTRES = ("centre", "center", "centroid", "shear centre", "shear center", "middle")


@dataclass(frozen=True, kw_only=True)
class Height(Law):
    """A law, or until the beam is completed, one of the words top and bottom."""

    def read(self, given: Written | None, reader: Reader) -> sp.Expr | str | None:
        word = given.strip().lower() if isinstance(given, str) else ""
        word = word.removesuffix("flange").strip(" -_")
        if word in _CENTRES:
            return None
        return word if word in _FLANGES else super().read(given, reader)

    def measures(self, value: sp.Expr | str | None) -> Iterator[Measure]:
        return super().measures(None if isinstance(value, str) else value)

    def substituted(
        self, value: sp.Expr | str | None, values: Substitution
    ) -> sp.Expr | str | None:
        return value if isinstance(value, str) else super().substituted(value, values)


@with_inputs
class TwistingMember(Problem):
    stiffness: LawField = replace(STIFFNESS, help="the weak-axis bending stiffness in x").field(
        None
    )
    supports: str = Supports(
        help="two of fork, clamped and free, x = 0 first", ends=BEAM_ENDS
    ).field("fork-fork")
    _: KW_ONLY
    torsion: LawField = Law(
        help="the torsional stiffness (default: STIFFNESS)",
        title="torsional stiffness",
        symbol="GJ",
        dimension=FORCE * LENGTH**2,
        sign=Sign.POSITIVE,
    ).field(None)
    moment: LawField = Law(
        help="the moment is P*moment", title="moment", symbol="m", times_unknown=True
    ).field(1)
    warping: LawField = Law(
        help="the warping stiffness, such as E*C_w; without it, warping is neglected",
        title="warping stiffness",
        symbol="W",
        dimension=FORCE * LENGTH**4,
        sign=Sign.NOT_NEGATIVE,
    ).field(None)
    loads: Read[str | Iterable[str | Load], tuple[Load, ...]] = Loads(
        help="uniform or point@POSITION[=FACTOR]; they give the moment",
        metavar="LOAD",
        singular="load",
    ).field(())
    height: LawField = Height(
        help="how far above the shear centre the loads act: a law, top or bottom",
        metavar="EXPR|top|bottom",
        title="load's height",
        symbol="e",
        dimension=LENGTH,
    ).field(None)
    braces: AttachmentsField = Attachments(
        help="lateral, twist, top, bottom or full; it is rigid unless it has a stiffness",
        metavar="KIND@POSITION[=STIFFNESS]",
        singular="brace",
        sort=Brace,
    ).field(())
    brace_height: LawField = Height(
        help="how far above the shear centre the lateral braces act",
        title="brace's height",
        symbol="z_l",
        dimension=LENGTH,
    ).field(None)
    props: AttachmentsField = Attachments(
        help="an inner support: a fork that carries load",
        metavar="POSITION",
        singular="prop",
        sort=Prop,
    ).field(())
    in_plane: LawField = Law(
        help="the strong-axis stiffness, which shares the loads among props and clamps "
        "(default: the section's, or else in proportion to STIFFNESS)",
        title="in-plane stiffness",
        symbol="EI_y",
        dimension=None,
        sign=Sign.POSITIVE,
    ).field(None)
    axial: LawField = Law(
        help="the compressive force is P*axial + preload",
        title="axial force",
        symbol="n",
        times_unknown=True,
    ).field(None)
    preload: LawField = Law(
        help="a fixed compressive force", title="preload", symbol="N", dimension=FORCE
    ).field(None)
    monosymmetry: LawField = Law(
        help="Wagner's beta, which is positive if the top flange is the larger",
        title="monosymmetry",
        symbol="beta_w",
        dimension=LENGTH,
    ).field(None)
    polar: LawField = Law(
        help="the square of the polar radius of gyration about the shear centre",
        title="squared polar radius",
        symbol="r2",
        dimension=LENGTH**2,
        sign=Sign.NOT_NEGATIVE,
    ).field(None)
    centroid: LawField = Law(
        help="how far above the shear centre the centroid lies",
        title="centroid's height",
        symbol="z_c",
        dimension=LENGTH,
    ).field(None)
    section: SectionField = SectionInput().field(None)
    length: LawField = Length().field(None)
    # Whether it matters which flange the moment compresses.
    has_sides: bool = field(default=False, init=False, compare=False, repr=False)

    @property
    def is_cantilever(self) -> bool:
        return set(self.ends) == {"clamped", "free"} and not self.props

    @property
    def is_one_span(self) -> bool:
        """Whether it is between forks or a cantilever, so that statics alone give its moment."""
        return self.is_cantilever or (self.ends == ("fork", "fork") and not self.props)

    @property
    def has_thrust(self) -> bool:
        return self.axial is not None or self.preload is not None

    @property
    def sways(self) -> bool:
        """Whether its sway is an unknown of its own, and does not just follow from the twist."""
        is_held = any(brace.kind != "twist" for brace in self.braces)
        return is_held or self.has_thrust or not self.is_one_span

    @property
    def sagging(self) -> int:
        """The loads on a cantilever give a moment that is counted positive, though it hogs."""
        return -1 if self.loads and self.is_cantilever else 1

    @property
    def strong_stiffness(self) -> sp.Expr:
        """That in the plane of the loads, but for a constant factor."""
        if self.in_plane is not None:
            return self.in_plane
        return self.stiffness if self.section is None else self.section.properties.upright

    @cached_property
    def law_inputs(self) -> Mapping[str, Law]:
        given = {n: law for n, law in self.inputs().items() if isinstance(law, Law)}
        laws = {**given, "spacing": SPACING, **_HEIGHTS}
        return {name: law for name, law in laws.items() if getattr(self, name) is not None}

    @cached_property
    def spacing(self) -> sp.Expr | None:
        """The square of the distance d between the flanges, but for a constant factor."""
        if not self.warping:
            return None
        shape = self.section and self.section.properties
        if shape and shape.warping != 0:
            square = shape.flange_distance**2 or sp.S.One
        else:
            square = self.warping / self.stiffness  # Two flanges have W = f d**2/4.
        square = square.as_independent(X, as_Add=False)[1]
        return square if self.section is None else square / value_at(square, 0, self.length)

    @property
    def top(self) -> sp.Expr | None:
        return self._braced_flange("top")

    @property
    def bottom(self) -> sp.Expr | None:
        return self._braced_flange("bottom")

    @property
    def shear_centre(self) -> sp.Expr | None:
        """Above the line midway between the flanges, where their ratio changes along the beam."""
        return self.section.laws.get("shear_centre") if self.section else None

    def _braced_flange(self, side: str) -> sp.Expr | None:
        if not any(brace.kind == side for brace in self.braces):
            return None
        if self.section is not None:
            return self.section.laws.get(side)
        return _FLANGES[side] * sp.sqrt(self.warping / self.stiffness)

    def measures(self) -> list[Measure]:
        laws = self.section.laws if self.section else {}
        own = (law.measures(laws.get(name)) for name, law in _HEIGHTS.items())
        return [*super().measures(), *(measure for each in own for measure in each)]

    def completed(self, reader: Reader) -> Mapping[str, Any]:
        check_supports(self.ends, [prop.position for prop in self.props], self.length)
        beam = self.substituted(_in_terms_of_length(self, reader))
        found = {name: getattr(beam, name) for name in beam.inputs()}
        if beam.section is not None:
            found |= _from_section(beam, beam.section, reader)
        if found["torsion"] is None:
            found["torsion"] = found["stiffness"]
        found |= {name: None for name in _OPTIONAL if found[name] == 0}
        if found["stiffness"] is None:
            return found
        if beam.section is None:
            found |= _flange_heights(beam, found)
        if beam.has_thrust and found["polar"] is None:
            reader.note(
                "without a polar radius, the axial force does not weaken the beam against twist, "
                "and the load may come out too high; add --polar"
            )
        beam._set(**found)
        uneven = {"monosymmetry", "brace_height", *_HEIGHTS, *["centroid"] * beam.has_thrust}
        found["has_sides"] = bool(uneven & beam.laws.keys())
        return found | _moment_and_loads(beam, found["has_sides"], reader)


def _flange_heights(beam: TwistingMember, found: Mapping[str, Any]) -> dict[str, sp.Expr]:
    """Without a section, two equal flanges at the heights z and -z have W = f z**2."""
    words = {name: found[name] for name in _AT_FLANGES if isinstance(found[name], str)}
    sides = [*words.values(), *(brace.kind for brace in beam.braces if brace.kind in _FLANGES)]
    if sides and (found["warping"] is None or found["monosymmetry"] is not None):
        lacks = "section or warping stiffness" if found["warping"] is None else "section"
        raise SymbuckleError(
            f"the beam has no {lacks} to tell where its {sides[0]} is; give the height as a "
            + ("distance" if words else "distance, as in --brace lateral@L/2 --brace-height 0.1")
        )
    return {
        n: _FLANGES[w] * sp.sqrt(found["warping"] / found["stiffness"]) for n, w in words.items()
    }


def _moment_and_loads(beam: TwistingMember, has_sides: bool, reader: Reader) -> dict[str, Any]:
    statics = Statics(
        beam.ends, beam.props, beam.length, beam.strong_stiffness, dict(beam.presets), reader
    )
    if beam.loads:
        loads = tuple(_load_in_terms_of_length(load, beam.length, reader) for load in beam.loads)
        if beam.moment != 1:
            return {"loads": loads, "moment": statics.total_moment(beam.moment, loads)}
        if "moment" in reader.typed:
            reader.note(
                "beside loads, a moment of 1 is ignored; to add a constant moment, write "
                "--moment M --at M=1"
            )
        return {"loads": loads, "moment": statics.moment_of(loads)}
    if beam.height is None:
        return {}
    may_turn = beam.is_cantilever or not has_sides
    moment, loads = statics.loads_behind(beam.moment, may_turn) if beam.moment.has(X) else (1, ())
    if not loads:
        raise SymbuckleError(
            "a height is that of loads, but this moment is one of end moments alone; leave out "
            "the height, or add loads, as in --load uniform or --load point@L/2"
        )
    return {"loads": loads, "moment": moment}


def _from_section(beam: TwistingMember, section: Section, reader: Reader) -> dict[str, Any]:
    """A law that is given too, as from a catalogue, takes precedence."""
    if section.axis != "weak":
        raise SymbuckleError("a beam buckles about the axis along its depth h; leave out the axis")
    shape = section.properties
    if beam.has_thrust and shape.offset != 0:
        raise SymbuckleError(
            f"an axial force makes this {section.shape} twist as it bends in the plane of its "
            "loads, which a beam's equations leave out; leave out the axial force"
        )
    wanted = {"stiffness": (E, "I", shape.lateral, 4)}
    if beam.torsion is None:
        torsion = shape.torsion
        if section.shape == "rectangle":
            sides = section.sizes.values()
            excess = section.sampled(section.sizes["b"] - section.sizes["h"], beam.length)
            if excess is not None and excess.max() > 0:
                torsion = solid_torsion(sp.Min(*sides), sp.Max(*sides))
        wanted["torsion"] = (G, "J", torsion, 4)
    if beam.warping is None and shape.warping != 0:
        wanted["warping"] = (E, "C_w", shape.warping, 6)
    sides = {name: getattr(beam, name) for name in _AT_FLANGES}
    sides |= {brace.kind: brace.kind for brace in beam.braces}
    lengths = {name: getattr(shape, side) for name, side in sides.items() if side in _FLANGES}
    own = {"monosymmetry": shape.monosymmetry}
    own |= {"centroid": shape.centroid, "polar": sp.sqrt(shape.polar)} if beam.has_thrust else {}
    lengths |= {name: law for name, law in own.items() if law != 0 and getattr(beam, name) is None}
    if _changes_its_flanges(section):
        lengths["shear_centre"] = -(shape.top_flange_height + shape.bottom_flange_height) / 2
    laws = {**beam.inputs(), **_HEIGHTS}
    for name, law in lengths.items():
        wanted[name] = (sp.S.One, "r_p" if name == "polar" else laws[name].symbol, law, 1)
    found = supplied(beam, section, wanted, reader)
    found = {name: law for name, law in found.items() if name not in _HEIGHTS}
    return found | ({"polar": found["polar"] ** 2} if "polar" in found else {})


def _changes_its_flanges(section: Section) -> bool:
    """Whether their ratio changes. The shear centres then lie on no straight line."""
    shapes = [part.properties for part in section.parts]
    if not all(shape.bottom_flange for shape in shapes):
        return False
    ratios = {sp.cancel(shape.top_flange / shape.bottom_flange) for shape in shapes}
    return len(ratios) > 1 or ratios.pop().has(X)


def _in_terms_of_length(beam: TwistingMember, reader: Reader) -> Substitution:
    """A position with a unit as a fraction of the length, which fixes the order of the pieces."""
    given = {sp.Symbol(name): text for name, text in beam.presets} | reader.quantities
    if (beam.is_one_span and not beam.braces) or beam.length not in given:
        return {}
    places = {item.position for item in beam.attachments} | reader.step_positions
    metres = {s: read_values(s.name, given[s]).in_base_units[0] for s in given}
    return {
        s: metres[s] / metres[beam.length] * beam.length for s in places & reader.quantities.keys()
    }


def _load_in_terms_of_length(load: Load, length: sp.Expr, reader: Reader) -> Load:
    """A load at 4 m on a beam of 4 m is at L, which spares the formula a parameter."""
    if load.position in reader.quantities and length in reader.quantities:
        fraction = reader.number(load.position) / reader.number(length)
        return load.placed(fraction * length, load.size)
    return load
