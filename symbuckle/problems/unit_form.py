"""The unit form of a problem, on which the methods work: length 1, and sizes divided out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, islice, pairwise
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.relational import Relational

from symbuckle import limits
from symbuckle.errors import SymbuckleError
from symbuckle.expanding import expanded
from symbuckle.laws.pieces import Piece, Sample, lay_out, position_condition
from symbuckle.laws.stretches import rebuilt, replaced
from symbuckle.laws.switches import landmarks
from symbuckle.parsing.names import by_name
from symbuckle.problems.inputs.attachments import Attachment
from symbuckle.symbols import X

if TYPE_CHECKING:
    from symbuckle.problems.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Scaling:
    """How a kind reaches its unit form. The unknown is `scale` times that of the unit form."""

    scale: sp.Expr
    eigenvalue_scale: sp.Expr
    # What each law is divided by. A law that is not listed is measured by its dimension.
    sizes: Mapping[str, sp.Expr]
    # The unit form's unit for each base dimension, such as EI/L**2 for a force.
    units: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    positive: Sequence[sp.Expr] = ()


class Meeting(dict):
    """A hint which says that a parameter has the value that puts two supports in one place."""

    def __init__(self, hint: Sample, symbol: sp.Symbol, value: sp.Expr) -> None:
        super().__init__(hint)
        self.symbol, self.value = symbol, value


@dataclass(frozen=True)
class UnitForm:
    """`attachments[i]` act at the start of piece i, and the last of them at x = 1."""

    problem: "Problem"
    pieces: tuple[Piece, ...]
    attachments: tuple[tuple[Attachment, ...], ...]
    scale: sp.Expr
    eigenvalue_scale: sp.Expr
    conditions: tuple[sp.Basic, ...]
    alternatives: tuple[Sample, ...]  # Hints at which symbolic positions change order, or meet.
    # The parameters that decide the order of the pieces. A step that meets a support, or lies
    # beyond an end, leaves no other trace of its position.
    ordering: frozenset[sp.Symbol]

    @property
    def power(self) -> int:
        return self.problem.unknown.power

    @property
    def symbol(self) -> sp.Symbol:
        """What a reader calls the unknown of this form."""
        unknown = self.problem.unknown
        return unknown.symbol if self.scale == 1 else unknown.in_unit_form

    @cached_property
    def landmarks(self) -> tuple[sp.Expr, ...]:
        """Where a law may have a narrow notch or bump, each as a fraction of its piece."""
        return tuple(
            (centre - piece.start) / (piece.end - piece.start)
            for piece in self.pieces
            for centre in landmarks(sp.Tuple(*piece.laws.values()))
        )

    @cached_property
    def free_symbols(self) -> frozenset[sp.Symbol]:
        """The parameters that are left. The others only scale the unknown."""
        parts = [part for piece in self.pieces for part in (piece.end, *piece.laws.values())]
        parts += [item.size for edge in self.attachments for item in edge]
        return frozenset(sp.Tuple(*parts).free_symbols - {X}) | self.ordering

    def samples(self, law: str) -> set[sp.Expr]:
        """A law's values at the ends and the middle of each piece."""
        return {
            sp.S(piece.laws[law].xreplace({X: at}))
            for piece in self.pieces
            for at in (piece.start, (piece.start + piece.end) / 2, piece.end)
        }

    def has(self, law: str) -> bool:
        return any(piece.laws.get(law, 0) != 0 for piece in self.pieces)


def unit_form(problem: "Problem", hint: Sample, cuts: Sequence[sp.Expr] = ()) -> UnitForm:
    """`hint` orders symbolic steps, and `cuts` are further positions at which a piece must end."""
    if isinstance(hint, Meeting):
        special = problem.substituted({hint.symbol: hint.value})
        special.check_inputs()
        form = unit_form(special, dict(hint), cuts)
        meets = sp.Eq(hint.symbol, hint.value, evaluate=False)
        return replace(form, conditions=(meets, *form.conditions))
    length = problem.span
    laws = {name: on_unit_length(law, length) for name, law in problem.laws.items()}
    positions = [expanded(item.position / length) for item in problem.attachments]
    layout = lay_out(laws, [*positions, *cuts], hint)
    scaling = problem.scaling({n: _size([p.laws[n] for p in layout.pieces]) for n in laws})
    size = {
        name: scaling.sizes.get(name) or sp.S(described.dimension).xreplace(scaling.units)
        for name, described in problem.law_inputs.items()
    }
    pieces = tuple(
        replace(piece, laws={name: law and law / size[name] for name, law in piece.laws.items()})
        for piece in layout.pieces
    )
    edges = [sp.S.Zero, *(piece.end for piece in pieces)]
    attached: list[list[Attachment]] = [[] for _ in edges]
    for item, position in zip(problem.attachments, positions, strict=True):
        if position not in edges:
            raise SymbuckleError(f"a {item.noun} at x = {item.position} is off the member; move it")
        unit = 1 if item.size is sp.oo else item.dimension.xreplace(scaling.units)
        attached[edges.index(position)].append(item.placed(position, item.size / unit))
    conditions = [*layout.conditions, *_kept_apart(pieces, attached)]
    conditions = [_times_length(condition, length) for condition in conditions]
    conditions += [value > 0 for value in scaling.positive if value.free_symbols]
    form = UnitForm(
        problem,
        pieces,
        tuple(map(tuple, attached)),
        scaling.scale,
        scaling.eigenvalue_scale,
        (),
        (*layout.alternatives, *islice(_meetings(problem, hint), limits.REGIMES)),
        frozenset(sp.Tuple(*layout.conditions).free_symbols),
    )
    conditions += problem.assumptions(form)
    return replace(form, conditions=tuple(dict.fromkeys(c for c in conditions if c != sp.true)))


