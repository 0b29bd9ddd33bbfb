"""Picard iteration, step by step, as a teacher writes it."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symbuckle.methods.picard.method import Shapes
from symbuckle.methods.picard.trial import held_derivatives
from symbuckle.methods.polynomial.iteration import Term, total
from symbuckle.report.document import Block, Section, equation, listed, say, section
from symbuckle.report.methods import narration
from symbuckle.report.methods.narration import Worked
from symbuckle.report.methods.polynomial import PolynomialAccount
from symbuckle.symbols import EIGENVALUE, Label, X


class PicardAccount(PolynomialAccount):
    def explain(self, work: Worked) -> Iterator[Section]:
        assert isinstance(work.iteration, Shapes)
        system, shapes = work.iteration.system, work.iteration.shapes[: self.method.order]
        if integrated := work.description.twice_integrated(work.form):
            blocks = _twice_integrated(work, integrated, system.trial[0], shapes)
            ratio = _ratio(work, work.iteration, system.function, len(shapes))
            yield section("The iteration", *blocks, *ratio)
            return
        yield narration.scalar_equations(work)
        yield narration.end_conditions(system, work.form)
        yield section(
            "The trial shape",
            *(equation(narration.indexed(system.labels[i], 0), s) for i, s in system.trial.items()),
            say(
                "Each shape loads the member, and the next is its deflection under that load. The "
                "constants of integration are chosen so that each shape meets all the conditions."
            ),
        )
        for number, shape in enumerate(shapes, 1):
            integrals = narration.integrals(work, shape, number, system.labels)
            yield section(f"Shape {number}", *integrals)
        yield section("The ratio", *_ratio(work, work.iteration, system.labels[0], len(shapes)))


def _twice_integrated(
    work: Worked, parts: tuple[sp.Expr, sp.Expr, sp.Expr], trial: sp.Expr, shapes: Sequence[Term]
) -> Iterator[Block]:
    system, (stiffness, force, right) = work.system, parts

    def stated(curvature: str, shape: str) -> Block:
        """f w'' = R - P n w, with these names for the two w."""
        ends = {Label(f"w({side})"): Label(f"{shape}({side})") for side in (0, 1)}
        loading = right.xreplace(ends) - EIGENVALUE * force * Label(shape)
        sides = (stiffness * Label(curvature), loading)
        return equation(*(narration.in_load(side, work.form) for side in sides))

    held = [
        sp.Eq(Label("w" + "'" * count + f"({side})"), 0) for side, count in held_derivatives(system)
    ]
    yield say("Integrated twice, and with {}, the equation is", listed(held))
    yield stated("w''", "w")
    constants = " and the constants $C_j$" * any(a.name[0] == "C" for a in right.atoms(Label))
    yield say(f"From a trial shape, each step integrates twice, and fits the ends{constants}:")
    yield equation("w_{0}", trial)
    for number, shape in enumerate(shapes, 1):
        yield stated(f"w_{{{number}}}''", f"w_{{{number - 1}}}")
        for piece in range(len(system.fixed)):
            if function := shape.functions.get((piece, 0)):
                yield from narration.on_piece(work.form, piece)
                yield equation(f"w_{{{number}}}", narration.shown(work, function))


def _ratio(work: Worked, shapes: Shapes, name: str, order: int) -> Iterator[Block]:
    system = shapes.system
    yield say(
        "A true mode reproduces itself, so the {} makes {} at {}, where",
        work.form.unknown.noun,
        sp.Eq(narration.indexed(name, order), narration.indexed(name, order - 1)),
        sp.Eq(X, system.station),
    )
    station = system.station if system.station.is_Rational else "x"
    for number in (order - 1, order):
        value = narration.shown(work, total([{number: shapes.reading(number)}]))
        yield equation(f"{name}_{{{number}}}({station})", value)
