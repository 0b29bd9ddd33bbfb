"""The inputs of a beam, and the laws that follow from its section, its loads and their height."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.parsing.expressions import Written
from symbuckle.parsing.supports import BEAM_ENDS
from symbuckle.parsing.units import FORCE, LENGTH
from symbuckle.problems.inputs.fields import (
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
from symbuckle.problems.inputs.loads import Load, Loads, bending_moment
from symbuckle.problems.inputs.reader import Reader
from symbuckle.problems.inputs.section_input import (
    E,
    G,
    Section,
    SectionField,
    SectionInput,
    supplied,
)
from symbuckle.problems.inputs.sections import solid_torsion
from symbuckle.problems.kinds.stiffness import STIFFNESS
from symbuckle.problems.kinds.twisting.statics import Statics
from symbuckle.problems.problem import Problem
from symbuckle.symbols import X

SPACING = Law(help="", title="distance between the flanges", symbol="d")
_FLANGES = {"top": 1, "bottom": -1}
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
    supports: str = Supports(help="fork-fork, clamped-free or free-clamped", ends=BEAM_ENDS).field(
        "fork-fork"
    )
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
    section: SectionField = SectionInput().field(None)
    length: LawField = Length().field(None)


def completed(beam: TwistingMember, reader: Reader) -> dict[str, Any]:
    found = {name: getattr(beam, name) for name in ("stiffness", "torsion", "warping", "height")}
    if beam.section is not None:
        found |= _from_section(beam, beam.section, reader)
    if found["torsion"] is None:
        found["torsion"] = found["stiffness"]
    found |= {name: None for name in ("warping", "height") if found[name] == 0}
    if isinstance(found["height"], str) and found["stiffness"] is not None:
        if found["warping"] is None:
            raise SymbuckleError(
                f"the beam has no section or warping stiffness to tell where its {beam.height} "
                "is; give the height as a distance"
            )
        # Two flanges at the heights z and -z have W = f z**2.
        found["height"] = _FLANGES[beam.height] * sp.sqrt(found["warping"] / found["stiffness"])
    return found | _moment_and_loads(beam, found["height"] is not None, reader)


def _moment_and_loads(beam: TwistingMember, has_height: bool, reader: Reader) -> dict[str, Any]:
    statics = Statics(beam.ends, beam.length, dict(beam.presets), reader)
    if beam.loads:
        loads = tuple(_in_terms_of_length(load, beam.length, reader) for load in beam.loads)
        if beam.moment != 1:
            return {"loads": loads, "moment": statics.total_moment(beam.moment, loads)}
        if "moment" in reader.typed:
            reader.note(
                "beside loads, a moment of 1 is ignored; to add a constant moment, write "
                "--moment M --at M=1"
            )
        return {"loads": loads, "moment": bending_moment(loads, beam.ends, beam.length)}
    if not has_height:
        return {}
    moment, loads = statics.loads_behind(beam.moment) if beam.moment.has(X) else (1, ())
    if not loads:
        raise SymbuckleError(
            "a height is that of loads, but this moment is one of end moments alone; leave out "
            "the height, or add loads, as in --load uniform or --load point@L/2"
        )
    return {"loads": loads, "moment": moment}


def _from_section(beam: TwistingMember, section: Section, reader: Reader) -> dict[str, Any]:
    """A torsional or warping stiffness that is given too, as from a catalogue, takes precedence."""
    if section.axis != "weak":
        raise SymbuckleError("a beam buckles about the axis along its depth h; leave out the axis")
    shape = section.properties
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
    if isinstance(beam.height, str):
        wanted["height"] = (sp.S.One, "e", _FLANGES[beam.height] * shape.depth / 2, 1)
    return supplied(beam, section, wanted, reader)


def _in_terms_of_length(load: Load, length: sp.Expr, reader: Reader) -> Load:
    """A load at 4 m on a beam of 4 m is at L, which spares the formula a parameter."""
    if load.position in reader.quantities and length in reader.quantities:
        fraction = reader.number(load.position) / reader.number(length)
        return load.placed(fraction * length, load.size)
    return load
