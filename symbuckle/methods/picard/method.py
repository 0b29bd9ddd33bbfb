"""Picard iteration, with the end conditions imposed at each step:

y(k)' = A1 y(k) + A2 y(k-1),   and the load makes w(k) = w(k-1) at one point.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import sympy as sp

from symbuckle.algebra.algebra import Algebra, Constant
from symbuckle.errors import SymbuckleError, UnsuitedError
from symbuckle.laws.pieces import Sample
from symbuckle.laws.switches import SWITCHING
from symbuckle.methods.method import Option
from symbuckle.methods.picard import trial
from symbuckle.methods.polynomial.iteration import Graded, Iteration, Source, Term, times, total
from symbuckle.methods.polynomial.method import PolynomialMethod
from symbuckle.methods.polynomial.workload import Workload, workload
from symbuckle.parsing.expressions import Written, read
from symbuckle.parsing.names import by_name, name_of
from symbuckle.problems.problem import Problem
from symbuckle.problems.unit_form import UnitForm, on_unit_length, unit_form
from symbuckle.report.document import Section
from symbuckle.report.methods import picard as picard_steps
from symbuckle.symbols import X
from symbuckle.system.linear_system import EigenSystem, Vector
from symbuckle.system.reduction import NoChainError, chain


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
    trial: Written | None = Option("the first shape", "EXPR").field()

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

    def form(self, problem: Problem, hint: Sample, nested: bool) -> UnitForm:
        form = unit_form(problem, hint)
        # A named integral is known at its piece's end only, and steps need their order settled.
        if nested or len(form.pieces) > 1:
            system = problem.system(form)
            return unit_form(problem, hint, [trial.station(self._shape(system), system)])
        return form

    def system(self, form: UnitForm, hint: Sample) -> EigenSystem:
        system = super().system(form, hint)
        if obstacle := _obstacle(system):
            raise UnsuitedError(f"picard cannot take {obstacle}; use the method gvim")
        shape = self._shape(system)
        return replace(
            system,
            whole=trial.whole_symbols(shape, self.trial or shape, system),
            trial=_trial_states(shape, system),
            station=trial.station(shape, system),
        )

    def iteration(self, system: EigenSystem, algebra: Algebra) -> "Shapes":
        return Shapes(system, algebra)

    def coefficients(self, iteration: Iteration) -> Sequence[Constant | None]:
        assert isinstance(iteration, Shapes)
        before, after = (iteration.reading(order) for order in (self.order - 1, self.order))
        return [before, after and -after]

    def workload(self, system: EigenSystem) -> Workload:
        """Each shape takes two terms, and Cramer's rule a minor for each entry."""
        size = len(system.last) + sum(len(joint.unknowns) for joint in system.joints)
        starts = workload(system, 1, degree=0)
        shapes = 2 * self.order * len(system.fixed) * len(system.labels)
        return Workload(starts.integrals + shapes, size**2 * (starts.products // 2 + self.order))

    def explain(self, iteration: Iteration) -> Iterator[Section]:
        assert isinstance(iteration, Shapes)
        return picard_steps.explain(iteration, iteration.shapes[: self.order], iteration.reading)

    def _shape(self, system: EigenSystem) -> sp.Expr:
        if self.trial is None:
            return trial.default_trial(system)
        problem = system.form.problem
        own = {name_of(symbol): symbol for symbol in problem.parameters}
        same = {symbol: own.get(name_of(symbol), symbol) for symbol in self._own_symbols()}
        shape = on_unit_length(sp.S(self.trial).xreplace(same), problem.span)
        return shape.as_independent(X, as_Add=False)[1] if shape.free_symbols - {X} else shape


def _obstacle(system: EigenSystem) -> str:
    """The ratio of two shapes is the eigenvalue only if each is in proportion to it."""
    if not system.is_graded:
        return system.fixed_terms
    if system.feedback or system.powers != {1}:
        return "an equation that is not linear in its eigenvalue"
    if system.has_eigenvalue_in_conditions:
        return "an eigenvalue in the conditions, such as a point mass brings"
    return "a member that can move freely" if system.zero_roots else ""


def _trial_states(shape: sp.Expr, system: EigenSystem) -> Vector:
    """The shape, and those of its derivatives on which the load acts."""
    loaded = {column for matrix in system.iterated for _, column in matrix}
    found: list[dict[int, sp.Expr]] = []
    try:
        for piece in range(len(system.fixed)):
            states: dict[int, sp.Expr] = {}
            links = chain(system, piece)
            while not {0, *loaded} <= set(states):
                row, combination, _ = next(links)
                if any(power for _, power in combination):
                    raise NoChainError
                states[row] = sp.Add(*(c * shape.diff(X, n) for (n, _), c in combination.items()))
            found.append(states)
        if any(states != found[0] for states in found):
            raise NoChainError
    except NoChainError:
        raise UnsuitedError(
            "picard cannot tell this problem's first load from a shape; use the method gvim"
        ) from None
    return found[0]


class Shapes(Iteration):
    """The successive shapes. Shape k is the eigenvalue to the power k times a function of x."""

    def __init__(self, system: EigenSystem, algebra: Algebra) -> None:
        super().__init__(system, algebra)
        self.shapes: list[Term] = []
        self._cofactors: dict[tuple[int, int], Graded] = {}
        ends = [piece.end for piece in system.form.pieces]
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
        particular, every = Term(self, {}, load), range(len(self.starts))
        (determinant,) = self.determinant(0)
        if not determinant:
            raise UnsuitedError(
                "picard cannot take a problem of which 0 is an eigenvalue; use the method gvim"
            )
        residuals = [particular.residual(condition) for condition in every]
        starts: dict[int, dict[int, Graded]] = {}
        for j, (piece, vector) in enumerate(self.starts):
            parts = [times(residuals[i], self._cofactor(i, j)) for i in every if residuals[i]]
            weight = {
                d: self.algebra.kept(-value / determinant) for d, value in total(parts).items()
            }
            start = starts.setdefault(piece, {})
            for row, entry in vector.items():
                start[row] = total([start.get(row, {}), times(weight, entry)])
        return Term(self, starts, load)

    def _cofactor(self, i: int, j: int) -> Graded:
        if (i, j) not in self._cofactors:
            rows, columns = ([k for k in range(len(self.starts)) if k != own] for own in (i, j))
            minor = self.minor(rows, columns, 0)
            self._cofactors[i, j] = {d: -v if (i + j) % 2 else v for d, v in minor.items()}
        return self._cofactors[i, j]
