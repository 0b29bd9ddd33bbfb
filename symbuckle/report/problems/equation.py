"""Shows a reader how an equation was read, and what its states are."""

from collections.abc import Iterator

import sympy as sp

from symbuckle.laws.pieces import Piece
from symbuckle.parsing.linear_forms import Form, written
from symbuckle.problems.kinds.equation import Equation
from symbuckle.problems.kinds.own_equation.first_order import is_derivative
from symbuckle.problems.kinds.own_equation.unit_interval import UnitEquation, on_piece
from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import Block, Text, equation, listed, say
from symbuckle.report.problems.description import Description
from symbuckle.symbols import EIGENVALUE, Label, X, tex


class EquationDescription(Description[Equation]):
    def statement(self) -> Iterator[Block]:
        statement = self.problem.statement
        function, own = tex(statement.unknown), {X: statement.position}
        start, end = statement.ends
        yield say(
            "The equation for {}, from {} to {}, was read as",
            Label(f"{function}({tex(statement.position)})"),
            *(sp.Eq(statement.position, at, evaluate=False) for at in (start, end)),
        )
        yield equation(_shown(statement.form, function).xreplace(own), 0)
        sides = []
        for side, at in enumerate(statement.ends):
            items = [
                say("{} is bounded", Label(function))
                if c.bounded
                else say("{} = 0", _shown(c.form, function).xreplace(own))
                for c in statement.conditions
                if c.side == side
            ]
            where = sp.Eq(statement.position, at, evaluate=False)
            sides.append(say("At {}, {}.", where, listed(items)))
        yield say("{} {}", *sides)
        if (unknown := self.problem.unknown).origin:
            origin = sp.Float(unknown.origin, 15)
            yield say(
                "The eigenvalues are counted from {}. Below, a root {} stands for {}.",
                sp.Eq(statement.eigenvalue, origin, evaluate=False),
                unknown.symbol,
                sp.Eq(statement.eigenvalue, unknown.symbol + origin, evaluate=False),
            )

    def governing(self, form: UnitForm) -> Iterator[Block]:
        statement = self.problem.statement
        start, end = statement.ends
        if (start, end, statement.position) != (0, 1, X):
            fraction = (statement.position - start) / (end - start)
            yield say("With $x$ in place of {}, which runs from 0 to 1, the equation is", fraction)
        unit = self.problem.unit_equation
        yield equation(_for_reader(unit.form, tex(statement.unknown), unit, form), 0)

    def states(self, form: UnitForm) -> Text:
        reduced, system = self.problem.first_order, self.problem.system(form)
        defined = []
        if reduced.factor != 1:
            own = Label(tex(self.problem.statement.unknown))
            defined.append(say("{} = {}", own, reduced.factor * Label(system.function)))
        for index, state in enumerate(reduced.ladder.states[:-1]):
            if not is_derivative(state, index):
                meaning = _for_reader(state, system.function, reduced.equation, form)
                defined.append(say("{} = {}", Label(system.labels[index]), meaning))
        return say("With {}, the equation is", listed(defined)) if defined else super().states(form)


def _shown(form: Form, function: str) -> sp.Expr:
    return written(form, Label(function))


def _for_reader(chains: Form, function: str, unit: UnitEquation, form: UnitForm) -> sp.Expr:
    whole = Piece(sp.S.Zero, sp.S.One, unit.steps)
    eigenvalue = {EIGENVALUE: form.symbol**form.power}
    laws = [tuple(on_piece(law, whole).xreplace(eigenvalue) for law in chain) for chain in chains]
    return _shown(tuple(laws), function)
