"""A member as a chain of exact transfer matrices, and the determinant of its conditions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from operator import add
from typing import Any

import sympy as sp

from symbuckle.methods.exact import constant, pairs
from symbuckle.methods.exact.parts import ROOT, Entries, Parts, Transfer
from symbuckle.methods.exact.quotients import NotInTableError, factored
from symbuckle.report.document import XI, Label, equation, say
from symbuckle.symbols import EIGENVALUE, X
from symbuckle.system.linear_system import EigenSystem, Joint, JointUnknown, Vector

ONE = sp.S.One
# The states of a bent member: deflection, slope, transverse force and moment.
U, THETA, T, M = range(4)


@dataclass(frozen=True)
class Link:
    """A piece on which y' = slopes y, and the joint at its start."""

    start: sp.Expr
    end: sp.Expr
    slopes: Entries
    jump: Entries
    unknowns: tuple[JointUnknown, ...]


@dataclass(frozen=True)
class Layout:
    """A system with the eigenvalue written as ROOT**2."""

    size: int
    starts: tuple[Vector, ...]
    links: tuple[Link, ...]
    last: tuple[Vector, ...]

    def mapped(self, change: Callable[[sp.Expr], sp.Expr]) -> "Layout":
        def each(entries: Mapping) -> dict:
            changed = {place: change(sp.S(entry)) for place, entry in entries.items()}
            return {place: entry for place, entry in changed.items() if entry != 0}

        links = tuple(
            Link(
                change(link.start),
                change(link.end),
                each(link.slopes),
                each(link.jump),
                tuple(
                    JointUnknown(r.meaning, each(r.direction), each(r.condition), change(r.own))
                    for r in link.unknowns
                ),
            )
            for link in self.links
        )
        return Layout(self.size, tuple(map(each, self.starts)), links, tuple(map(each, self.last)))

    @property
    def is_sturm_liouville(self) -> bool:
        """Whether it is of second order, with the eigenvalue times a weight of one sign alone."""
        (link, *others), rows = self.links, (*self.starts, *self.last)
        if self.size != 2 or others or any(e.has(ROOT) for row in rows for e in row.values()):
            return False
        loaded = [place for place, entry in link.slopes.items() if entry.has(ROOT)]
        if loaded != [(1, 0)] or (weight := link.slopes[1, 0].diff(ROOT) / ROOT).has(ROOT):
            return False
        # The table sees to it that other weights do not change their sign.
        ends = sp.Mul(*(weight.xreplace({X: x}) for x in (link.start, link.end)))
        return not weight.has(X) or weight.diff(X, 2) != 0 or bool(ends.is_nonnegative)

    @property
    def has_no_shear(self) -> bool:
        """Whether one end of a column is free to sway, and nothing between the ends resists."""
        free = all(T not in start for start in self.starts) or any({*c} == {T} for c in self.last)
        return free and not any(
            any(row == T for row, _ in (*link.slopes, *link.jump))
            or any(T in unknown.direction for unknown in link.unknowns)
            for link in self.links
        )


def layout_of(system: EigenSystem) -> Layout:
    if any(system.feedback):
        raise NotInTableError("its equation is not a polynomial in the load")
    links = []
    joints = (Joint(), *system.joints)
    for piece, fixed, iterated, joint in zip(
        system.form.pieces, system.fixed, system.iterated, joints, strict=True
    ):
        slopes = {p: fixed.get(p, 0) + iterated.get(p, 0) for p in {**fixed, **iterated}}
        links.append(Link(piece.start, piece.end, slopes, joint.jump, joint.unknowns))
    layout = Layout(len(system.labels), tuple(system.starts()), tuple(links), system.last)
    return layout.mapped(lambda entry: entry.xreplace({EIGENVALUE: ROOT**2}))


@dataclass(frozen=True)
class Chain:
    layout: Layout
    transfers: tuple[Transfer, ...]
    parts: Parts

    def expressions(self) -> list[sp.Expr]:
        """All that `determinant` will ask for."""
        found: dict[sp.Expr, int] = {}
        self.determinant(lambda entry: found.setdefault(entry, 0))
        return list(found)

    def determinant(
        self, value: Callable[[sp.Expr], Any], shorten: Callable[[Any], Any] | None = None
    ) -> Any:
        """The determinant of the conditions, in whatever arithmetic `value` puts the entries.

        Each column follows one unknown: a state that the first end allows, or one of a joint's.
        """

        def product(row: Mapping[int, sp.Expr], state: Mapping[int, Any]) -> Any:
            terms = [value(entry) * state[i] for i, entry in row.items() if i in state]
            return reduce(add, terms) if terms else None

        def carried(matrix: Entries, state: Mapping[int, Any]) -> dict[int, Any]:
            rows = ({j: e for (i, j), e in matrix.items() if i == row} for row in range(size))
            return _present([product(row, state) for row in rows])

        size, conditions = self.layout.size, []
        states = [{i: value(entry) for i, entry in start.items()} for start in self.layout.starts]
        for link, transfer in zip(self.layout.links, self.transfers, strict=True):
            for index, unknown in enumerate(link.unknowns):
                conditions.append(_present([product(unknown.condition, y) for y in states]))
                if unknown.own != 0:
                    conditions[-1][len(states) + index] = value(unknown.own)
            if link.jump:
                jump = {
                    **link.jump,
                    **{(i, i): ONE + link.jump.get((i, i), 0) for i in range(size)},
                }
                states = [carried(jump, state) for state in states]
            states += [{i: value(e) for i, e in r.direction.items()} for r in link.unknowns]
            states = [carried(transfer.entries, state) for state in states]
            if shorten:
                states = [{i: shorten(entry) for i, entry in state.items()} for state in states]
        conditions += [_present([product(row, y) for y in states]) for row in self.layout.last]
        result = _expanded_by_rows(conditions, shorten)
        return value(sp.S.Zero) if result is None else result


