"""Reads a linear eigenvalue problem: its equation, its end conditions and its interval."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

import sympy as sp

from symbuckle import limits
from symbuckle.errors import SymbuckleError, error_at, quoted
from symbuckle.parsing import slips
from symbuckle.parsing.derivatives import Scanned, scan
from symbuckle.parsing.equation_grammar import (
    EquationParser,
    Roles,
    find_roles,
    separated,
)
from symbuckle.parsing.expressions import respelt
from symbuckle.parsing.linear_forms import POWER, Form, collected, linear_form, order_of, powers_of
from symbuckle.parsing.sympy_equations import as_text, own_symbols
from symbuckle.parsing.tokens import GREEK, Token, canonical_name
from symbuckle.symbols import X

Stated: TypeAlias = str | sp.Basic
_BOUNDED = ("finite", "bounded")


@dataclass(frozen=True)
class Condition:
    """The `form` vanishes at one end. A `bounded` one was stated as "y(0) finite"."""

    side: int
    form: Form
    bounded: bool = False


@dataclass(frozen=True)
class Statement:
    """An equation, `form` = 0, in the position `X`. It holds eigenvalue**power to whole powers."""

    unknown: sp.Symbol
    position: sp.Symbol
    eigenvalue: sp.Symbol
    power: int
    form: Form
    conditions: tuple[Condition, ...]
    ends: tuple[sp.Expr, ...]

    @property
    def order(self) -> int:
        return order_of(self.form)

    @property
    def laws(self) -> list[sp.Expr]:
        forms = [self.form, *(condition.form for condition in self.conditions)]
        return [law for form in forms for chain in form for law in chain]

    def mapped(self, change: Callable[[sp.Expr], sp.Expr]) -> "Statement":
        """The same statement with each coefficient and each end changed."""

        def changed(form: Form) -> Form:
            return collected(tuple(map(change, chain)) for chain in form)

        conditions = tuple(replace(c, form=changed(c.form)) for c in self.conditions)
        ends = tuple(map(change, self.ends))
        return replace(self, form=changed(self.form), conditions=conditions, ends=ends)


def read_equation(
    equation: Stated, conditions: Stated | Sequence[Stated], eigenvalue: str | sp.Symbol
) -> tuple[Statement, tuple[str, ...]]:
    """The statement, and notes on each guess that reading it took."""
    notes: list[str] = []
    name = canonical_name(str(eigenvalue)) if isinstance(eigenvalue, str | sp.Symbol) else ""
    if not (name.isidentifier() and name.isascii()):
        raise SymbuckleError(f"the eigenvalue is a name, such as P or λ, not {quoted(eigenvalue)}")
    listed = list(conditions) if isinstance(conditions, list | tuple) else [conditions]
    with _within("the equation"):
        main = _scanned(as_text(equation), notes, listing=False)
    with _within("the conditions"):
        others = _scanned(", ".join(as_text(c, at_ends=True) for c in listed), notes, listing=True)
    roles = find_roles(main, others, name, notes)
    unknown, symbol = sp.Symbol(roles.unknown), sp.Symbol(name)
    with _within("the equation"):
        form = _cleared(_equation(main, roles, notes), symbol)
    with _within("the conditions"):
        found = list(_conditions(others, roles, order_of(form), notes))
        ends = _ends([point for point, _, _ in found], roles)
        held = [Condition(ends.index(at), _cleared(f, symbol), flag) for at, f, flag in found]
    statement = Statement(unknown, sp.Symbol(roles.position), symbol, 1, form, tuple(held), ends)
    _check_count(statement)
    if sp.Tuple(*ends).has(symbol):
        statement = _on_unit_interval(statement)
        notes.append(f"{symbol} is an end, so {roles.position} was scaled to run from 0 to 1")
    if sp.Symbol("e") in sp.Tuple(*ends).free_symbols:
        notes.append("the end e was read as a parameter; write exp(1) for Euler's number")
    statement = replace(statement, power=_power(statement))
    if own := {s: mine for s, mine in own_symbols([equation, *listed]).items() if s != symbol}:
        statement = statement.mapped(lambda law: law.xreplace(own | {X: X}))
    return statement, tuple(dict.fromkeys(notes))


@contextmanager
def _within(what: str) -> Iterator[None]:
    try:
        yield
    except SymbuckleError as error:
        raise SymbuckleError(f"in {what}, {error}") from None


def _scanned(text: str, notes: list[str], listing: bool) -> Scanned:
    if len(text) > limits.EXPRESSION_LENGTH:
        raise SymbuckleError(
            f"the text is too long; keep it within {limits.EXPRESSION_LENGTH} characters"
        )
    if not text.strip():
        example = "--conditions 'w(0) = w(1) = 0'" if listing else "w'' + P w = 0"
        raise SymbuckleError(f"nothing is given; write it as in {example}")
    text, restored = respelt(text, listing)
    notes += restored
    return scan(text, listing)


def _split(tokens: Sequence[Token], divides: Callable[[Token], bool]) -> list[list[Token]]:
    """The parts between the dividers that stand outside all brackets, each closed by "end"."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += token.nesting
        if depth <= 0 and divides(token):
            parts[-1].append(Token("end", "", token.index))
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _sides(
    text: str, tokens: Sequence[Token], roles: Roles, at_ends: bool, notes: list[str]
) -> list[tuple[sp.Expr, list[sp.Expr]]]:
    """Each side of the equals signs, with the points at which it takes the unknown."""
    sides = []
    for part in _split(tokens, lambda token: token.kind == "="):
        parser = EquationParser(text, part, roles, at_ends)
        sides.append((parser.parse(), parser.points))
        notes += parser.notes
        notes += slips.in_expression(text, part, roles.position, (roles.unknown, roles.eigenvalue))
    return sides


