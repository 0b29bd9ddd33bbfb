"""What is said of a column."""

from collections.abc import Iterator

import sympy as sp

from symbuckle.problems.kinds.column import Column
from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import Block, Text, equation, say
from symbuckle.report.problems.bending import BendingDescription
from symbuckle.report.problems.description import Heading, outlined
from symbuckle.symbols import EIGENVALUE, Label, P, X, times_load


class ColumnDescription(BendingDescription[Column]):
    def statement(self) -> Iterator[Block]:
        yield from self.member("column")
        if self.problem.axial == 1 and self.problem.preload == 0:
            yield say("It carries the compressive force {}.", sp.Eq(Label("N"), P, evaluate=False))
        else:
            yield say("It carries the compressive force")
            yield equation(
                "N(x)", times_load(outlined(self.problem.axial)) + outlined(self.problem.preload)
            )
        if self.problem.shear is not None:
            yield say(
                "It shears by {}'s model, with the stiffness", self.problem.shear_model.capitalize()
            )
            yield equation("S(x)", outlined(self.problem.shear))
        yield from self.restraints()

    def governing(self, form: UnitForm) -> Iterator[Block]:
        bedding = " + k w" if form.has("foundation") else ""
        if self.problem.shear is None:
            yield say("The deflection $w$ of the buckled column obeys")
            yield equation("(f w'')'' + (N w')'" + bedding, 0)
            return
        yield say(
            r"With the deflection $w$, the section's rotation $\psi$ and the transverse force "
            "$H$, the buckled column obeys"
        )
        is_engesser = self.problem.shear_model == "engesser"
        yield equation(r"(f \psi')' + N w'", "H")
        yield equation(r"S (w' - \psi)", "N w' - H" if is_engesser else r"N \psi - H")
        yield equation("H'" + bedding, 0)

    def states(self, form: UnitForm) -> Text:
        if self.problem.shear is None:
            return super().states(form)
        return say(
            r"With the deflection $U = w$, the rotation $\theta = -\psi$, the force $T = -H$ "
            r"and the bending moment $M = f\theta'$, the equation is"
        )

    def twice_integrated(self, form: UnitForm) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
        """The right side is the moment of the end reactions, which is zero at a pinned end."""
        if not self.problem.is_plain:
            return None
        laws, (first, last) = form.pieces[0].laws, form.ends
        constant, gradient = Label("C_1"), Label("C_2")
        if "free" in form.ends:
            right = EIGENVALUE * laws["axial"] * Label(f"w({form.ends.index('free')})")
        elif "sliding" in form.ends:
            right = sp.S.Zero if "pinned" in form.ends else constant
        elif "pinned" in form.ends:
            right = sp.S.Zero if first == last else constant * (X if first == "pinned" else 1 - X)
        else:
            right = constant + gradient * X
        stiffness = laws["stiffness"] if len(form.pieces) == 1 else Label("f")
        return stiffness, laws["axial"], right

    def heading(self, key: str, with_units: bool) -> Heading:
        note = say(
            "The effective length factor $K$ refers to the whole length, the greatest stiffness "
            "and the greatest compressive force."
        )
        return Heading(say("$K$"), 4, note)