def _present(entries: Sequence[Any]) -> dict[int, Any]:
    return {index: entry for index, entry in enumerate(entries) if entry is not None}


def _expanded_by_rows(rows: Sequence[Mapping[int, Any]], shorten: Callable | None) -> Any:
    """A determinant without division. The rows are nearly triangular, so few minors arise."""

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        row, terms = rows[len(rows) - len(columns)], []
        if len(columns) == 1:
            return row.get(columns[0])
        for place, column in enumerate(columns):
            if (
                column in row
                and (rest := minor(columns[:place] + columns[place + 1 :])) is not None
            ):
                term = row[column] * (shorten(rest) if shorten and len(columns) > 2 else rest)
                terms.append(-term if place % 2 else term)
        return reduce(add, terms) if terms else None

    return minor(tuple(range(len(rows))))


def chain_of(layout: Layout) -> Chain:
    """Raises `NotInTableError` if a piece has no solution in the table."""
    parts = Parts()
    transfers = []
    for index, link in enumerate(layout.links):
        try:
            transfers.append(_transfer(link, layout, parts))
        except pairs.CrossesZeroError as crossing:
            # As a moment does in double curvature. The table has each side of the zero.
            (zero,) = crossing.args
            halves = (replace(link, end=zero), Link(zero, link.end, link.slopes, {}, ()))
            links = (*layout.links[:index], *halves, *layout.links[index + 1 :])
            return chain_of(replace(layout, links=links))
    return Chain(layout, tuple(transfers), parts)


def _transfer(link: Link, layout: Layout, parts: Parts) -> Transfer:
    slopes, start, end = link.slopes, link.start, link.end
    if start == end:
        return Transfer({(i, i): ONE for i in range(layout.size)}, None, ())
    if layout.size == 2 and {(0, 1)} <= {*slopes} <= {(0, 1), (1, 0)}:
        return _second_order(1 / slopes[0, 1], -slopes.get((1, 0), sp.S.Zero), link, parts)
    bent = {**slopes, (THETA, M): 0, (M, THETA): 0}
    if bent == {(U, THETA): -1, (M, T): 1, (THETA, M): 0, (M, THETA): 0} and (THETA, M) in slopes:
        stiffness, force = 1 / slopes[THETA, M], -slopes.get((M, THETA), sp.S.Zero)
        if force != 0 and not force.has(X):
            return _by_moment(stiffness, force, link, parts)
        if layout.has_no_shear:
            return _by_slope(stiffness, force, link, parts)
    if any(entry.has(X) for entry in slopes.values()):
        raise NotInTableError
    return constant.transfer(slopes, layout.size, end - start, parts)


def _second_order(p: sp.Expr, w: sp.Expr, link: Link, parts: Parts, name: str = "u") -> Transfer:
    transfer = pairs.transfer(p, w, link.start, link.end, parts)
    laws = [equation("p", p.xreplace({X: XI})), equation("h", w.xreplace({X: XI}))]
    stated = say(f"The equation is $(p {name}')' + h {name} = 0$, with")
    if p == 1:
        stated, laws = say(f"The equation is ${name}'' + h {name} = 0$, with"), laws[1:]
    return replace(transfer, account=(stated, *laws, *transfer.account))


def _by_moment(stiffness: sp.Expr, force: sp.Expr, link: Link, parts: Parts) -> Transfer:
    """Under a constant force N the shear T is constant, and the moment obeys f M'' + N M = 0."""
    pair = _second_order(ONE, force / stiffness, link, parts, "M")
    a, b, c, d = (pair.entries[row, column] for row in (0, 1) for column in (0, 1))
    length = factored(link.end - link.start)
    # These follow from M' = T - N theta and U' = -theta.
    entries = {
        **{(M, THETA): -force * b, (M, T): b, (M, M): a},
        **{(THETA, THETA): d, (THETA, T): (1 - d) / force, (THETA, M): -c / force},
        **{(U, U): ONE, (U, THETA): -b, (U, T): (b - length) / force, (U, M): (a - 1) / force},
        (T, T): ONE,
    }
    deflection = say(
        "The force is constant, so the deflection is a multiple of {} plus a straight line.",
        Label("M"),
    )
    return Transfer(entries, pair.angle, (*pair.account, deflection))


def _by_slope(stiffness: sp.Expr, force: sp.Expr, link: Link, parts: Parts) -> Transfer:
    """Without shear the slope obeys (f theta')' + N theta = 0, and the deflection plays no part."""
    pair = _second_order(stiffness, force, link, parts, r"\theta")
    states = (THETA, M)
    entries = {(states[row], states[column]): e for (row, column), e in pair.entries.items()}
    reason = say("One end is free to sway, so no section carries a transverse force.")
    return Transfer({**entries, (U, U): ONE, (T, T): ONE}, pair.angle, (reason, *pair.account))