def _equation(scanned: Scanned, roles: Roles, notes: list[str]) -> Form:
    sides = _sides(scanned.text, separated(scanned, roles, notes), roles, False, notes)
    if len(sides) > 2:
        raise SymbuckleError("there are two equals signs; give one equation")
    unknown = sp.Symbol(roles.unknown)
    left, right = (linear_form(side, unknown) for side, _ in [*sides, (sp.S.Zero, [])][:2])
    form = collected([*left, *((-first, *inner) for first, *inner in right)])
    if order_of(form) < 2:
        raise SymbuckleError(
            f"the highest derivative of {unknown} is of order {order_of(form)}; "
            "give an equation of order 2 or more"
        )
    return form


def _conditions(
    scanned: Scanned, roles: Roles, order: int, notes: list[str]
) -> Iterator[tuple[sp.Expr, Form, bool]]:
    """Each condition's point and form, and whether it asks only for a bounded solution."""
    text, unknown = scanned.text, sp.Symbol(roles.unknown)
    waiting: list[tuple[Form, bool]] = []  # Conditions that an "at x = 0" has yet to place.
    placed: list[tuple[Form, bool]] = []
    items = _split(separated(scanned, roles, notes), lambda token: token.kind in (",", ";", "&"))
    for item in (item for item in items if len(item) > 1):
        stated, *places = _split(item, lambda token: token.kind == "name" and token.text == "at")
        if placed and not places and all(token.text != unknown.name for token in item):
            places, waiting = [item], placed  # The 1 of "at x = 0, 1".
        else:
            placed = []
            bounded = len(stated) > 2 and stated[-2].text in _BOUNDED
            stated = [t for t in stated if not (bounded and t.text in (*_BOUNDED, "is", "|"))]
            for expression, points in _links(_sides(text, stated, roles, True, notes)):
                form = linear_form(expression, unknown)
                if not form and len(set(points)) < 2:
                    raise error_at(text, item[0].index, "this says nothing; correct it")
                if len(set(points)) > 1:
                    raise error_at(
                        text,
                        item[0].index,
                        "this ties two points together, as a periodic condition does; "
                        "give conditions that each hold at one end",
                    )
                if order_of(form) >= order:
                    raise error_at(
                        text,
                        item[0].index,
                        f"an equation of order {order} takes conditions on derivatives below "
                        "that order; correct this one",
                    )
                if bounded and order != 2:
                    raise error_at(
                        text,
                        item[0].index,
                        "only an equation of order 2 takes this; state the conditions, as in "
                        "w'(0) = w'''(0) = 0 at the centre of a plate",
                    )
                # Imposed ever closer to a singular end, w' = 0 selects the bounded solution.
                form = ((sp.S.One, sp.S.One),) if bounded else form
                if points:
                    yield points[0], form, bounded
                else:
                    waiting.append((form, bounded))
        for place in places:
            point = _sides(text, place, roles, True, notes)[-1][0]
            placed, waiting = waiting or placed, []
            yield from ((point, form, bounded) for form, bounded in placed)
    if waiting:
        raise SymbuckleError(
            f"one does not say where it holds; write {unknown}(0) = 0, "
            f"or {unknown} = 0 at {roles.position} = 0"
        )


