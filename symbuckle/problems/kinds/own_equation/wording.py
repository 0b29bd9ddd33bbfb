"""Shows a reader how an equation was read, and what its states are."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import sympy as sp

from symbuckle.laws.pieces import Piece
from symbuckle.parsing.equations import Statement
from symbuckle.parsing.linear_forms import Form, written
from symbuckle.problems.kinds.own_equation.unit_interval import UnitEquation, on_piece
from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import Block, Label, Text, equation, listed, say
from symbuckle.symbols import EIGENVALUE, Names, X

if TYPE_CHECKING:
    from symbuckle.problems.kinds.own_equation.first_order import FirstOrder


def tex(symbol: sp.Symbol) -> str:
    """The parser lets only letters, digits and underscores into a name, so this is safe LaTeX."""
    return str(sp.latex(symbol))


def shown(form: Form, function: str) -> sp.Expr:
    return written(form, Label(function))


def as_read(statement: Statement) -> Iterator[Block]:
    function, own = tex(statement.unknown), {X: statement.position}
    start, end = statement.ends
    yield say(
        "The equation for {}, from {} to {}, was read as",
        Label(f"{function}({tex(statement.position)})"),
        *(sp.Eq(statement.position, at, evaluate=False) for at in (start, end)),
    )
    yield equation(shown(statement.form, function).xreplace(own), 0)
    sides = []
    for side, at in enumerate(statement.ends):
        items = [
            say("{} is bounded", Label(function))
            if c.bounded
            else say("{} = 0", shown(c.form, function).xreplace(own))
            for c in statement.conditions
            if c.side == side
        ]
        where = sp.Eq(statement.position, at, evaluate=False)
        sides.append(say("At {}, {}.", where, listed(items)))
    yield say("{} {}", *sides)


def in_unit_form(statement: Statement, unit: UnitEquation, form: UnitForm) -> Iterator[Block]:
    start, end = statement.ends
    if (start, end, statement.position) != (0, 1, X):
        fraction = (statement.position - start) / (end - start)
        yield say("With $x$ in place of {}, which runs from 0 to 1, the equation is", fraction)
    yield equation(_for_reader(unit.form, tex(statement.unknown), unit, form), 0)


def states(
    statement: Statement, reduced: "FirstOrder", form: UnitForm
) -> tuple[str, tuple[str, ...], Text]:
    """The function's letter, a label for each state, and the words that introduce the system."""
    names = Names([*form.problem.parameters, statement.unknown, statement.eigenvalue])
    function, defined = tex(statement.unknown), []
    if reduced.factor != 1:
        own, function = function, tex(names("u"))
        defined.append(say("{} = {}", Label(own), reduced.factor * Label(function)))
    labels = []
    for index, state in enumerate(reduced.ladder.states[:-1]):
        if state == ((1,) * (index + 1),) and index <= 3:
            labels.append(function + "'" * index)
        else:
            # A numbered state would clash with the numbers of the iterates.
            labels.append(tex(names(_LETTERS[index])))
            meaning = _for_reader(state, function, reduced.equation, form)
            defined.append(say("{} = {}", Label(labels[-1]), meaning))
    opening = (
        say("With {}, the equation is", listed(defined)) if defined else say("The equation is")
    )
    return function, tuple(labels), opening


_LETTERS: Sequence[str] = "UQMTVWGHJKRS"


def _for_reader(chains: Form, function: str, unit: UnitEquation, form: UnitForm) -> sp.Expr:
    whole = Piece(sp.S.Zero, sp.S.One, unit.steps)
    eigenvalue = {EIGENVALUE: form.symbol**form.power}
    laws = [tuple(on_piece(law, whole).xreplace(eigenvalue) for law in chain) for chain in chains]
    return shown(tuple(laws), function)
