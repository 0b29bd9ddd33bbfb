"""A doubly symmetric beam in lateral-torsional buckling, with or without warping."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.laws.pieces import Piece
from symbuckle.laws.stretches import outlined
from symbuckle.parsing.supports import BEAM_ENDS
from symbuckle.parsing.units import FORCE, LENGTH
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.inputs.fields import Law, Length, Sign, Supports
from symbuckle.problems.inputs.loads import POINT_FACTOR, Loads
from symbuckle.problems.inputs.reader import Reader
from symbuckle.problems.inputs.section_input import SectionInput, value_at
from symbuckle.problems.kinds.stiffness import STIFFNESS, vanishes_at_support, vanishes_too_fast
from symbuckle.problems.kinds.twisting import energy, moments, system
from symbuckle.problems.kinds.twisting.inputs import SPACING, Height, completed
from symbuckle.problems.problem import Problem
from symbuckle.problems.unit_form import Scaling, UnitForm
from symbuckle.problems.unknown import Extra, Unknown
from symbuckle.problems.validity import stations, stations_and_ends, vanishing_order
from symbuckle.reference.solver import AIM, Reference, by_energy
from symbuckle.reference.space import Field, Space
from symbuckle.report.document import Block, equation, listed, say
from symbuckle.symbols import X, times_load
from symbuckle.system.linear_system import EigenSystem

_SUPPORTS = ("fork-fork", "clamped-free", "free-clamped")


@dataclass(frozen=True)
class Beam(Problem):
    """A beam with weak-axis bending stiffness f(x) under the bending moment P*moment(x).

    `torsion` is the torsional stiffness g(x), by default the same law as f, and `warping` is the
    warping stiffness. A `section` such as "I(h=h, b=b, tf=tf, tw=tw)" supplies all three.
    `loads`, such as "uniform" or "point@L/2", give the moment. They act at the `height` above
    the shear centre, which is a law, "top" or "bottom".
    """

    kind = "beam"
    springs: ClassVar[tuple[()]] = ()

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

    @property
    def unknown(self) -> Unknown:
        """With a height, a load and its reverse differ, so P stands in odd powers too."""
        return Unknown(shape="Twist", power=2 if self.height is None else 1)

    @property
    def title(self) -> str:
        return f"Lateral-torsional buckling of a {self.supports} beam"

    def completed(self, reader: Reader) -> Mapping[str, Any]:
        if self.supports not in _SUPPORTS:
            raise SymbuckleError(
                f"a beam's equation does not hold for {self.supports} supports; "
                f"use one of: {', '.join(_SUPPORTS)}"
            )
        return completed(self, reader)

    @cached_property
    def law_inputs(self) -> Mapping[str, Law]:
        given = {n: law for n, law in self.inputs().items() if isinstance(law, Law)}
        laws = {**given, "spacing": SPACING}
        return {name: law for name, law in laws.items() if getattr(self, name) is not None}

    @cached_property
    def spacing(self) -> sp.Expr | None:
        """The square of the distance d between the flanges, but for a constant factor."""
        if not self.warping:
            return None
        if self.section is not None and self.section.properties.flange_distance != 0:
            square = self.section.properties.flange_distance**2
        else:
            square = self.warping / self.stiffness  # Two flanges have W = f d**2/4.
        square = square.as_independent(X, as_Add=False)[1]
        return square if self.section is None else square / value_at(square, 0, self.length)

    def describe(self) -> Iterator[Block]:
        first, last = ("on a fork" if end == "fork" else end for end in self.ends)
        start, end = (sp.Eq(X, at, evaluate=False) for at in (sp.S.Zero, self.length))
        yield say(
            "A beam, {} at {} and {} at {}, with the bending stiffness", first, start, last, end
        )
        yield equation("f(x)", outlined(self.stiffness))
        warps = ", its warping stiffness" if self.warping else ""
        yield say("Its torsional stiffness{} and its bending moment are", warps)
        yield equation("g(x)", outlined(self.torsion))
        if warps:
            yield equation("W(x)", outlined(self.warping))
        yield equation("m(x)", times_load(outlined(self.moment)))
        if self.section is not None:
            yield from self.section.describe()
        if self.loads:
            loads = [item.described(sp.Eq(X, item.position, evaluate=False)) for item in self.loads]
            above = say(
                ", at the height {} above the shear centre", outlined(self.height or sp.S.Zero)
            )
            yield say("It carries {}{}.", listed(loads), "" if self.height is None else above)
        if self.section is None and self.spacing and self.spacing.has(X):
            yield say(r"Its flanges are taken to lie $d = 2\sqrt{W/f}$ apart.")
        assumed = ["no warping stiffness"] * (not self.warping)
        assumed += ["its load at the centroid"] * (self.height is None)
        if assumed:
            yield say("It is assumed to have {}.", ", and ".join(assumed))

    def governing(self, form: UnitForm) -> Iterator[Block]:
        return system.governing(self, form)

    def scaling(self, sizes: Mapping[str, sp.Expr]) -> Scaling:
        bending, twisting, length = sizes["stiffness"], sizes["torsion"], self.length
        moment = sizes["moment"]
        if self.height is not None:
            bending = twisting  # One measure for both keeps square roots out of the polynomial.
        if self.loads:
            moment = length ** (2 if any(item.kind == "uniform" for item in self.loads) else 1)
        signed, unsigned = moment.as_independent(*length.free_symbols, as_Add=False)
        stiffness = bending if bending == twisting else sp.sqrt(bending * twisting)
        scale = stiffness / (abs(signed) * unsigned * length)
        square = bending * twisting / (moment * length) ** 2
        own = {"stiffness": bending, "moment": moment, "warping": twisting * length**2}
        return Scaling(
            scale=scale,
            eigenvalue_scale=square if self.height is None else scale,
            sizes={**sizes, **own, "height": length},
            units={LENGTH: length, POINT_FACTOR: moment / length},
            positive=[length, sizes["stiffness"], twisting],
        )

    def unknown_dimension(self, dimension_of: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        return FORCE * LENGTH / dimension_of(self.moment)

    def system(self, form: UnitForm) -> EigenSystem:
        return system.twisting_system(self, form)

    def assumptions(self, form: UnitForm) -> Sequence[sp.Basic]:
        if not self.warping:
            return ()
        return [self.warping.as_independent(X, as_Add=False)[0].as_coeff_Mul()[1] > 0]

    def energy(self, space: Space, at: AtValues) -> Field:
        return energy.twisted(space, at)

    def reference(self, at: AtValues, modes: int, aim: float = AIM) -> Reference:
        laws = energy.with_boundary_layers(at)
        return by_energy(
            laws, lambda space: self.energy(space, at), modes, self.unknown.power, aim=aim
        )

    def defies_series(self, at: AtValues) -> bool:
        """The iterates are a series of cosh(L sqrt(g/W)), which cancels where W is small."""
        return bool(self.warping) and energy.layer_width(at) < 1 / 10

    def extras(self, at: AtValues, values: Sequence[float], with_units: bool) -> list[Extra]:
        return list(moments.extras(at, values[0], with_units))

    def check_inputs(self) -> None:
        if self.moment == 0:
            raise _unloaded()

    def check(self, at: AtValues) -> None:
        x = stations_and_ends(at)
        if not at.law("moment", stations(at)).any():
            raise _unloaded()
        if self.section is not None:
            self._check_section(at, x)
        if self.warping is not None and at.law("warping", x).any():
            for name in ("stiffness", "warping"):
                if not (at.law(name, x) > 0).all():
                    raise SymbuckleError(
                        f"the {self.law_inputs[name].title} vanishes in one place, which that of "
                        "a beam with flanges cannot; keep it positive, or leave out the warping"
                    )
        for side in (0, 1):
            self._check_vanishing_end(at, side)

    def _check_section(self, at: AtValues, x: np.ndarray) -> None:
        section = self.section.properties
        wider = at.values_of(section.lateral, x) > (1 + 1e-9) * at.values_of(section.upright, x)
        # The torsion constant of a rectangle was written for b <= h, unless it is seen to cross.
        is_solid = self.section.shape == "rectangle" and "torsion" in self.section.laws
        if wider.all() or (wider.any() and is_solid and not self.torsion.has(sp.Min)):
            raise SymbuckleError(
                "the section is wider than it is deep, so the beam is bent about its weak axis "
                "and does not buckle sideways; h is the depth, in the direction of the load"
            )

    def _check_vanishing_end(self, at: AtValues, side: int) -> None:
        end = self.ends[side]
        bending, twisting = (vanishing_order(at, n, side) for n in ("stiffness", "torsion"))
        if not bending and not twisting:
            return
        weight = 2 * vanishing_order(at, "moment", side) - bending
        diverges = weight - twisting <= -2 or (end == "free" and weight <= -1)
        if self.height is not None:
            is_loaded = any(load.position == side for load in at.placed("point"))
            diverges |= twisting - vanishing_order(at, "height", side) >= (1 if is_loaded else 2)
        if diverges:
            raise vanishes_too_fast(at, side)
        if end != "free" and twisting >= 1:
            raise vanishes_at_support(at, side)

    def vanishing_limit(self, name: str, side: int, piece: Piece) -> float:
        if self.warping:
            return 0
        return 1 if name == "torsion" and self.ends[side] != "free" else math.inf


def _unloaded() -> SymbuckleError:
    return SymbuckleError("the moment is zero everywhere; give a moment that bends the beam")
