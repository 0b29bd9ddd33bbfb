"""A narrow beam in lateral-torsional buckling: (g phi')' + P^2 m^2/f phi = 0."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from symbuckle.document import Block, equation, say
from symbuckle.errors import SymbuckleError
from symbuckle.model.at_values import AtValues
from symbuckle.model.inputs import Law, Length, Sign, Supports
from symbuckle.model.pieces import Piece
from symbuckle.model.problem import Problem
from symbuckle.model.reader import Reader
from symbuckle.model.system import ONE, EigenSystem, Joint, without_zeros
from symbuckle.model.unit_form import Scaling, UnitForm
from symbuckle.model.unknown import Unknown
from symbuckle.model.validity import stations, vanishing_order
from symbuckle.parsing.supports import BEAM_ENDS
from symbuckle.parsing.units import FORCE, LENGTH
from symbuckle.reference.space import Field, Space
from symbuckle.symbols import EIGENVALUE, X, times_load

_SUPPORTS = ("fork-fork", "clamped-free", "free-clamped")
TWIST, TORQUE = range(2)


@dataclass(frozen=True)
class Beam(Problem):
    """A beam with weak-axis bending stiffness f(x) under the bending moment P*moment(x).

    `torsion` is the torsional stiffness g(x), by default the same law as f. The equation holds
    without warping and with the load at the centroid.
    """

    kind = "beam"
    springs: ClassVar[tuple[()]] = ()

    stiffness: Any = Law(
        help="the weak-axis bending stiffness in x",
        title="stiffness",
        symbol="EI",
        dimension=FORCE * LENGTH**2,
        sign=Sign.POSITIVE,
    ).field(None)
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
    length: Any = Length().field(None)

    @property
    def unknown(self) -> Unknown:
        return Unknown(shape="Twist", power=2)

    @property
    def title(self) -> str:
        return f"Lateral-torsional buckling of a {self.supports} beam"

    def completed(self, reader: Reader) -> Mapping[str, Any]:
        return {"torsion": self.stiffness} if self.torsion is None else {}

    def describe(self) -> Iterator[Block]:
        first, last = ("on a fork" if end == "fork" else end for end in self.ends)
        start, end = (sp.Eq(X, at, evaluate=False) for at in (sp.S.Zero, self.length))
        yield say(
            "A beam, {} at {} and {} at {}, with the bending stiffness", first, start, last, end
        )
        yield equation("f(x)", self.stiffness)
        yield say("Its torsional stiffness and its bending moment are")
        yield equation("g(x)", self.torsion)
        yield equation("m(x)", times_load(self.moment))
        yield say(
            "It is assumed to have no warping stiffness, and its load to act at the centroid."
        )

    def governing(self, form: UnitForm) -> Iterator[Block]:
        yield say(r"The twist $\varphi$ of the buckled beam obeys")
        yield equation(r"(g \varphi')' + \frac{m^2}{f} \varphi", 0)

    def scaling(self, sizes: Mapping[str, sp.Expr]) -> Scaling:
        bending, twisting, moment = sizes["stiffness"], sizes["torsion"], sizes["moment"]
        signed, unsigned = moment.as_independent(*self.length.free_symbols, as_Add=False)
        stiffness = bending if bending == twisting else sp.sqrt(bending * twisting)
        return Scaling(
            scale=stiffness / (abs(signed) * unsigned * self.length),
            eigenvalue_scale=bending * twisting / (moment * self.length) ** 2,
            sizes=sizes,
            positive=[self.length, bending, twisting],
        )

    def unknown_dimension(self, dimension_of: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        return FORCE * LENGTH / dimension_of(self.moment)

    def system(self, form: UnitForm) -> EigenSystem:
        laws = [piece.laws for piece in form.pieces]
        first, last = ({TORQUE if end == "free" else TWIST: ONE} for end in self.ends)
        return EigenSystem(
            form=form,
            labels=(r"\varphi", "Q"),
            function=r"\varphi",
            derivatives=("twist",),
            introduction=say(
                r"With the twist $\varphi$ and the torque $Q = g\varphi'$, the equation is"
            ),
            fixed=tuple({(TWIST, TORQUE): 1 / law["torsion"]} for law in laws),
            iterated=tuple(
                without_zeros(
                    {(TORQUE, TWIST): -EIGENVALUE * law["moment"] ** 2 / law["stiffness"]}
                )
                for law in laws
            ),
            joints=(Joint(),) * (len(laws) - 1),
            first=(first,),
            last=(last,),
            not_positive="",
        )

    def energy(self, space: Space, at: AtValues) -> Field:
        rate = space.strain(space.law("torsion"))
        # Integrating from the held end keeps a free tip, where the stiffness may vanish, apart.
        twist = (
            space.integral_from_far_end(rate) if self.ends[0] == "free" else space.integral(rate)
        )
        if self.supports == "fork-fork":
            space.hold(twist.at(1))
        bending = space.law("stiffness")
        space.work(space.law("moment") ** 2 / np.where(bending > 0, bending, np.inf), twist)
        return twist

    def check_inputs(self) -> None:
        if self.supports not in _SUPPORTS:
            raise SymbuckleError(
                f"a beam's equation does not hold for {self.supports} supports; "
                f"use one of: {', '.join(_SUPPORTS)}"
            )
        if self.moment == 0:
            raise _unloaded()

    def check(self, at: AtValues) -> None:
        if not at.law("moment", stations(at)).any():
            raise _unloaded()
        for side, end in enumerate(self.ends):
            bending, twisting = (vanishing_order(at, n, side) for n in ("stiffness", "torsion"))
            if not bending and not twisting:
                continue
            where = f"at x = {side * at.length:g}"
            weight = 2 * vanishing_order(at, "moment", side) - bending
            if weight - twisting <= -2 or (end == "free" and weight <= -1):
                raise SymbuckleError(
                    f"the stiffness vanishes so fast {where} that the integrals diverge, and the "
                    "member has no buckled shape; stop the taper short of that point"
                )
            if end != "free" and twisting >= 1:
                raise SymbuckleError(
                    f"the stiffness vanishes {where}, where it cannot hold a {end} end and the "
                    "integrals diverge; release that end, or keep the stiffness positive"
                )

    def vanishing_limit(self, name: str, side: int, piece: Piece) -> float:
        return 1 if name == "torsion" and self.ends[side] != "free" else math.inf


def _unloaded() -> SymbuckleError:
    return SymbuckleError("the moment is zero everywhere; give a moment that bends the beam")
