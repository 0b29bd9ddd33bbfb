"""A column: (f w'')'' + (N w')' + k w = 0, with N = P*axial + preload."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.model.attachments import Spring, as_spring
from symbuckle.model.problem import Problem
from symbuckle.model.validity import check_problem
from symbuckle.parsing.expressions import Written
from symbuckle.parsing.supports import COLUMN_ENDS, read_supports
from symbuckle.symbols import X


@dataclass(frozen=True, init=False)
class Column(Problem):
    """A column with bending stiffness f(x) under the compressive force P*axial(x) + preload(x).

    Each law is text, a number or a SymPy expression. `supports` names the end at x = 0 first.
    `foundation` is a Winkler modulus k(x). A spring is a `Spring`, or text such as "lateral@1=5".
    The length is 1, or L where a law holds that name.
    """

    kind = "column"
    law_names = ("stiffness", "axial", "preload", "foundation")

    axial: sp.Expr
    preload: sp.Expr
    foundation: sp.Expr

    def __init__(
        self,
        stiffness: Written,
        supports: str = "clamped-free",
        *,
        axial: Written = 1,
        preload: Written = 0,
        foundation: Written = 0,
        springs: Iterable[Spring | str] = (),
        length: Written | None = None,
    ) -> None:
        self._set(supports="-".join(read_supports(supports, COLUMN_ENDS)))
        laws = dict(zip(self.law_names, (stiffness, axial, preload, foundation), strict=True))
        if isinstance(springs, str) or not isinstance(springs, Iterable):
            springs = [springs]
        self._read(laws, length, map(as_spring, springs))
        check_problem(self)

    @property
    def is_plain(self) -> bool:
        """Whether it carries a constant force alone, and only its ends hold it."""
        return not (self.axial.has(X) or self.preload or self.foundation or self.springs)

    def _settle_length(self, given: bool, notes: list[str]) -> None:
        for spring in self.springs:
            if str(spring.position).lower() in ("top", "tip", "end", "base", "bottom", "middle"):
                raise SymbuckleError(
                    f"a spring's position is a value of x, not '{spring.position}'; "
                    "write 0, the length or a value between"
                )
        super()._settle_length(given, notes)
