"""Converged numbers and no formula, by Gauss collocation on the problem's first-order system."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from flint import arb

from symbuckle.algebra.panels import number_at
from symbuckle.algebra.sampled import REST, two_sided
from symbuckle.codegen.python.polynomial import checks, in_regimes
from symbuckle.codegen.python.printer import NumPyCode
from symbuckle.errors import SymbuckleError
from symbuckle.laws.pieces import Sample, holds
from symbuckle.laws.switches import landmarks, unsolved
from symbuckle.methods.method import Method
from symbuckle.methods.numeric.digits import converged_roots, to_digits
from symbuckle.methods.solution import Estimate, Export, Solution, needs_of
from symbuckle.notices import Notice
from symbuckle.numeric.compiled import Compiled, as_floats, compiled
from symbuckle.numeric.floats.collocation import collocation_spectrum, settled
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.problem import Problem
from symbuckle.problems.unit_form import unit_form
from symbuckle.problems.valid_range import valid_range
from symbuckle.report.document import Block, Section, say, section
from symbuckle.report.methods import narration
from symbuckle.report.methods.polynomial import governing
from symbuckle.symbols import X
from symbuckle.system.linear_system import EigenSystem, Joint, Matrix, Vector, by_power

# A matrix as the collocation routine takes it: {(row, column, power of the eigenvalue): entry}.
Entries: TypeAlias = dict[tuple[int, int, int], sp.Expr]

# Where zero may be an eigenvalue, one below this, in unit form, is taken for it.
_ZERO = 1e-11


@dataclass(frozen=True)
class Numeric(Method):
    """Converged numbers for any problem and any number of modes, and no formula."""

    name = "numeric"
    label = "Numeric"
    title = "Gauss collocation"
    source = ""

    def solve(self, problem: Problem, hint: Sample) -> "NumericSolution":
        return NumericSolution(problem, self, hint)

    def with_tolerance(self, tolerance: float) -> "Numeric":
        return self


class NumericSolution(Solution):
    def __init__(self, problem: Problem, method: Method, hint: Sample) -> None:
        self.problem, self.method = problem, method
        self._equations = _Equations(problem, hint)

    @property
    def remedy(self) -> str:
        return "look for a law that is singular or very steep, or ask for fewer modes"

    def estimate(self, values: Sample, at: AtValues, modes: int) -> Estimate:
        return self._equations_at(values).estimate(values, modes)

    def precise(
        self, values: Sample, at: AtValues, modes: int, digits: int
    ) -> tuple[sp.Float, ...]:
        equations = self._equations_at(values)
        estimate = equations.estimate(values, modes)
        if digits <= (5 if estimate.notices else 9):
            return tuple(map(sp.Float, estimate.loads))
        return to_digits(partial(equations.refined, values, estimate.loads), digits)

    def _equations_at(self, values: Sample) -> "_Equations":
        form = self._equations.form
        laws = sp.Tuple(*(law for piece in form.pieces for law in piece.laws.values()))
        if holds(form.conditions, values) and not (values and unsolved(laws)):
            return self._equations
        # Steps lie in another order here, or an attachment meets another, or a law switches at
        # a place that can be found only in numbers.
        return _Equations(self.problem.substituted(values), {})

    def shortfall(self, estimate: Estimate, values: Sample, at: AtValues, unit: float) -> str:
        unknown, count = self.problem.unknown, len(estimate.loads)
        if count:
            return f"only {count} of the {unknown.plural} settled; ask for fewer modes"
        text = f"no real positive {unknown.noun} was found"
        if estimate.complex_root:
            root = estimate.complex_root ** (1 / unknown.power) / unit
            text += f", only complex pairs such as {root.real:.6g} ± {abs(root.imag):.6g}i"
        return text

    def headline(self) -> Iterator[Block]:
        yield say("There is no formula: the {} are converged numbers.", self.problem.unknown.plural)

    def steps(self) -> Iterator[Section]:
        system = self._equations.system
        yield governing(system.form)
        yield narration.end_conditions(system)

    def working(self) -> Iterator[Section]:
        yield section(
            "How the numbers were found",
            say(
                "The equation is met at 12 or 13 Gauss points on each panel of a mesh, which is "
                "refined until two meshes agree to ten digits. That is a check, and no proof."
            ),
        )

    def export(self, shared: Mapping[str, Any]) -> Export:
        regimes = [self._equations]
        for hint in () if shared["functions"] else self._equations.form.alternatives:
            with suppress(SymbuckleError):
                regimes.append(_Equations(self.problem, hint))
        body = in_regimes("numeric.py.j2", [each.template_values() for each in regimes], shared)
        return Export(body, needs_of([regime.valid.conditions for regime in regimes]))


class _Equations:
    """A problem's system, with its pieces in one order, laid out for the collocation routine."""

    def __init__(self, problem: Problem, hint: Sample) -> None:
        self.form = form = unit_form(problem, hint)
        self.system = system = problem.system(form)
        self.states = len(system.labels)
        self.along = [_along(system, piece) for piece in range(len(form.pieces))]
        joints = [_joint(joint, self.states) for joint in system.joints]
        self.edges = [_conditions(system.first), *joints, _conditions(system.last)]
        self.marks = [
            [(c - p.start) / (p.end - p.start) for c in landmarks(sp.Tuple(*p.laws.values()))]
            for p in form.pieces
        ]
        self.floor = _ZERO if system.zero_roots or system.not_positive else 0.0

    @cached_property
    def valid(self) -> Any:
        return valid_range(self.form, compressed=False, may_vanish=True)

    def estimate(self, values: Sample, modes: int) -> Estimate:
        numbers = as_floats(values)

        def number(expression: sp.Expr) -> float:
            return float(compiled(expression)(numbers))

        with np.errstate(all="ignore"):
            pieces = [
                (number(piece.start), number(piece.end), partial(_sampled, matrix, numbers))
                for piece, matrix in zip(self.form.pieces, self._compiled, strict=True)
            ]
            edges = [{place: number(entry) for place, entry in e.items()} for e in self.edges]
            marks = [[number(mark) for mark in own] for own in self.marks]
            found, errors, others = collocation_spectrum(
                pieces, edges, self.states, modes, marks, self.floor, self.system.has_ceiling
            )
            scale, power = number(self.form.scale), self.form.power
        count = settled(errors)
        loads = tuple(scale * float(value) ** (1 / power) for value in found[:count])
        pair = min(map(complex, others[others.imag > 0]), key=abs, default=None)
        error = errors[:count].max(initial=0)
        notice = Notice("rounding", f"the result settles to about {error:.0e} only")
        return Estimate(
            loads, complex_root=pair and pair * scale**power, notices=(notice,) * int(error > 1e-8)
        )

    def refined(self, values: Sample, loads: Sequence[float], bits: int) -> list[arb]:
        scale, power = number_at(self.form.scale, values), self.form.power
        guesses = [(load / float(scale)) ** power for load in loads]
        roots = converged_roots(self.system, values, guesses, bits)
        return [scale * root.root(power) for root in roots]

    @cached_property
    def _compiled(self) -> list[dict[Any, Compiled]]:
        return [{place: compiled(entry) for place, entry in m.items()} for m in self.along]

    def template_values(self) -> dict[str, object]:
        root = sp.Dummy()
        code, form = NumPyCode({REST: "_rest", root: "_root"}), self.form

        def written(expression: sp.Expr) -> str:
            return code.code(expression)

        def lines(entries: Entries) -> list[str]:
            return [f"{code.statement(f'{place}: ', entry)}," for place, entry in entries.items()]

        reach = form.problem.negative_reach(form)
        return {
            "pieces": [
                (written(piece.start), written(piece.end), lines(matrix))
                for piece, matrix in zip(form.pieces, self.along, strict=True)
            ],
            "edges": list(map(lines, self.edges)),
            "states": self.states,
            "marks": any(self.marks) and [", ".join(map(written, own)) for own in self.marks],
            "floor": self.floor,
            "has_ceiling": self.system.has_ceiling,
            "checks": list(checks(self.valid, "_valid")),
            "reach": reach is not None and ("np.inf" if reach is sp.oo else written(reach)),
            "load": written(form.scale * root ** sp.Rational(1, form.power)),
        }


