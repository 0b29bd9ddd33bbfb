"""What is said of a column beyond its critical load."""

from collections.abc import Iterator

from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import Block, Text, equation, say
from symbuckle.report.problems.column import ColumnDescription
from symbuckle.report.problems.description import Heading


class PostBucklingDescription(ColumnDescription):
    def statement(self) -> Iterator[Block]:
        yield from super().statement()
        yield say(
            "It is perfect, elastic and inextensible, so the results are no design resistances."
        )

    def governing(self, form: UnitForm) -> Iterator[Block]:
        yield say(
            r"Along the bent axis, the rotation $\psi$, the deflection $w$ and the lateral force "
            "$H$ obey"
        )
        yield equation(r"(f \psi')' + N \sin\psi + H \cos\psi", 0)
        yield equation("w'", r"\sin\psi")
        yield equation("H'", "k w" if form.has("foundation") else 0)

    def states(self, form: UnitForm) -> Text:
        return say(
            r"With the deflection $U = w$, the rotation $\theta = -\psi$, the force $T = H$ and "
            r"the bending moment $M = f\theta'$, the equation is"
        )

    def heading(self, key: str, with_units: bool) -> Heading:
        note = say("It also gives the shortening, and the sway, which is the greatest deflection.")
        return Heading(say("{}", key + " (m)" * with_units), 6, note)
