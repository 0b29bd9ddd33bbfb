"""The single equation of highest order, on which classical VIM and HPM iterate.

Solved for its highest derivative, it reads L w + N w = 0, with L a plain derivative. The state
holds w and its lower derivatives. Conditions and jumps are those of the natural system, with the
exact stiffness, also where the coefficients of N are cut to a series.
"""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from symbuckle import limits
from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.taylor import taylor
from symbuckle.document import Block, Label, Section, equation, say, section
from symbuckle.engine import narration
from symbuckle.engine.iteration import Iteration
from symbuckle.engine.method import PolynomialMethod
from symbuckle.errors import UnsuitedError
from symbuckle.model.pieces import Piece
from symbuckle.model.problem import Problem
from symbuckle.model.switches import SWITCHING
from symbuckle.model.system import (
    ONE,
    Matrix,
    System,
    T,
    Vector,
    by_power,
    natural_system,
    without_zeros,
)
from symbuckle.model.unit_form import Member
from symbuckle.numerics.compiled import as_floats, compiled
from symbuckle.symbols import P, X

L, N = r"\mathcal{L}", r"\mathcal{N}"


@dataclass(frozen=True)
class ClassicalMethod(PolynomialMethod):
    order: int = 9
    terms: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.terms is not None:
            object.__setattr__(
                self, "terms", limits.whole_number("terms", self.terms, limits.TERMS)
            )

    @abstractmethod
    def gain(self, degree: int) -> sp.Expr:
        """The factor by which the repeated integral of N w enters the next term."""

    def system(self, problem: Problem, member: Member) -> System:
        self._check_laws(problem, member)
        natural = natural_system(member)
        size, pieces = len(natural.labels), member.pieces
        stem = r"\varphi" if member.kind == "beam" else "w"
        operators = [_operator(piece) for piece in pieces]
        exact = tuple(law for entry in operators[0].values() for law in by_power(entry).values())
        if self.terms:
            operators = [_cut(operators[0], self.terms)]
        gain = self.gain(size)
        return replace(
            natural,
            labels=tuple(stem + "'" * count for count in range(size)),
            fixed=tuple({(row, row + 1): ONE for row in range(size - 1)} for _ in pieces),
            iterated=tuple(
                {(size - 1, column): _scaled(gain, entry) for column, entry in operator.items()}
                for operator in operators
            ),
            jumps=tuple(map(_jump, pieces, pieces[1:], natural.jumps)),
            first=tuple(_condition(row, pieces[0], pieces[0].start) for row in natural.first),
            last=tuple(_condition(row, pieces[-1], ONE) for row in natural.last),
            exact=exact if self.terms else (),
        )

    def warnings(self, system: System, values: Mapping[sp.Symbol, sp.Expr]) -> list[str]:
        if all(_is_analytic_on_the_unit_disc(law, values) for law in system.exact):
            return []
        return [
            "the series of the coefficients does not converge over the whole member, so more "
            "terms will not help; leave out the terms to integrate exactly"
        ]

    def explain_equation(self, system: System) -> Iterator[Section]:
        stem, size = system.labels[0], len(system.labels)
        blocks: list[Block] = [
            say(
                "Solved for its highest derivative, the equation is {}, with {} and",
                Label(f"{L} {stem} + {N} {stem} = 0"),
                Label(f"{L} {stem} = {stem}" + "'" * size),
            )
        ]
        for piece, matrix in enumerate(system.iterated):
            terms = [e / self.gain(size) * Label(system.labels[j]) for (_, j), e in matrix.items()]
            blocks += narration.on_piece(system.member, piece)
            blocks.append(equation(f"{N} {stem}", narration.in_load(sp.Add(*terms), system.member)))
        if self.terms:
            blocks.append(
                say(
                    "Each coefficient is its Taylor series through {}.",
                    Label(f"x^{{{self.terms - 1}}}"),
                )
            )
        yield section("The operators", *blocks)
        yield narration.end_conditions(system)

    def explain_terms(self, iteration: Iteration, name: str) -> Iterator[Section]:
        """Each term's highest derivative, and the integrals that lead down to the term."""
        labels = [name + "'" * count for count in range(len(iteration.system.labels))]
        yield from narration.starts(iteration, "terms", labels)
        yield narration.determinant(iteration, self.order)

    def _check_laws(self, problem: Problem, member: Member) -> None:
        laws = sp.Tuple(*(law for piece in member.pieces for law in piece.laws.values()))
        if problem.undefined or any(node.has(X) for node in laws.atoms(*SWITCHING)):
            raise UnsuitedError(
                f"{self.name} needs the derivatives of the laws, which these do not have; "
                "use the method gvim or bounds"
            )
        if self.terms and len(member.pieces) > 1:
            raise UnsuitedError(
                "no single series holds across steps or inner springs; leave out the terms"
            )
        sides = [(member.pieces[0], sp.S.Zero), (member.pieces[-1], ONE)]
        for piece, at in sides[: 1 if self.terms and member.kind == "beam" else 2]:
            law = piece.laws.get("torsion", piece.laws["stiffness"])
            if law.xreplace({X: at}) == 0:
                raise UnsuitedError(
                    f"{self.name} divides by the stiffness, so its integrals diverge where that "
                    "vanishes; use the method gvim or bounds"
                )


