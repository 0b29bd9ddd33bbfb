"""The unit form of a problem, on which the methods work: length 1, and sizes divided out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy.core.relational import Relational

from symbuckle.errors import SymbuckleError
from symbuckle.expanding import expanded
from symbuckle.model.attachments import Spring
from symbuckle.model.pieces import Piece, Sample, balanced, lay_out
from symbuckle.model.problem import Problem
from symbuckle.model.switches import landmarks
from symbuckle.symbols import X


@dataclass(frozen=True)
class Member:
    """The physical load is `scale` times the load of this member.

    Its eigenvalue is the load to the `power` 1 for a column and 2 for a beam, and scales by
    `eigenvalue_scale`. `springs[i]` act at the start of piece i, and the last at x = 1.
    """

    kind: str
    ends: tuple[str, ...]
    pieces: tuple[Piece, ...]
    springs: tuple[tuple[Spring, ...], ...]
    scale: sp.Expr
    eigenvalue_scale: sp.Expr
    conditions: tuple[sp.Basic, ...]
    alternatives: tuple[Sample, ...]

    @property
    def power(self) -> int:
        return 2 if self.kind == "beam" else 1

    @property
    def is_stiffly_held(self) -> bool:
        """Whether an inner spring or a foundation may make its determinant cancel in doubles."""
        return any(self.springs[1:-1]) or self.has("foundation")

    @cached_property
    def landmarks(self) -> tuple[sp.Expr, ...]:
        """Where a law may have a narrow notch or bump, each as a fraction of its piece."""
        return tuple(
            (centre - piece.start) / (piece.end - piece.start)
            for piece in self.pieces
            for centre in landmarks(sp.Tuple(*piece.laws.values()))
        )

    def has(self, law: str) -> bool:
        return any(piece.laws.get(law, 0) != 0 for piece in self.pieces)


def unit_form(problem: Problem, hint: Sample, cuts: Sequence[sp.Expr] = ()) -> Member:
    """`hint` orders symbolic steps, and `cuts` are further positions at which a piece must end."""
    length = problem.length
    laws = {name: on_unit_length(law, length) for name, law in problem.laws.items()}
    positions = [expanded(spring.position / length) for spring in problem.springs]
    layout = lay_out(laws, [*positions, *cuts], hint)
    size = {name: _size([piece.laws[name] for piece in layout.pieces]) for name in laws}
    bending = size["stiffness"]
    if problem.kind == "column":
        size |= {"preload": bending / length**2, "foundation": bending / length**4}
        scale = eigenvalue_scale = bending / (size["axial"] * length**2)
        positive = [length, bending, size["axial"]]
    else:
        twisting, moment = size["torsion"], size["moment"]
        eigenvalue_scale = bending * twisting / (moment * length) ** 2
        signed, unsigned = moment.as_independent(*length.free_symbols, as_Add=False)
        stiffness = bending if bending == twisting else sp.sqrt(bending * twisting)
        scale = stiffness / (abs(signed) * unsigned * length)
        positive = [length, bending, twisting]
    pieces = tuple(
        Piece(
            piece.start,
            piece.end,
            {name: law and law / size[name] for name, law in piece.laws.items()},
        )
        for piece in layout.pieces
    )
    edges = [sp.S.Zero, *(piece.end for piece in pieces)]
    springs: list[list[Spring]] = [[] for _ in edges]
    conditions = [_times_length(condition, length) for condition in layout.conditions]
    conditions += [value > 0 for value in positive if value.free_symbols]
    for spring, position in zip(problem.springs, positions, strict=True):
        if position not in edges:
            raise SymbuckleError(f"a spring at x = {spring.position} is off the member; move it")
        stiffness = spring.stiffness * length ** (3 if spring.kind == "lateral" else 1) / bending
        springs[edges.index(position)].append(Spring(spring.kind, position, stiffness))
    return Member(
        problem.kind,
        problem.ends,
        pieces,
        tuple(map(tuple, springs)),
        scale,
        eigenvalue_scale,
        tuple(dict.fromkeys(condition for condition in conditions if condition != sp.true)),
        layout.alternatives,
    )


def _times_length(condition: sp.Basic, length: sp.Expr) -> sp.Basic:
    """Writes s/L <= 1 as s <= L."""
    if not isinstance(condition, Relational) or not length.is_Symbol:
        return condition
    above, below = sp.fraction(sp.together(condition.gts - condition.lts))
    return balanced(expanded(above)) if (below / length).is_Rational else condition


def on_unit_length(law: sp.Expr, length: sp.Expr) -> sp.Expr:
    """The law in x/length, with the factors that its sums share pulled out of them."""
    return _factored(law if length == 1 else law.xreplace({X: length * X}), length.free_symbols)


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
    typical = (laws[0] / symbolic).xreplace({X: sp.Rational(1, 3)})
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
    return node if tuple(parts) == node.args else node.func(*parts)


def _shared_factor(terms: Sequence[sp.Expr]) -> sp.Expr:
    """The product of parameters that every term holds."""
    powers = [term.as_powers_dict() for term in terms]
    shared = sp.S.One
    for base in powers[0]:
        exponents = [sp.S(power.get(base, 0)) for power in powers]
        if base.is_Symbol and base != X and all(e.is_Integer and e > 0 for e in exponents):
            shared *= base ** min(exponents)
    return shared
