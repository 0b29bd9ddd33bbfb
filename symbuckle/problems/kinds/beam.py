"""A doubly symmetric beam in lateral-torsional buckling, with or without warping."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.laws.pieces import Piece
from symbuckle.parsing.units import FORCE, LENGTH
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.inputs.fields import Law, with_inputs
from symbuckle.problems.inputs.loads import POINT_FACTOR
from symbuckle.problems.inputs.reader import Reader
from symbuckle.problems.inputs.section_input import Section, value_at
from symbuckle.problems.kinds.stiffness import vanishes_at_support, vanishes_too_fast
from symbuckle.problems.kinds.twisting import energy, moments, system
from symbuckle.problems.kinds.twisting.inputs import SPACING, TwistingMember, completed
from symbuckle.problems.problem import Profile
from symbuckle.problems.unit_form import Scaling, UnitForm, on_unit_length
from symbuckle.problems.unknown import Extra, Unknown
from symbuckle.problems.validity import vanishing_order
from symbuckle.reference.solver import AIM, Reference, by_energy
from symbuckle.reference.space import Field, Space
from symbuckle.symbols import X
from symbuckle.system.linear_system import LinearSystem

_SUPPORTS = ("fork-fork", "clamped-free", "free-clamped")


@with_inputs
class Beam(TwistingMember):
    """A beam with weak-axis bending stiffness f(x) under the bending moment P*moment(x).

    `torsion` is the torsional stiffness g(x), by default the same law as f, and `warping` is the
    warping stiffness. A `section` such as "I(h=h, b=b, tf=tf, tw=tw)" supplies all three.
    `loads`, such as "uniform" or "point@L/2", give the moment. They act at the `height` above
    the shear centre, which is a law, "top" or "bottom".
    """

    kind = "beam"
    derivative_names = ("twist",)
    springs: ClassVar[tuple[()]] = ()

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

    def system(self, form: UnitForm) -> LinearSystem:
        return system.twisting_system(form, bool(self.warping), self.height is not None)

    def mode_system(self, form: UnitForm) -> LinearSystem:
        return system.with_sway(self.system(form), form)

    def profiles(self, form: UnitForm) -> dict[str, Profile]:
        """A twist is positive where it adds to the deflection of the top."""
        sway, length = 4 if self.warping else 2, self.span
        curvature = form.sizes["moment"] / form.sizes["stiffness"]  # For each unit of P and twist.
        # The loads on a cantilever give a moment that is counted positive, though it is hogging.
        sign = -1 if self.loads and "free" in self.ends else 1
        moment = on_unit_length(self.moment, length)
        return {
            "twist": {(0, 0): sign / (self.unknown.symbol * curvature * length**2)},
            "deflection": {(sway, 0): sp.S.One},
            "slope": {(sway + 1, 0): 1 / length},
            "moment": {(0, 0): -moment / (curvature * length**2)},
        }

    def not_positive(self, form: UnitForm) -> str:
        return "" if self.height is None else "a load at a height has negative roots too"

    def fixed_terms(self, form: UnitForm) -> str:
        return "the torsional stiffness of a beam that warps"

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

    def series_converges_too_slowly(self, at: AtValues) -> bool:
        """The iterates are a series of cosh(L sqrt(g/W)), which cancels where W is small."""
        return bool(self.warping) and energy.layer_width(at) < 1 / 10

    def extras(self, at: AtValues, values: Sequence[float], with_units: bool) -> list[Extra]:
        return list(moments.extras(at, values[0], with_units))

    def check_inputs(self) -> None:
        if self.moment == 0:
            raise _unloaded()

    def check(self, at: AtValues) -> None:
        x = at.stations_and_ends
        if not at.law("moment", at.stations).any():
            raise _unloaded()
        if self.section is not None:
            self._check_section(self.section, at, x)
        if self.warping is not None and at.law("warping", x).any():
            for name in ("stiffness", "warping"):
                if not (at.law(name, x) > 0).all():
                    raise SymbuckleError(
                        f"the {self.law_inputs[name].title} vanishes in one place, which that of "
                        "a beam with flanges cannot; keep it positive, or leave out the warping"
                    )
        for side in (0, 1):
            self._check_vanishing_end(at, side)

    def _check_section(self, given: Section, at: AtValues, x: np.ndarray) -> None:
        section = given.properties
        wider = at.values_of(section.lateral, x) > (1 + 1e-9) * at.values_of(section.upright, x)
        # The torsion constant of a rectangle was written for b <= h, unless it is seen to cross.
        is_solid = given.shape == "rectangle" and "torsion" in given.laws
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