def _operator(piece: Piece) -> dict[int, sp.Expr]:
    """The coefficient of each derivative in N w."""
    laws, f = piece.laws, piece.laws["stiffness"]
    if "torsion" in laws:
        g = laws["torsion"]
        return without_zeros({1: _slope(g) / g, 0: P * laws["moment"] ** 2 / (f * g)})
    slope, flexibility = _slope(f), 1 / f

    def over_f(*terms: sp.Expr, loaded: sp.Expr = sp.S.Zero) -> sp.Expr:
        parts = [*filter(None, terms), *([P * loaded] if loaded else [])]
        return sp.Add(*(part * flexibility for part in parts))

    return without_zeros(
        {
            3: over_f(2 * slope),
            2: over_f(_slope(slope), laws["preload"], loaded=laws["axial"]),
            1: over_f(_slope(laws["preload"]), loaded=_slope(laws["axial"])),
            0: over_f(laws["foundation"]),
        }
    )


def _scaled(gain: sp.Expr, entry: sp.Expr) -> sp.Expr:
    """Keeps the factor outside, as multiplying out a series would outlast a short derivation."""
    return sp.Mul(gain, entry, evaluate=not entry.is_Add)


def _slope(law: sp.Expr) -> sp.Expr:
    """The derivative. `diff` asks for signs and tidies up, which outlasts a short derivation."""
    if not law.has(X):
        return sp.S.Zero
    if law.is_Add:
        return sp.Add(*map(_slope, law.args))
    if law.is_Mul:
        return sp.Add(*(_slope(factor) * (law / factor) for factor in law.args if factor.has(X)))
    if law.is_Pow and not law.exp.has(X):
        return sp.Mul(law.exp, _slope(law.base), law.base ** (law.exp - 1))
    return ONE if law == X else law.diff(X)


def _cut(operator: Mapping[int, sp.Expr], terms: int) -> dict[int, sp.Expr]:
    places = [
        (j, power, law) for j, entry in operator.items() for power, law in by_power(entry).items()
    ]
    try:
        series = taylor([law for _, _, law in places], terms)
    except NotClosedError:
        raise UnsuitedError(
            "the coefficients have no Taylor series at x = 0, or one too large to write; "
            "leave out the terms"
        ) from None
    cut: dict[int, list[sp.Expr]] = {}
    for (column, power, _), polynomial in zip(places, series, strict=True):
        if polynomial != 0:
            cut.setdefault(column, []).append(_scaled(P, polynomial) if power else polynomial)
    return {column: sp.Add(*parts, evaluate=False) for column, parts in cut.items()}


def _to_natural(piece: Piece, at: sp.Expr, row: int) -> Vector:
    """A row of the natural state, in terms of w and its derivatives."""
    laws = piece.laws
    if "torsion" in laws:
        return {row: laws["torsion"].xreplace({X: at}) if row else ONE}
    if row < 2:
        return {row: -ONE if row else ONE}
    f = laws["stiffness"]
    entries = (
        {2: -f} if row == 3 else {3: -f, 2: -_slope(f), 1: -P * laws["axial"] - laws["preload"]}
    )
    values = without_zeros({column: entry.xreplace({X: at}) for column, entry in entries.items()})
    if sp.Tuple(*values.values()).has(sp.zoo, sp.nan):
        raise UnsuitedError("the stiffness has an infinite slope at an end; use the method gvim")
    return values


def _condition(natural: Vector, piece: Piece, at: sp.Expr) -> Vector:
    if len(natural) == 1 and T not in natural:
        return {min(*natural, 2): ONE}  # One derivative vanishes, whatever its factor.
    combined: dict[int, sp.Expr] = {}
    for row, weight in natural.items():
        for column, entry in _to_natural(piece, at, row).items():
            combined[column] = combined.get(column, 0) - weight * entry
    return without_zeros(combined)


def _jump(left: Piece, right: Piece, springs: Matrix) -> Matrix:
    """The natural state is continuous but for the springs, so the derivatives of w are not."""
    size = 2 if "torsion" in left.laws else 4
    before, after = (
        sp.Matrix(
            [[_to_natural(p, left.end, i).get(j, 0) for j in range(size)] for i in range(size)]
        )
        for p in (left, right)
    )
    carried = (sp.eye(size) + sp.Matrix(size, size, lambda i, j: springs.get((i, j), 0))) * before
    order = [0, 1, 3, 2][:size]
    solved = after[order, :].lower_triangular_solve(carried[order, :]) - sp.eye(size)
    return without_zeros({(i, j): solved[i, j] for i in range(size) for j in range(size)})


def _is_analytic_on_the_unit_disc(law: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """If it is, its Fourier series on the rim has no negative frequencies."""
    rim = np.exp(2j * np.pi * (np.arange(4096) + 0.5) / 4096)
    with np.errstate(all="ignore"):
        numbers = as_floats(values)
        spectrum = np.abs(np.fft.fft(compiled(law)({**numbers, X: rim}) + 0 * rim))
        return bool(spectrum[-16:].max() <= 1e-6 * spectrum.max())
