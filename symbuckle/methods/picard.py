"""Picard iteration, with the end conditions imposed at each step:

y(k)' = A1 y(k) + A2 y(k-1),   and the load makes w(k) = w(k-1) at one point.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import sympy as sp

from symbuckle.algebra.algebra import Algebra, Constant
from symbuckle.document import Block, Label, Section, equation, say, section
from symbuckle.engine import narration
from symbuckle.engine.iteration import Graded, Iteration, Source, Term, times, total
from symbuckle.engine.method import PolynomialMethod
from symbuckle.errors import SymbuckleError, UnsuitedError
from symbuckle.methods import trial
from symbuckle.model.pieces import Sample
from symbuckle.model.problem import Problem, by_name, name_of
from symbuckle.model.switches import SWITCHING
from symbuckle.model.system import System, natural_system
from symbuckle.model.unit_form import Member, on_unit_length, unit_form
from symbuckle.parsing.expressions import Written, read
from symbuckle.symbols import X


@dataclass(frozen=True)
class Picard(PolynomialMethod):
    """The load from the ratio of shapes `order` - 1 and `order`.

    `trial` is the first shape. By default it is the simplest polynomial that the supports allow.
    """

    name = "picard"
    one_load_only = True
    label = "Picard"
    title = "Picard iteration"
    source = "Ike, Ikwueze and Ofondu, 2018"

    order: int = 3
    trial: Written | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.trial is not None:
            shape = read(self.trial, "the trial").expression
            if shape.atoms(*SWITCHING, sp.core.function.AppliedUndef) or "P" in map(
                str, shape.free_symbols
            ):
                raise SymbuckleError("the trial must be one smooth formula in x, without P")
            object.__setattr__(self, "trial", shape)

    def parameters(self, problem: Problem) -> tuple[sp.Symbol, ...]:
        named = {name_of(symbol): symbol for symbol in (*self._own_symbols(), *problem.parameters)}
        return by_name(named.values())

    def _own_symbols(self) -> set[sp.Symbol]:
        return set() if self.trial is None else sp.S(self.trial).free_symbols - {X}

    def substituted(self, values: Mapping[sp.Symbol, sp.Expr]) -> Self:
        named = {name_of(symbol): value for symbol, value in values.items()}
        own = {symbol: named[name_of(symbol)] for symbol in self._own_symbols()}
        return replace(self, trial=sp.S(self.trial).xreplace(own)) if own else self

    def member(self, problem: Problem, hint: Sample, nested: bool) -> Member:
        member = unit_form(problem, hint)
        # A named integral is known at its piece's end only, and steps need their order settled.
        if nested or len(member.pieces) > 1:
            return unit_form(problem, hint, [trial.station(self._shape(problem), problem)])
        return member

    def system(self, problem: Problem, member: Member) -> System:
        for law in ("preload", "foundation"):
            if member.has(law):
                raise UnsuitedError(f"picard cannot take a {law}; use the method gvim")
        shape = self._shape(problem)
        return replace(
            natural_system(member),
            whole=trial.whole_symbols(shape, self.trial or shape, problem),
            trial={0: shape} if member.kind == "beam" else {0: shape, 1: -shape.diff(X)},
            station=trial.station(shape, problem),
        )

    def iteration(self, system: System, algebra: Algebra) -> "Shapes":
        return Shapes(system, algebra)

    def coefficients(self, iteration: Iteration) -> Sequence[Constant | None]:
        assert isinstance(iteration, Shapes)
        before, after = (iteration.reading(order) for order in (self.order - 1, self.order))
        return [before, after and -after]

    def explain(self, iteration: Iteration) -> Iterator[Section]:
        assert isinstance(iteration, Shapes)
        system, w = iteration.system, iteration.system.labels[0]
        yield narration.natural_equations(system)
        yield narration.end_conditions(system)
        yield section(
            "The trial shape",
            *(equation(narration.indexed(system.labels[i], 0), s) for i, s in system.trial.items()),
            say(
                "Each shape loads the member, and the next is its deflection under that load: "
                "$y_k' = A_1 y_k + A_2 y_{k-1}$. The constants of integration are chosen so that "
                "each shape meets all the end conditions."
            ),
        )
        for order, shape in enumerate(iteration.shapes[: self.order], 1):
            yield section(
                f"Shape {order}",
                *narration.integrals(iteration, shape, order, iteration.system.labels),
            )
        ratio: list[Block] = [
            say(
                "A buckled shape reproduces itself. So the load makes {} equal to {} at {}, where",
                *(narration.indexed(w, order) for order in (self.order, self.order - 1)),
                sp.Eq(X, system.station),
            )
        ]
        for order in (self.order - 1, self.order):
            reading = narration.shown(iteration, total([{order: iteration.reading(order)}]))
            ratio.append(equation(Label(f"{w}_{{{order}}}({system.station})"), reading))
        yield section("The ratio", *ratio)

    def _shape(self, problem: Problem) -> sp.Expr:
        if self.trial is None:
            return trial.default_trial(problem)
        own = {name_of(symbol): symbol for symbol in problem.parameters}
        same = {symbol: own.get(name_of(symbol), symbol) for symbol in self._own_symbols()}
        shape = on_unit_length(sp.S(self.trial).xreplace(same), problem.length)
        return shape.as_independent(X, as_Add=False)[1] if shape.free_symbols - {X} else shape


class Shapes(Iteration):
    """The successive shapes. Shape k is the eigenvalue to the power k times a function of x."""

    def __init__(self, system: System, algebra: Algebra) -> None:
        super().__init__(system, algebra)
        self.shapes: list[Term] = []
        ends = [piece.end for piece in system.member.pieces]
        self._piece = ends.index(system.station) if system.station in ends else 0

    def function(self, piece: int, row: int) -> Graded:
        """The trial shape."""
        return {0: self.algebra.function(self.system.trial[row], piece)}

    def reading(self, order: int) -> Constant | None:
        at = self.system.station
        if not order:
            return self.algebra.constant(self.system.trial[0].xreplace({X: at}))
        while len(self.shapes) < order:
            self.shapes.append(self._deflection(self.shapes[-1] if self.shapes else self))
        shape = self.shapes[order - 1]
        return (shape.value(self._piece, 0, at) if at else shape.entering(0, 0)).get(order)

    def _deflection(self, load: Source) -> Term:
        """Adds to a particular solution the starts that cancel its residuals, by Cramer's rule."""
        particular, size = Term(self, {}, load), len(self.starts)
        (determinant,) = self.determinant(0)
        residuals = [particular.residual(condition) for condition in range(size)]
        start: dict[int, Graded] = {}
        for j, vector in enumerate(self.starts):
            parts = []
            for i, residual in enumerate(residuals):
                minor = self.residual(1 - i, 1 - j, 0) if size == 2 and residual else None
                part = residual if minor is None else times(residual, minor)
                parts.append({d: value if (i + j) % 2 else -value for d, value in part.items()})
            weight = {
                d: self.algebra.kept(value / determinant) for d, value in total(parts).items()
            }
            for row, entry in vector.items():
                start[row] = total([start.get(row, {}), times(weight, entry)])
        return Term(self, start, load)
