"""An eigenvalue problem as a first-order system, y' = (A1 + A2) y, with its conditions.

Vectors and matrices are sparse, as {row: entry} and {(row, column): entry}. Each entry is a
polynomial in `EIGENVALUE`.
"""

from collections.abc import Callable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TypeAlias

import sympy as sp

from symbuckle.laws.pieces import Sample
from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import Text
from symbuckle.symbols import EIGENVALUE

Vector: TypeAlias = Mapping[int, sp.Expr]
Matrix: TypeAlias = Mapping[tuple[int, int], sp.Expr]

ONE = sp.S.One
# In unit form, a stiffer spring is a prop to within about a thousandth of the load.
STIFFEST_JUMP = 100_000


@dataclass(frozen=True)
class JointUnknown:
    """An amount r that is only known once the problem is solved, such as a prop's reaction.

    It adds r times `direction` to the state. The state y before the joint then has to meet
    `condition`·y + `own`·r = 0. A spring also gives its `stiffness`, and can be `folded`.
    """

    meaning: str
    direction: Vector
    condition: Vector
    own: sp.Expr = sp.S.Zero
    stiffness: sp.Expr | None = None


@dataclass(frozen=True)
class Joint:
    """Where two pieces meet, the state y becomes y + `jump` y, plus each of the unknowns."""

    jump: Matrix = field(default_factory=dict)
    unknowns: tuple[JointUnknown, ...] = ()