def _sampled(
    matrix: Mapping[Any, Callable[..., Any]], numbers: Mapping[Any, Any], x: Any, rest: Any
) -> dict:
    return {place: law({**numbers, X: x, REST: rest}) for place, law in matrix.items()}


def _entries(*matrices: Matrix) -> Entries:
    """The matrices' sum, split by the power of the eigenvalue."""
    found: Entries = {}
    for matrix in matrices:
        for (row, column), entry in matrix.items():
            for power, part in by_power(sp.S(entry)).items():
                place = row, column, power
                found[place] = sp.Add(found.get(place, 0), sp.Mul(*sp.Mul.make_args(part)))
    return {place: entry for place, entry in sorted(found.items()) if entry != 0}


def _along(system: EigenSystem, piece: int) -> Entries:
    states, diagonal = len(system.labels), system.feedback[piece] if system.feedback else {}
    feedback = {(row, states + row): entry for row, entry in diagonal.items()}
    entries = _entries(system.fixed[piece], system.iterated[piece], feedback)
    return {place: two_sided(entry) for place, entry in entries.items()}


def _conditions(rows: tuple[Vector, ...]) -> Entries:
    return _entries({(i, j): entry for i, row in enumerate(rows) for j, entry in row.items()})


def _joint(joint: Joint, states: int) -> Entries:
    parts = [joint.jump]
    for index, unknown in enumerate(joint.unknowns, states):
        parts.append({(row, index): entry for row, entry in unknown.direction.items()})
        parts.append({(index, column): entry for column, entry in unknown.condition.items()})
        parts.append({(index, index): unknown.own})
    return _entries(*parts)