def _meetings(problem: "Problem", hint: Sample) -> Iterator[Meeting]:
    """The cases that `_kept_apart` excludes: a rigid support at an end, or at another one."""
    rigid = [item.position for item in problem.attachments if item.is_rigid]
    movable = by_name(sp.Tuple(*rigid).free_symbols - problem.span.free_symbols)
    places = dict.fromkeys([sp.S.Zero, problem.span, *rigid]) if movable else ()
    for first, second in combinations(places, 2):
        gap = second - first
        for symbol in movable:
            slope = gap.diff(symbol)
            if slope != 0 and not slope.has(symbol):
                yield Meeting(hint, symbol, expanded(-gap.xreplace({symbol: sp.S.Zero}) / slope))
                break


def _kept_apart(
    pieces: Sequence[Piece], attached: Sequence[Sequence[Attachment]]
) -> Iterator[sp.Basic]:
    """Rigid supports must not meet: the formula's limit there is a clamp, and not one support."""
    rigid = [i for i, edge in enumerate(attached) if any(item.is_rigid for item in edge)]
    if rigid:
        edges = sorted({0, *rigid, len(pieces)})
        for left, right in pairwise(edges):
            gap = expanded(pieces[right - 1].end - pieces[left].start)
            if gap.free_symbols:
                yield position_condition(gap, strict=True)


def _times_length(condition: sp.Basic, length: sp.Expr) -> sp.Basic:
    """Writes s/L <= 1 as s <= L."""
    if not isinstance(condition, Relational) or not length.is_Symbol:
        return condition
    above, below = sp.fraction(sp.together(condition.gts - condition.lts))
    if not (below / length).is_Rational:
        return condition
    return position_condition(expanded(above), strict=condition.rel_op in ("<", ">"))


def on_unit_length(law: sp.Expr, length: sp.Expr) -> sp.Expr:
    """The law in x/length, with the factors that its sums share pulled out of them."""
    return _factored(law if length == 1 else replaced(law, {X: length * X}), length.free_symbols)


def _size(laws: Sequence[sp.Expr]) -> sp.Expr:
    """The constant factor that a law's pieces are measured by."""
    laws = [law for law in laws if law != 0]
    factors = [law.as_independent(X, as_Add=False)[0] for law in laws]
    if not factors:
        return sp.S.One
    number, symbolic = factors[0].as_independent(*factors[0].free_symbols, as_Add=False)
    if any(factor.is_number for factor in factors):
        symbolic = sp.S.One
    # Plain numbers stay in the law, where the reader wrote them, unless they are far from 1.
    typical = laws[0] / symbolic
    if typical.free_symbols == {X}:
        typical = typical.xreplace({X: sp.Rational(1, 3)})
    if typical.is_number and typical.is_finite and typical and not 1e-3 < abs(typical) < 1e3:
        if not 1e-3 < abs(typical / number) < 1e3:
            number = sp.Integer(10) ** int(sp.log(abs(typical.evalf()), 10).evalf())
    elif number.is_number and 1e-3 < abs(number) < 1e3:
        number = sp.S.One
    return abs(number) * symbolic


def _factored(node: sp.Basic, lengths: set[sp.Symbol]) -> sp.Basic:
    if not node.args or not node.has(X):
        return node
    parts = [_factored(argument, lengths) for argument in node.args]
    if node.is_Add and (shared := _shared_factor(parts)) != 1:
        return shared * sp.Add(*(part / shared for part in parts))
    if isinstance(node, Relational):
        positive = _shared_factor(parts).as_independent(*lengths, as_Add=False)[1] if lengths else 1
        return node.func(*(part / positive for part in parts))
    if node.is_Pow and lengths and not node.exp.has(X):
        positive = _shared_factor(parts[:1]).as_independent(*lengths, as_Add=False)[1]
        return positive**node.exp * (parts[0] / positive) ** node.exp
    return node if tuple(parts) == node.args else rebuilt(node, parts)


def _shared_factor(terms: Sequence[sp.Expr]) -> sp.Expr:
    """The product of parameters that every term holds."""
    powers = [term.as_powers_dict() for term in terms]
    shared = sp.S.One
    for base in powers[0]:
        exponents = [sp.S(power.get(base, 0)) for power in powers]
        if base.is_Symbol and base != X and all(e.is_Integer and e > 0 for e in exponents):
            shared *= base ** min(exponents)
    return shared