@dataclass(frozen=True, kw_only=True)
class EigenSystem:
    """`fixed` is A1 and `iterated` is A2, each for every piece of `form`.

    A1 is triangular in some order of the states, and free of the eigenvalue. Each vector of
    `first` and `last` is a condition: its product with y vanishes at x = 0, or at x = 1.
    """

    form: UnitForm
    labels: tuple[str, ...]  # The states, in LaTeX. The first is the shape.
    fixed: tuple[Matrix, ...]
    iterated: tuple[Matrix, ...]
    first: tuple[Vector, ...]
    last: tuple[Vector, ...]
    joints: tuple[Joint, ...] = ()
    # For each piece, the diagonal of B in y' = (A1 + A2) y + B y'. It lets an equation that is
    # rational in the eigenvalue be iterated as a geometric series.
    feedback: tuple[Vector, ...] = ()

    zero_roots: int = 0  # Eigenvalues that are zero and not sought, as of rigid motions.
    not_positive: str = "its eigenvalues are not known to be positive"  # Or "", if they are.
    fixed_terms: str = "terms that are free of the eigenvalue"  # What A2 holds besides it.
    may_cancel: bool = False  # Whether its determinant may lose digits in floating point.

    introduction: Text = field(default=Text(("The equation is",)))  # What the states are.
    function: str = "w"  # The shape's letter where it stands in one equation of higher order.
    derivatives: tuple[str, ...] = ()  # Names for the shape and its lowest derivatives.
    # Where two integrations leave f w'' + P n w = R(x): that f, that n, and R for a reader.
    second_order: tuple[sp.Expr, sp.Expr, sp.Expr] | None = None

    # Whether no eigenvalue counts beyond the least at which an entry of B reaches 1.
    has_ceiling: bool = False

    # What a method adds.
    soft: tuple[sp.Expr, ...] = ()  # The symbolic stiffnesses of the springs that were `folded`.
    uncut: tuple[sp.Expr, ...] = ()  # The coefficients that were cut to a series.
    trial: Vector = field(default_factory=dict)
    whole: tuple[sp.Symbol, ...] = ()  # Symbols that stand for whole numbers.
    station: sp.Expr = ONE

    def laws(self, piece: int) -> list[sp.Expr]:
        """Every function of x on a piece."""
        entries = [*self.fixed[piece].values(), *self._lagging(piece)]
        return [*(law for e in entries for law in by_power(e).values()), *self.trial.values()]

    @cached_property
    def powers(self) -> frozenset[int]:
        """The powers of the eigenvalue in A2 and B."""
        pieces = range(len(self.fixed))
        return frozenset(p for i in pieces for e in self._lagging(i) for p in by_power(e))

    @property
    def is_graded(self) -> bool:
        """Whether each iteration adds a power of the eigenvalue, which makes the lower exact."""
        return 0 not in self.powers

    @property
    def has_eigenvalue_in_conditions(self) -> bool:
        parts: list[Mapping] = [*self.first, *self.last, *(joint.jump for joint in self.joints)]
        return any(entry.has(EIGENVALUE) for part in parts for entry in part.values())

    def starts(self) -> list[Vector]:
        """A basis of the states that meet the conditions at x = 0."""
        solved = {max(row): row for row in self.first}
        if len(solved) < len(self.first) or any(r[i].has(EIGENVALUE) for i, r in solved.items()):
            return list(self._general_starts())
        basis = [{free: ONE} for free in range(len(self.labels)) if free not in solved]
        for state in basis:
            for pivot, row in sorted(solved.items()):
                if total := sp.Add(*(row[i] * value for i, value in state.items() if i in row)):
                    state[pivot] = sp.expand_mul(-total / row[pivot], deep=False)
        return list(basis)

    def folded(self, is_soft: Callable[[sp.Expr], bool]) -> "EigenSystem":
        """With the springs that `is_soft` picks written as jumps, which need no unknown.

        A stiff spring is better left as an unknown: as a jump it puts terms in the square of its
        stiffness into the determinant, which cancel only in the limit of the iteration.
        """
        joints, soft = [], []
        for joint in self.joints:
            jump, kept = dict(joint.jump), []
            for unknown in joint.unknowns:
                if unknown.stiffness is None or not is_soft(unknown.stiffness):
                    kept.append(unknown)
                    continue
                soft += [unknown.stiffness] if unknown.stiffness.free_symbols else []
                for row, share in unknown.direction.items():
                    for column, weight in unknown.condition.items():
                        jump[row, column] = (
                            jump.get((row, column), 0) - share * weight / unknown.own
                        )
            joints.append(Joint(without_zeros(jump), tuple(kept)))
        return replace(self, joints=tuple(joints), soft=tuple(soft))

    @cached_property
    def softness(self) -> tuple[sp.Basic, ...]:
        """Where the parameters leave the folded springs as soft as they were taken to be."""
        return tuple(stiffness <= STIFFEST_JUMP for stiffness in self.soft)

    def stiffer(self, hint: Sample) -> Iterator[Sample]:
        """Hints like this one, at which one of those springs is stiff, and then all of them."""
        springs = list(self.soft)
        singly = [[spring] for spring in springs] if len(springs) == 2 else []
        for chosen in [*singly, springs] if springs else ():
            found = copy(hint) if isinstance(hint, dict) else dict(hint)
            for symbol in sp.Tuple(*springs).free_symbols:
                found.setdefault(symbol, sp.S.One)
            for symbol in sp.Tuple(*chosen).free_symbols - self.form.scale.free_symbols:
                found[symbol] = sp.Integer(10) ** 100
            yield found

    def _lagging(self, piece: int) -> list[sp.Expr]:
        feedback = self.feedback[piece].values() if self.feedback else ()
        return [*self.iterated[piece].values(), *feedback]

    def _general_starts(self) -> Iterator[Vector]:
        rows = [[row.get(i, 0) for i in range(len(self.labels))] for row in self.first]
        for vector in sp.Matrix(rows).nullspace(simplify=sp.cancel):
            below = sp.lcm([sp.denom(sp.cancel(entry)) for entry in vector])
            yield without_zeros(dict(enumerate(sp.cancel(entry * below) for entry in vector)))


@lru_cache(maxsize=256)
def by_power(entry: sp.Expr) -> Mapping[int, sp.Expr]:
    """An entry's coefficient for each power of the eigenvalue. Laws are not multiplied out."""
    if not entry.has(EIGENVALUE):
        return {0: entry}
    if entry == EIGENVALUE:
        return {1: ONE}
    found: dict[int, list[sp.Expr]] = {}
    if entry.is_Add:
        for term in entry.args:
            for power, part in by_power(term).items():
                found.setdefault(power, []).append(part)
    else:
        factors = entry.args if entry.is_Mul else [entry.base] * int(entry.exp)
        free = [factor for factor in factors if not factor.has(EIGENVALUE)]
        found = {0: [sp.Mul(*free, evaluate=False)]}
        for factor in (factor for factor in factors if factor.has(EIGENVALUE)):
            before, found = found, {}
            for power, terms in before.items():
                for more, part in by_power(factor).items():
                    products = (term if part is ONE else term * part for term in terms)
                    found.setdefault(power + more, []).extend(products)
    return {power: sp.Add(*terms, evaluate=False) for power, terms in found.items()}


def without_zeros(entries: Mapping) -> dict:
    return {place: entry for place, entry in entries.items() if entry != 0}
