"""The eigenvalues of a chain, in order and with none missed, in ball arithmetic.

The determinant F is a product of factors 1 - P/P_k with real P_k. So -(log F)'' is the sum of all
1/(P - P_k)**2, and one over its square root is a step that cannot pass a root (Ostrowski's
iteration). Each root is divided out before the next is sought, so close and double roots are found.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice, pairwise

import sympy as sp
from flint import acb, arb

from symbuckle.methods.exact.chain import Chain
from symbuckle.methods.exact.parts import INFINITE, ROOT
from symbuckle.numeric.balls.arithmetic import COMPLEX_BALLS
from symbuckle.numeric.balls.precision import as_float, precision
from symbuckle.numeric.compiled import Compiled, compiled, compiled_formula

_MOST_STEPS = 400
_SLOW = (sp.besselj, sp.bessely, sp.airyai, sp.airybi, sp.airyaiprime, sp.airybiprime)
# Arb takes minutes over Bessel functions of a higher order.
_HIGHEST_ORDER = 3000
# In the unit form, an eigenvalue outside these is a rigid movement, or is not there at all.
_SMALLEST, _LARGEST = 1e-40, 1e40


class NoValueError(Exception):
    """The chain's formulas do not hold at these values."""


class Determinant:
    """A chain's determinant, ready to be evaluated at many values."""

    def __init__(self, chain: Chain) -> None:
        self._chain, parts = chain, chain.parts
        named = parts.definitions()
        # Each Bessel function stands in two entries, and is slow enough to be worth a name.
        calls = sp.Tuple(*(named[name] for name in parts.entries)).atoms(*_SLOW)
        names = {call: sp.Dummy() for call in calls}
        named = (
            parts.rates
            | {name: call for call, name in names.items()}
            | {name: named[name].xreplace(names) for name in parts.entries}
        )
        self._entries = list(chain.expressions())
        self._evaluate = compiled_formula(named.items(), self._entries, COMPLEX_BALLS)

    def eigenvalues(
        self,
        values: Mapping[sp.Symbol, sp.Expr],
        count: int,
        bits: int = 64,
        near: Sequence[float] = (),
    ) -> list[sp.Float]:
        """The lowest positive eigenvalues. Raises `NoValueError` where the formulas fail.

        If another method has found them to eight digits, `near` saves the search.
        """
        parts = self._chain.parts
        for value in parts.positive:
            if not sp.S(value.xreplace(values)).is_positive:
                raise NoValueError
        for order in parts.orders:
            if not (abs(sp.S(order.xreplace(values))) - _HIGHEST_ORDER).is_negative:
                raise NoValueError
        numbers = {name: compiled(sp.S(value), COMPLEX_BALLS) for name, value in values.items()}
        function = partial(self._at, numbers)
        # Guesses that nearly coincide could lead to the same root.
        are_enough = bits <= 64 and all(b >= a * (1 + 1e-6) for a, b in pairwise(near))
        roots = [_confirmed(function, guess) for guess in near[:count] if are_enough]
        if len(roots) < count or None in roots:
            roots = list(islice(_Search(function, bits).positive_roots(), count))
        return [as_float(root, bits + 16) for root in roots]

    def _at(self, numbers: Mapping[sp.Symbol, Compiled], eigenvalue: arb) -> arb:
        known = {name: number({}) for name, number in numbers.items()}
        known |= {ROOT: acb(eigenvalue).sqrt(), INFINITE: acb("nan")}
        entries = dict(zip(self._entries, self._evaluate(known), strict=True))
        return self._chain.determinant(entries.__getitem__).real


def _confirmed(function: Callable[[arb], arb], guess: float) -> arb | None:
    """The root within 1e-8 of the guess, or None if the sign does not change there.

    It takes two values as a rule. In a sweep, they are a quarter of all the work.
    """
    with precision(128):
        left, right = arb(guess * (1 - 1e-8)), arb(guess * (1 + 1e-8))
        low, high = function(left), function(right)
        root = left + (right - left) * (low / (low - high))
        if not (low * high < 0 and root.rel_accuracy_bits() > 56):
            return None
        if abs(root / guess - 1) > 1e-12:
            # The guess is rough, or the function bends even here, as it does in strong tension.
            at_root, at_guess = function(root.mid()), function(arb(guess))
            root = root.mid() - at_root * (root.mid() - guess) / (at_root - at_guess)
        return root if root.rel_accuracy_bits() > 56 else None


class _Search:
    """Walks from the left to one root after another, as the top of this file explains."""

    def __init__(self, function: Callable[[arb], arb], bits: int) -> None:
        self._function, self._found = function, list[arb]()
        # The last step is Newton's, which doubles the digits that are right.
        self._tolerance = arb(2) ** -max(50, 2 * bits // 3)
        self._usual_bits = 5 * max(50, 2 * bits // 3)

    def positive_roots(self) -> Iterator[arb]:
        # Any start to the left of the loads will do. A round one might make a formula 0/0.
        start = first = arb(-0.001234567)
        while found := self._next(start):
            root, multiplicity = found
            self._found += [root] * multiplicity
            if root > _SMALLEST:
                yield from [root] * multiplicity
            start = (root * 0.99876).mid() if root > 1e-3 else first

    def _next(self, point: arb) -> tuple[arb, int] | None:
        """The first root to the right of the point, and how often it counts."""
        bits = self._usual_bits
        for _ in range(_MOST_STEPS):
            if bits > 32 * self._usual_bits:
                break
            with precision(bits):
                size = abs(point) + _SMALLEST
                width = (size * self._tolerance / 1024).mid()
                left, value, right = (self._deflated(point + side * width) for side in (-1, 0, 1))
                slope = (right - left) / (2 * width)
                square = slope**2 - value * (right - 2 * value + left) / width**2
                if left.overlaps(right) and (right - left).rad() < abs(value) * _SMALLEST**2:
                    return None
                if not square.is_finite() or square.rel_accuracy_bits() < 30:
                    bits *= 2
                    # In tension a slight taper's Bessel functions are huge, and cancel.
                    point = (point / 1e9).mid() if point < 0 and point > -1 else point
                    continue
                if not square > 0 or point > _LARGEST:
                    return None
                step = abs(value.mid()) / square.sqrt()
                if step < size * self._tolerance:
                    multiplicity = max(1, round(float(slope**2 / square)))
                    return (point - multiplicity * value / slope).mid(), multiplicity
                bits = self._usual_bits if step > 1e3 * size else bits
                # The step is shortened by more than its own error, which could pass the root.
                point = (point + step.lower() * (1 - arb(2) ** -45)).mid()
        raise NoValueError

    def _deflated(self, point: arb) -> arb:
        value = self._function(point)
        for root in self._found:
            value /= point - root
        return value