def _links(sides: list[tuple[sp.Expr, list[sp.Expr]]]) -> list[tuple[sp.Expr, list[sp.Expr]]]:
    """What vanishes in a chain such as w(0) = w(1) = 0, and the points that it holds."""
    if len(sides) == 1 or any(side == 0 and not points for side, points in sides):
        return [(side, points) for side, points in sides if side != 0 or points]
    links = []
    for (left, here), (right, there) in pairwise(sides):
        # w(0) - w(1) must not cancel before its two points are noticed.
        links.append((left if len({*here, *there}) > 1 else left - right, [*here, *there]))
    return links


def _ends(points: Sequence[sp.Expr], roles: Roles) -> tuple[sp.Expr, ...]:
    distinct = list(dict.fromkeys(points))
    if len(distinct) != 2:
        listed = ", ".join(map(str, distinct[:6])) or "no point"
        raise SymbuckleError(
            f"they hold at {quoted(listed)}, but the interval needs exactly two ends; "
            "give conditions at both ends, and nowhere else"
        )
    if sp.Tuple(*distinct).has(X, sp.Symbol(roles.unknown)):
        raise SymbuckleError("an end must be a number or a parameter, as in w(1) or w(L)")
    width = distinct[1] - distinct[0]
    positive = {symbol: sp.Dummy(positive=True) for symbol in width.free_symbols}
    return tuple(reversed(distinct) if width.xreplace(positive).is_negative else distinct)


def _on_unit_interval(statement: Statement) -> Statement:
    """Moves an eigenvalue that is a length from the ends into the coefficients."""
    start, width = statement.ends[0], statement.ends[1] - statement.ends[0]
    moved = statement.mapped(lambda law: law.xreplace({X: start + width * X}))

    def scaled(form: Form) -> Form:
        chains = ((first * width ** (order_of(form) - len(rest)), *rest) for first, *rest in form)
        return _cleared(collected(chains), statement.eigenvalue)

    conditions = tuple(replace(c, form=scaled(c.form)) for c in moved.conditions)
    return replace(
        moved, form=scaled(moved.form), conditions=conditions, ends=(sp.S.Zero, sp.S.One)
    )


def _cleared(form: Form, eigenvalue: sp.Symbol) -> Form:
    """The form times its denominators that hold the eigenvalue, as in P/(1 - P/S)."""
    below: dict[sp.Expr, int] = {}
    for first, *_ in form:
        for node in first.atoms(sp.Pow):
            if node.exp.is_Integer and node.exp < 0 and node.base.has(eigenvalue):
                below[node.base] = max(below.get(node.base, 0), -int(node.exp))
    factors = [base**count for base, count in below.items()]
    return collected(
        (sp.Add(*(sp.Mul(term, *factors) for term in sp.Add.make_args(first))), *inner)
        if factors
        else (first, *inner)
        for first, *inner in form
    )


def _check_count(statement: Statement) -> None:
    given, order = len(statement.conditions), statement.order
    if given != order:
        remedy = f"add {order - given}" if given < order else f"remove {given - order}"
        raise SymbuckleError(
            f"there are too {'few' if given < order else 'many'} conditions: an equation of "
            f"order {order} needs {order}, and {given} are given; {remedy}"
        )


def _power(statement: Statement) -> int:
    """2 where only even powers of the eigenvalue occur, as they do of a frequency."""
    eigenvalue = statement.eigenvalue
    powers = {power for law in statement.laws for power in powers_of(law, eigenvalue)} - {0}
    if not powers:
        others = {symbol.name for symbol in sp.Tuple(*statement.laws).free_symbols - {X}}
        ranked = sorted(others, key=lambda name: (name not in GREEK.values(), name))
        likely = next((n for n in ("lambda", "omega", "Omega", *ranked) if n in others), None)
        remedy = f"name it, as in --eigenvalue {likely}" if likely else "write it into a term"
        raise SymbuckleError(f"the eigenvalue {eigenvalue} is missing from the equation; {remedy}")
    if max(powers) > POWER:
        raise SymbuckleError(f"the power of {eigenvalue} is too high; use at most {POWER}")
    return math.gcd(*powers)
