"""A narrow beam in lateral-torsional buckling: (g phi')' + P^2 m^2/f phi = 0."""

from dataclasses import dataclass

import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.model.problem import Problem
from symbuckle.model.validity import check_problem
from symbuckle.parsing.expressions import Written
from symbuckle.parsing.supports import BEAM_ENDS, read_supports

_SUPPORTS = ("fork-fork", "clamped-free", "free-clamped")


@dataclass(frozen=True, init=False)
class Beam(Problem):
    """A beam with weak-axis bending stiffness f(x) under the bending moment P*moment(x).

    `torsion` is the torsional stiffness g(x), by default the same law as f. The equation holds
    without warping and with the load at the centroid.
    """

    kind = "beam"
    law_names = ("stiffness", "torsion", "moment")

    torsion: sp.Expr
    moment: sp.Expr

    def __init__(
        self,
        stiffness: Written,
        supports: str = "fork-fork",
        *,
        torsion: Written | None = None,
        moment: Written = 1,
        length: Written | None = None,
    ) -> None:
        self._set(supports="-".join(read_supports(supports, BEAM_ENDS)))
        if self.supports not in _SUPPORTS:
            raise SymbuckleError(
                f"a beam's equation does not hold for {self.supports} supports; "
                f"use one of: {', '.join(_SUPPORTS)}"
            )
        laws = (stiffness, stiffness if torsion is None else torsion, moment)
        self._read(dict(zip(self.law_names, laws, strict=True)), length)
        check_problem(self)
