"""The inputs of a beam, and the laws that follow from its section, its loads and their height."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.parsing.supports import BEAM_ENDS
from symbuckle.parsing.units import FORCE, LENGTH
from symbuckle.problems.inputs.fields import Law, Length, Measure, Sign, Supports
from symbuckle.problems.inputs.loads import Load, Loads, bending_moment
from symbuckle.problems.inputs.reader import Reader
from symbuckle.problems.inputs.section_input import E, G, SectionInput, supplied
from symbuckle.problems.inputs.sections import solid_torsion
from symbuckle.problems.kinds.stiffness import STIFFNESS
from symbuckle.problems.problem import Problem

SPACING = Law(help="", title="distance between the flanges", symbol="d")
_FLANGES = {"top": 1, "bottom": -1}
_CENTRES = ("centre", "center", "centroid", "shear centre", "shear center", "middle")


@dataclass(frozen=True, kw_only=True)
class Height(Law):
    """A law, or until the beam is completed, one of the words top and bottom."""

    def read(self, given: Any, reader: Reader) -> Any:
        word = given.strip().lower() if isinstance(given, str) else ""
        word = word.removesuffix("flange").strip(" -_")
        if word in _CENTRES:
            return None
        return word if word in _FLANGES else super().read(given, reader)

    def measures(self, value: Any) -> Any:
        return [Measure(self.title, value, self.dimension)] * isinstance(value, sp.Expr)

    def substituted(self, value: Any, values: Mapping[sp.Symbol, sp.Expr]) -> Any:
        return value if isinstance(value, str) else super().substituted(value, values)


@dataclass(frozen=True)
class TwistingMember(Problem):
    stiffness: Any = replace(STIFFNESS, help="the weak-axis bending stiffness in x").field(None)
    supports: str = Supports(help="fork-fork, clamped-free or free-clamped", ends=BEAM_ENDS).field(
        "fork-fork"
    )
    _: KW_ONLY
    torsion: Any = Law(
        help="the torsional stiffness (default: STIFFNESS)",
        title="torsional stiffness",
        symbol="GJ",
        dimension=FORCE * LENGTH**2,
        sign=Sign.POSITIVE,
    ).field(None)
    moment: Any = Law(
        help="the moment is P*moment", title="moment", symbol="m", times_unknown=True
    ).field(1)
    warping: Any = Law(
        help="the warping stiffness, such as E*C_w; without it, warping is neglected",
        title="warping stiffness",
        symbol="W",
        dimension=FORCE * LENGTH**4,
        sign=Sign.NOT_NEGATIVE,
    ).field(None)
    loads: Any = Loads(
        help="uniform or point@POSITION[=FACTOR], in place of the moment",
        metavar="LOAD",
        singular="load",
    ).field(())
    height: Any = Height(
        help="how far above the shear centre the loads act: a law, top or bottom",
        metavar="EXPR|top|bottom",
        title="load's height",
        symbol="e",
        dimension=LENGTH,
    ).field(None)
    section: Any = SectionInput().field(None)
    length: Any = Length().field(None)


def completed(beam: TwistingMember, reader: Reader) -> dict[str, Any]:
    found = {name: getattr(beam, name) for name in ("stiffness", "torsion", "warping", "height")}
    if beam.section is not None:
        found |= _from_section(beam, reader)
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
    if beam.loads:
        loads = tuple(_in_terms_of_length(load, beam.length, reader) for load in beam.loads)
        found |= {"loads": loads, "moment": bending_moment(loads, beam.ends, beam.length)}
        if beam.moment not in (1, found["moment"]):
            raise SymbuckleError("the loads give the moment; leave out one of the two")
    elif found["height"] is not None:
        raise SymbuckleError(
            "a height is that of loads, which a moment does not name; give them, as in "
            "--load uniform or --load point@L/2"
        )
    return found


def _from_section(beam: TwistingMember, reader: Reader) -> dict[str, Any]:
    """A torsional or warping stiffness that is given too, as from a catalogue, takes precedence."""
    section = beam.section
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
