"""The series of one mode: with exact coefficients where the member allows, and else in numbers."""

import math
from collections.abc import Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import cached_property, partial

import sympy as sp
from flint import arb, fmpq

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.explicit import with_ring
from symbuckle.algebra.ring import Ring
from symbuckle.algebra.scalars import WORK_LIMIT, OutOfWorkError, Scalar
from symbuckle.errors import SymbuckleError, UnsuitedError
from symbuckle.laws.pieces import Sample
from symbuckle.methods.numeric.shooting import Shooting
from symbuckle.methods.perturbation.constants import Constants, Root
from symbuckle.methods.perturbation.expansion import Expansion, expansion_of
from symbuckle.methods.perturbation.in_balls import InBalls
from symbuckle.methods.perturbation.in_waves import InWaves, Uniform
from symbuckle.methods.perturbation.recursion import Item, RepeatedError, Solved, Unperturbed
from symbuckle.methods.perturbation.resummed import raised
from symbuckle.methods.perturbation.subject import Origin, Subject
from symbuckle.methods.perturbation.truncated import Index
from symbuckle.methods.polynomial.characteristic import enclosing_algebra
from symbuckle.numeric.balls.precision import (
    NotEnclosedError,
    as_rational,
    ball,
    middle,
    working_precision,
)
from symbuckle.symbols import Names
from symbuckle.system.linear_system import LinearSystem

_MOST_TERMS = 130
_TERMS_TO_READ = 8
_ROOT_DIGITS = 30
# Two eigenvalues that are nearer than this, as a share of their size, count as one.
_SAME = 1e-7


@dataclass(frozen=True)
class Worked:
    """The recursion on the system's eigenvalue. Its balls need the precision of `bits`."""

    unperturbed: Unperturbed
    eigenvalue: Item
    orders: tuple[tuple[Index, Item, Solved], ...]
    bits: int

    def precision(self) -> AbstractContextManager[None]:
        return working_precision(self.bits)


@dataclass(frozen=True)
class Series:
    """The unknown in unit form is `leading` times the sum of the `ratios`, each times its powers
    of the groups' changes. The ratios are exact if there are `constants`, and else rounded."""

    origin: Origin
    leading: sp.Expr
    ratios: Mapping[Index, Scalar | fmpq]
    constants: Constants | None
    digits: int
    worked: Worked

    @property
    def root(self) -> Root | None:
        return self.constants.root if self.constants else None

    def written(self, ratio: Scalar | fmpq) -> sp.Expr:
        if self.constants and isinstance(ratio, Scalar):
            return self.constants.written(ratio)
        return sp.Float(as_rational(ratio), self.digits + 10)

    def if_short(self, ratio: Scalar | fmpq) -> sp.Expr:
        """As `written`, but a number where it has no parameter and is too long to read."""
        is_long = isinstance(ratio, Scalar) and len(ratio.top) > _TERMS_TO_READ
        if self.constants and is_long and not self.origin.kept:
            return self.constants.number(ratio, self.digits + 10)
        return self.written(ratio)

    def rounded(self, expression: sp.Expr, digits: int) -> sp.Expr:
        """With a number for the root, and for the whole if it has no parameter."""
        if self.root:
            root = self.root.value if expression.free_symbols <= {self.root.symbol} else None
            expression = expression.xreplace(
                {self.root.symbol: root or sp.Float(self.root.value, max(digits, 15))}
            )
            if not expression.is_number:
                return expression.xreplace(
                    {f: _in_digits(f, digits + 1) for f in expression.atoms(sp.Float)}
                )
        return _in_digits(expression, digits) if expression.is_number else expression

    @cached_property
    def coefficients(self) -> dict[Index, sp.Expr]:
        """Those of the plain series."""
        if not self.constants:
            return {
                index: self.rounded(self.leading * self.written(ratio), self.digits)
                for index, ratio in self.ratios.items()
            }
        leading = self.constants.ring(self.leading)
        return {index: self.written(leading * ratio) for index, ratio in self.ratios.items()}


def series_of(
    subject: Subject, origin: Origin, order: int, mode: int, digits: int, limit: int = WORK_LIMIT
) -> Series:
    """`mode` counts from 0, and `limit` is the work that exact coefficients may take.

    Raises `NotClosedError` where symbols cannot be kept.
    """
    if math.comb(order + len(origin.about), order) > _MOST_TERMS:
        raise UnsuitedError(
            f"order {order} in {len(origin.about)} parameters has too many terms; lower the "
            "order, or write numbers for some of the parameters"
        )
    where = ", ".join(f"{subject.products[s]} = {size}" for s, size in origin.about.items())
    noun, power = subject.problem.unknown.noun, subject.form.power
    try:
        guess = _unperturbed(subject, origin, mode)
        expansion = expansion_of(subject.system, origin.about, origin.fixed, order)
        # A closed form knows its root to few digits, so only the numbers can call it repeated.
        with suppress(NotClosedError, OutOfWorkError, RepeatedError):
            uniform = Uniform(expansion, guess, _root_symbol(subject))
            work = partial(exact_series, expansion, origin, uniform, subject.usual, power, digits)
            return with_ring([sp.Tuple(*origin.kept, uniform.symbol)], work, limit=limit)
        if origin.kept:
            raise NotClosedError
        return numeric_series(subject.system, expansion, origin, guess, power, digits)
    except RepeatedError:
        raise UnsuitedError(
            f"at {where}, the {noun} of mode {mode + 1} is a repeated eigenvalue, which has no "
            "power series of its own; expand about other values, with --about"
        ) from None
    except SymbuckleError as error:
        raise type(error)(f"about {where}, {error}") from None


