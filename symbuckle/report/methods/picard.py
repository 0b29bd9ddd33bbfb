"""Picard iteration, step by step, as a teacher writes it."""

from collections.abc import Callable, Iterator, Sequence

import sympy as sp

from symbuckle.algebra.algebra import Constant
from symbuckle.methods.picard.trial import held_derivatives
from symbuckle.methods.polynomial.iteration import Iteration, Term, total
from symbuckle.report.document import Block, Label, Section, equation, listed, say, section
from symbuckle.report.methods import narration
from symbuckle.symbols import EIGENVALUE, X
from symbuckle.system.linear_system import EigenSystem

Reading = Callable[[int], Constant | None]


def explain(iteration: Iteration, shapes: Sequence[Term], reading: Reading) -> Iterator[Section]:
    system, order = iteration.system, len(shapes)
    if system.second_order:
        ratio = _ratio(iteration, system.function, order, reading)
        yield section("The iteration", *_twice_integrated(iteration, shapes), *ratio)
        return
    yield narration.scalar_equations(system)
    yield narration.end_conditions(system)
    yield section(
        "The trial shape",
        *(equation(narration.indexed(system.labels[i], 0), s) for i, s in system.trial.items()),
        say(
            "Each shape loads the member, and the next is its deflection under that load. The "
            "constants of integration are chosen so that each shape meets all the conditions."
        ),
    )
    for number, shape in enumerate(shapes, 1):
        integrals = narration.integrals(iteration, shape, number, system.labels)
        yield section(f"Shape {number}", *integrals)
    yield section("The ratio", *_ratio(iteration, system.labels[0], order, reading))


def _twice_integrated(iteration: Iteration, shapes: Sequence[Term]) -> Iterator[Block]:
    system = iteration.system
    held = [
        sp.Eq(Label("w" + "'" * count + f"({side})"), 0) for side, count in held_derivatives(system)
    ]
    yield say("Integrated twice, and with {}, the equation is", listed(held))
    yield equation(*_sides(system, "w''", "w"))
    constants = " and the constants $C_j$" * any(
        a.name[0] == "C" for a in _right(system).atoms(Label)
    )
    yield say(f"From a trial shape, each step integrates twice, and fits the ends{constants}:")
    yield equation("w_{0}", system.trial[0])
    for number, shape in enumerate(shapes, 1):
        yield equation(*_sides(system, f"w_{{{number}}}''", f"w_{{{number - 1}}}"))
        for piece in range(len(system.fixed)):
            if function := shape.functions.get((piece, 0)):
                yield from narration.on_piece(system.form, piece)
                yield equation(f"w_{{{number}}}", narration.shown(iteration, function))


def _right(system: EigenSystem) -> sp.Expr:
    assert system.second_order is not None
    return system.second_order[2]


def _sides(system: EigenSystem, curvature: str, shape: str) -> list[sp.Basic]:
    """f w'' = R - P n w, with these names for the two w."""
    assert system.second_order is not None
    stiffness, force, right = system.second_order
    ends = {Label(f"w({side})"): Label(f"{shape}({side})") for side in (0, 1)}
    sides = (stiffness * Label(curvature), right.xreplace(ends) - EIGENVALUE * force * Label(shape))
    return [narration.in_load(side, system.form) for side in sides]


def _ratio(iteration: Iteration, name: str, order: int, reading: Reading) -> Iterator[Block]:
    system = iteration.system
    yield say(
        "A true mode reproduces itself, so the {} makes {} at {}, where",
        system.form.problem.unknown.noun,
        sp.Eq(narration.indexed(name, order), narration.indexed(name, order - 1)),
        sp.Eq(X, system.station),
    )
    station = system.station if system.station.is_Rational else "x"
    for number in (order - 1, order):
        value = narration.shown(iteration, total([{number: reading(number)}]))
        yield equation(f"{name}_{{{number}}}({station})", value)
