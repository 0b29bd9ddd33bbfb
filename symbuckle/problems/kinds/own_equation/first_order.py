"""Puts an equation's quasi-derivatives together as the system on which the methods work."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import sympy as sp
from sympy.core.function import AppliedUndef

from symbuckle.errors import SymbuckleError
from symbuckle.expanding import expanded
from symbuckle.laws.pieces import Piece, balanced
from symbuckle.laws.switches import is_linear
from symbuckle.parsing.linear_forms import Form, powers_of
from symbuckle.parsing.names import by_name
from symbuckle.problems.kinds.own_equation.positivity import energy_weights
from symbuckle.problems.kinds.own_equation.quasi_derivatives import (
    Ladder,
    Row,
    end_conditions,
    ladder,
)
from symbuckle.problems.kinds.own_equation.singular_ends import at_a_centre, regular
from symbuckle.problems.kinds.own_equation.unit_interval import UnitEquation, on_piece
from symbuckle.problems.unit_form import UnitForm
from symbuckle.symbols import EIGENVALUE, Names, X, tex
from symbuckle.system.entries import without_zeros
from symbuckle.system.linear_system import Joint, LinearSystem, at_ends

_LETTERS = "UQMTVWGHJKRS"
NOT_POSITIVE = "the eigenvalues of this equation are not proved to be real and positive"


class FirstOrder:
    """The function that the states describe is the user's own, divided by `factor`."""

    def __init__(self, equation: UnitEquation) -> None:
        self.equation, self.factor, self.needs = regular(equation)

    @cached_property
    def ladder(self) -> Ladder:
        return ladder(self.equation.form)

    @cached_property
    def laws(self) -> Mapping[str, sp.Expr]:
        """Each coefficient by a name. "leading" is what may vanish of the highest."""
        equation = self.equation
        forms = [equation.form, *(condition.form for condition in equation.conditions)]
        laws = (law for form in forms for chain in form for law in chain)
        parts = dict.fromkeys(p for law in laws for p in powers_of(law, EIGENVALUE).values())
        # Of a constant coefficient, only the parameters that it holds are of interest.
        varying = [law for p in parts for law in ([p] if p.has(X) else by_name(p.free_symbols))]
        named = {f"term {i}": law for i, law in enumerate(dict.fromkeys(varying))}
        curved = [base for base in self._leading(None) if not is_linear(base)]
        if leading := [base / _typical(base) for base in curved if base.free_symbols - {X}]:
            named["leading"] = sp.Mul(*leading)
        named = {name: on_piece(law, self._whole) for name, law in named.items()}
        return {**equation.steps, **named, **self.weights}

    @cached_property
    def weights(self) -> Mapping[str, sp.Expr]:
        """The laws that must not be negative for bounds to hold. Empty if they never hold."""
        try:
            found = energy_weights(self.ladder, self._ends(self._whole, self._whole)) or ()
        except SymbuckleError:
            return {}
        laws = [on_piece(_without_poles(law), self._whole) for law in found]
        if any(law.is_negative for law in laws):
            return {}
        # A spring c enters as the law c*x, which has its sign.
        laws = [law if law.has(X) or law.is_number else law * X for law in laws]
        return {f"weight {index}": law for index, law in enumerate(laws)}

    def assumptions(self, form: UnitForm) -> list[sp.Basic]:
        """No straight factor of the leading coefficient changes its sign inside a piece."""
        found = list(self.needs)
        for piece in form.pieces:
            for base in filter(is_linear, self._leading(piece)):
                ends = [expanded(base.xreplace({X: at})) for at in (piece.start, piece.end)]
                if not base.has(X):
                    found += [sp.Ne(base, 0)] if base not in form.scale.free_symbols else []
                elif known := next((sp.sign(end) for end in ends if end.is_number), None):
                    found += [balanced(known * end) for end in ends if end.free_symbols]
                elif 0 not in ends:
                    found.append(sp.Ge(ends[0] * ends[1], 0))
        return found

    def system(self, form: UnitForm, names: Names, unknown: sp.Symbol) -> LinearSystem:
        pieces = form.pieces
        fixed, iterated, feedback = (
            tuple(_on(matrix, piece) for piece in pieces) for matrix in self.ladder.matrices
        )
        first, last = self._ends(pieces[0], pieces[-1])
        function = tex(unknown if self.factor == 1 else names("u"))
        # A numbered state would clash with the numbers of the iterates.
        labels = tuple(
            function + "'" * index if is_derivative(state, index) else tex(names(_LETTERS[index]))
            for index, state in enumerate(self.ladder.states[:-1])
        )
        return LinearSystem(
            pieces=pieces,
            labels=labels,
            fixed=fixed,
            iterated=iterated,
            conditions=at_ends(first, last),
            joints=tuple(Joint() for _ in pieces[1:]),
            feedback=feedback if any(feedback) else (),
            may_cancel=len(first) != 1 and len(last) != 1,
            function=function,
        )

    @property
    def _whole(self) -> Piece:
        return Piece(sp.S.Zero, sp.S.One, self.equation.steps)

    def _ends(self, *pieces: Piece) -> list[tuple[Row, ...]]:
        found = []
        for side, piece in enumerate(pieces):
            rows = [_on(self.ladder.in_states(c.form), piece) for c in self.equation.at_end(side)]
            factors = [on_piece(factor, piece) for factor in self.ladder.factors]
            found.append(end_conditions(at_a_centre(factors, rows, side) or rows, side))
        return found

    def _leading(self, piece: Piece | None) -> Iterator[sp.Expr]:
        """The factors with which the leading coefficient would vanish."""
        for law in self.ladder.factors:
            plain = law.xreplace({EIGENVALUE: sp.S.Zero})
            for factor in sp.Mul.make_args(on_piece(plain, piece) if piece else plain):
                base, exponent = factor.as_base_exp()
                known = not base.atoms(AppliedUndef)
                if known and base.free_symbols and not exponent.is_negative:
                    yield base


def is_derivative(state: Form, index: int) -> bool:
    """Whether a state is written as the function with `index` primes."""
    return state == ((1,) * (index + 1),) and index <= 3


def _without_poles(law: sp.Expr) -> sp.Expr:
    """A law of the same sign, with its divisors as factors."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(law))
    return sp.Mul(*(base ** (abs(power) if power.is_number else power) for base, power in powers))


def _typical(law: sp.Expr) -> sp.Expr:
    start = law.xreplace({X: sp.S.Zero})
    return start if start.is_number and start.is_nonzero else law.xreplace({X: sp.S.Half})


def _on(entries: Mapping, piece: Piece) -> dict:
    return without_zeros({place: on_piece(entry, piece) for place, entry in entries.items()})