def numeric_series(
    system: LinearSystem,
    expansion: Expansion,
    origin: Origin,
    guess: float,
    power: int,
    digits: int,
) -> Series:
    """Of the `power`-th root of the eigenvalue that is near the `guess`."""
    worked, order = (
        _in_numbers(system, origin, expansion, guess, digits),
        sum(expansion.indices[-1]),
    )
    eigenvalue = middle(worked.eigenvalue.end)
    ratios = {i: middle(c.end) / eigenvalue for i, c, _ in worked.orders if c and 0 not in c.end}
    first = sp.Float(as_rational(eigenvalue), digits + 10) ** sp.Rational(1, power)
    ratios = raised({expansion.indices[0]: fmpq(1), **ratios}, fmpq(1, power), order)
    return Series(origin, first, ratios, None, digits, worked)


def _in_digits(number: sp.Expr, digits: int) -> sp.Float:
    return sp.Float(str(number.evalf(digits)), digits)


def _unperturbed(subject: Subject, origin: Origin, mode: int) -> float:
    """The system's eigenvalue, in floating point."""
    place = {**origin.about, **origin.fixed}
    found = subject.reference(place, mode + 2, 1e-10)
    if len(found.loads) <= mode or found.change > 1e-4:
        raise UnsuitedError(f"mode {mode + 1} was not found; give other values with --about")
    own = found.loads[mode]
    if sum(abs(load / own - 1) < _SAME for load in found.loads) > 1:
        raise RepeatedError
    return (own / float(subject.scale.xreplace(subject.values_at(place)))) ** subject.form.power


def _root_symbol(subject: Subject) -> sp.Symbol:
    taken = (*subject.problem.parameters, subject.problem.unknown.symbol)
    return sp.Symbol(Names(taken)("z").name, positive=True)


def exact_series(
    expansion: Expansion,
    origin: Origin,
    uniform: Uniform,
    usual: Sample,
    power: int,
    digits: int,
    ring: Ring,
) -> Series:
    """`usual` has a sound value for each symbol that is kept."""
    root_digits, order = digits + _ROOT_DIGITS, sum(expansion.indices[-1])
    with working_precision(bits := 4 * root_digits):
        # Values that are off the round ones, at which something might vanish by chance.
        numbers = {s: ball(usual[s]) + arb(n).sqrt() / 997 for n, s in enumerate(origin.kept, 2)}
        numbers[uniform.symbol] = uniform.guess * arb(1, 1e-8)
        constants = Constants(ring, uniform.symbol, numbers)
        carrier = InWaves(expansion.pieces, uniform, constants, root_digits)
        unperturbed, orders = Unperturbed(expansion, carrier), []
        eigenvalue = ring(uniform.eigenvalue)
        ratios = {expansion.indices[0]: ring.one}
        for index, change, shape in unperturbed.orders():
            orders.append((index, change, shape))
            if change:
                ratios[index] = constants.reduced(change / eigenvalue)
                if not constants.is_readable(ratios[index], sum(index)):
                    raise NotClosedError
    ring.finish()
    return Series(
        origin,
        uniform.eigenvalue ** sp.Rational(1, power),
        {i: constants.reduced(c) for i, c in raised(ratios, fmpq(1, power), order).items()},
        constants,
        digits,
        Worked(unperturbed, eigenvalue, tuple(orders), bits),
    )


def _in_numbers(
    system: LinearSystem, origin: Origin, expansion: Expansion, guess: float, digits: int
) -> Worked:
    wanted, values = math.ceil(digits * math.log2(10)) + 8, {**origin.about, **origin.fixed}
    order = sum(expansion.indices[-1])
    with suppress(NotEnclosedError):
        for bits in (wanted + 6 * order + extra for extra in (8, 72, 200, 120 * (order + 1))):
            with working_precision(bits):
                algebra = enclosing_algebra(system, values, proved=False)
                (root,) = Shooting(system, algebra).roots([guess], bits)
                if not root.is_finite():
                    continue
                carrier = InBalls(expansion, root, digits)
                try:
                    unperturbed = Unperturbed(expansion, carrier)
                except RepeatedError:
                    continue  # The reference has shown it to be simple, so digits are lacking.
                orders = tuple(unperturbed.orders())
                changes = [change.end for _, change, _ in orders if change]
                tiny = root * arb(2) ** -wanted
                if all(
                    c.rel_accuracy_bits() >= wanted or (0 in c and c.rad() < tiny) for c in changes
                ):
                    return Worked(unperturbed, carrier.eigenvalue, orders, bits)
    raise UnsuitedError(
        f"the coefficients do not settle to {digits} digits, as happens where a law is singular; "
        "give other values with --about, or use the method numeric"
    )
