"""The functions of an exported module that state the member's equations, for collocation."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from symbuckle.algebra.sampled import REST
from symbuckle.codegen.program import Function, Return, Value
from symbuckle.codegen.python.draft import Draft
from symbuckle.codegen.python.printer import Own
from symbuckle.codegen.python.traced import REST_NAME
from symbuckle.errors import SymbuckleError
from symbuckle.laws.pieces import Sample
from symbuckle.methods.numeric.method import Entries, Equations
from symbuckle.methods.numeric.modes import ModeEquations
from symbuckle.problems.problem import Problem
from symbuckle.problems.valid_range import valid_range
from symbuckle.symbols import X


def members(
    draft: Draft, sample_values: Sample, compressed: bool, with_shape: bool
) -> tuple[Value, Value]:
    """Those for the load, and those for the shape. They differ where that needs more states."""
    loads = list(_regimes(Equations, draft.problem, sample_values))
    modes = list(_regimes(ModeEquations, draft.problem, sample_values)) if with_shape else loads
    for_shape = tuple(_member(draft, each, compressed) for each in modes)
    if modes[0].states == loads[0].states:
        return for_shape, for_shape
    return tuple(_member(draft, each, compressed) for each in loads), for_shape


def _regimes(kind: type[Equations], problem: Problem, sample_values: Sample) -> Iterator[Equations]:
    """The equations for each order in which symbolic steps may lie."""
    yield (first := kind(problem, sample_values))
    for sample in () if problem.undefined else first.form.alternatives:
        with suppress(SymbuckleError):
            yield kind(problem, sample)


def _matrix(entries: Entries) -> Value:
    return {place: entry.xreplace({REST: REST_NAME}) for place, entry in entries.items()}


def _member(draft: Draft, equations: Equations, compressed: bool) -> Value:
    """A member, as numeric/floats/converged.py takes it. `compressed` rules out tension."""
    problem, form = equations.problem, equations.form
    matrices, pieces = [], []
    for number, (piece, entries) in enumerate(zip(form.pieces, equations.along, strict=True), 1):
        matrices.append(Function(f"_piece_{number}", (X, REST_NAME), (Return(_matrix(entries)),)))
        pieces.append((piece.start, piece.end, Own(matrices[-1].name)))
    arguments: dict[Value, Value] = {
        "pieces": tuple(pieces),
        "conditions": _matrix(equations.conditions),
        "states": equations.states,
        "amounts": equations.amounts,
        "marks": tuple(map(tuple, equations.marks)) if any(equations.marks) else None,
        "floor": equations.floor,
        "has_ceiling": equations.system.has_ceiling,
    }
    stated: dict[Value, Value] = {
        "valid": draft.validity(valid_range(problem, form, compressed, may_vanish=True)),
        "equations": {key: value for key, value in arguments.items() if value},
        "scale": form.scale,
        "power": form.power,
        "may_move": not problem.unknown.is_load,
        "reach": problem.negative_reach(form) or 0,
    }
    if isinstance(equations, ModeEquations):
        [((state, _), weight)] = problem.profiles(form)["deflection"].items()
        stated |= {"ends": tuple(problem.interval), "deflection": (state, sp.Lambda(X, weight))}
    purpose = "y' = A y in unit form. A matrix is {(row, column, power of the eigenvalue): entry}."
    return draft.define("member", purpose, [*matrices, Return(stated)])
