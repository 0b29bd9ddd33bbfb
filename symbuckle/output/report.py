"""What is said of a result, in every format that people read: the answer first."""

from collections.abc import Iterator

import sympy as sp

from symbuckle.derivation.result import Result
from symbuckle.document import Block, Section, Text, equation, listed, say, section
from symbuckle.engine.method import Method
from symbuckle.notices import Notice
from symbuckle.output import tables
from symbuckle.sources import cited


def report(result: Result, steps: bool = False, brief: bool = False) -> list[Section]:
    """`brief` leaves out the proofs, which a document should hold."""
    problem, solution = result.problem, result.solution
    sections = [section("Problem", *problem.describe())]
    answer = [*solution.headline(), *(tables.loads(result) if result.rows else ())]
    sections.append(
        section(problem.unknown.lowest.capitalize(), *answer, method_text(result.method))
    )
    if steps:
        sections += solution.steps()
    sections += solution.working()
    if steps or not brief:
        sections += solution.justification()
    if steps and result.rows and (numbers := list(_substitution(result))):
        sections.append(section("In numbers", *numbers))
    return sections


def method_text(method: Method) -> Text:
    options = [
        say("{} {}", *((value, name) if name == "terms" else (name, value)))
        for name, value in vars(method).items()
        if value is not None
    ]
    source = say(" ({})", cited(method.source)) if method.source else ""
    settings = say(", with {}", listed(options)) if options else ""
    return say("The method is {}: {}{}{}.", method.name, method.title, source, settings)


def sentence(notice: Notice) -> Text:
    """A notice on how the input was read may begin with a name, whose letter case matters."""
    named = notice.code == "reading" and not notice.text.startswith("the ")
    return Text((f"{notice.text[0] if named else notice.text[0].upper()}{notice.text[1:]}.",))


def _substitution(result: Result) -> Iterator[Block]:
    """The first row's numbers put into the formula, for a reader with a pencil."""
    row, label = result.rows[0], result.problem.unknown.label
    if row.load is not None and (
        numbers := result.solution.substitution(result.points[0].case.values)
    ):
        values = [sp.Eq(sp.Symbol(name), sp.Float(v, 7)) for name, v in row.at.items()]
        yield say("At {}, the named parts are", listed(values)) if values else say("The parts are")
        yield from (equation(name, sp.Float(value, 7)) for name, value in numbers)
        yield equation(label("lower") if row.lower else label(), sp.Float(row.load, 7))
