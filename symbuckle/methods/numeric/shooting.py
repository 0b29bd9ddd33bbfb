"""Eigenvalues to many digits, by Taylor steps along the member at one value after another.

It needs no series in the eigenvalue, so it also serves where that converges too slowly.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import sympy as sp
from flint import arb, arb_mat, arb_poly, arb_series, ctx

from symbuckle.algebra.enclosed import Enclosed
from symbuckle.algebra.panels import Enclosure
from symbuckle.errors import SymbuckleError
from symbuckle.numeric.balls.precision import precision, to_accuracy
from symbuckle.system.entries import by_power
from symbuckle.system.linear_system import LinearSystem

# A panel's matrix, as polynomials in -1 <= t <= 1. The columns from n on hold B.
Panel: TypeAlias = Mapping[tuple[int, int], arb_poly]

_GUARD_BITS = 64
_GUESSED_BITS = 30
_MOST_STEPS = 12
# Products of small matrices, for all eigenvalues together. They take about half a minute.
_MOST_PRODUCTS = 15_000_000
_BITS_THAT_DOUBLE_THE_TIME = 600
_TOO_LONG = (
    "so many digits would take too long here, as the shape varies so quickly; ask for fewer "
    "digits or fewer modes, or for 9 digits, which need no further work"
)


class Shooting:
    """The determinant of a system's conditions, with its laws as `algebra` has expanded them."""

    def __init__(self, system: LinearSystem, algebra: Enclosed) -> None:
        self._system, self._algebra, self._states = system, algebra, len(system.labels)
        self._laws = [self._expanded(piece) for piece in range(len(system.fixed))]
        self._products = 0.0

    def roots(self, guesses: Sequence[float], bits: int) -> list[arb]:
        """Each ball's radius holds the last correction, which is a check and no proof."""
        repeated = [abs(a / b - 1) < 1e-8 for a, b in zip([0, *guesses], guesses, strict=False)]
        found: list[arb] = []
        for guess, is_second in zip(guesses, repeated, strict=True):
            # No later mode takes less work than the earlier ones have.
            if self._products * len(guesses) > _MOST_PRODUCTS * max(len(found), 1):
                raise SymbuckleError(_TOO_LONG)
            found.append(self._root(guess, is_second, bits))
        return found

    def _root(self, guess: float, is_second: bool, bits: int) -> arb:
        """Parabolas through three values, which also tell two nearly equal eigenvalues apart."""
        root, good, aim = arb(guess), _GUESSED_BITS, bits
        for step in range(_MOST_STEPS):
            accuracy = min(3 * good, aim) + 16 * step
            with precision(accuracy + _GUARD_BITS):
                reach = (root * arb(2) ** -min(good, accuracy // 3)).mid()
                below, at, above = (self._determinant(root + k * reach) for k in (-1, 0, 1))
                a, b = (above + below) / 2 - at, (above - below) / 2
                half = -(b + b.mid().sgn() * (b * b - 4 * a * at).mid().max(0).sqrt()) / 2
                change, other = (reach * at / half).mid(), (reach * half / a).mid()
                if abs(other) < 1e-8 * root:
                    aim = 2 * bits  # A double root has half the digits of the determinant.
                    is_real = b * b > 4 * a * at
                    pair = sorted([change, other]) if is_real else [(-reach * b / a / 2).mid()] * 2
                    change = pair[is_second]
                if not abs(change) < 1e-6 * root:
                    break
                root = (root + change).mid()
                if accuracy >= aim and abs(change) < root * arb(2) ** -(bits + 4):
                    return root + change * arb(0, 2)
                size = abs(change / root) + arb(2) ** -accuracy
                good = int(-1.5 * float(size.log() / arb.const_log2()))
        return arb("nan")

    def _determinant(self, eigenvalue: arb) -> arb:
        eigenvalue = eigenvalue.mid()
        steps = [
            [step for panel in self._panels(piece, eigenvalue) for step in self._steps(panel)]
            for piece in range(len(self._laws))
        ]
        # Solutions that grow would cancel in the determinant, so it gets bits to spare.
        extras = [ctx.prec * (2**doubling - 1) for doubling in range(1, 12)]
        found = to_accuracy(
            lambda: [self._conditions(steps, eigenvalue).det()], ctx.prec, extras=extras
        )
        return found[0].mid() if found else arb("nan")

    def _conditions(self, steps: Sequence[Sequence[arb_mat]], eigenvalue: arb) -> arb_mat:
        layout = self._system.layout

        def number(entry: sp.Expr) -> arb:
            parts = by_power(sp.S(entry)).items()
            return sum(self._algebra.constant(part).end.mid() * eigenvalue**k for k, part in parts)

        def carry(piece: int, states: list[dict[int, arb]]) -> list[dict[int, arb]]:
            columns = arb_mat([[state.get(i, 0) for state in states] for i in range(layout.size)])
            for step in steps[piece]:
                columns = step * columns
            return [dict(enumerate(state)) for state in columns.transpose().tolist()]

        rows = layout.matrix(number, layout.states(number, carry))
        return arb_mat([[row.get(j, 0) for j in range(len(rows))] for row in rows])

    def _expanded(self, piece: int) -> list[tuple[tuple[int, int], int, list[arb_poly]]]:
        """Each law's place, its power of the eigenvalue, and its polynomial on each panel."""
        system, algebra, found = self._system, self._algebra, []
        count = len(algebra.integral(algebra.constant(sp.S.One), piece, None).panels)

        def per_unit_t(law: Enclosure) -> list[arb_poly]:
            return [part.derivative() for part in algebra.integral(law, piece, None).panels]

        for place, entry in (*system.fixed[piece].items(), *system.iterated[piece].items()):
            for power, law in by_power(entry).items():
                found.append((place, power, per_unit_t(algebra.function(law, piece))))
        for i, entry in system.feedback[piece].items() if system.feedback else ():
            for power, law in by_power(entry).items():
                panels = list(algebra.function(law, piece).on(count))
                found.append(((i, self._states + i), power, panels))
        return found

    def _panels(self, piece: int, eigenvalue: arb) -> Iterator[Panel]:
        laws = self._laws[piece]
        for index in range(len(laws[0][2])):
            panel: dict[tuple[int, int], arb_poly] = {}
            for place, power, parts in laws:
                panel[place] = panel.get(place, 0) + parts[index] * eigenvalue**power
            yield {place: _trimmed(polynomial) for place, polynomial in panel.items()}

    def _steps(self, panel: Panel, depth: int = 0) -> Iterator[arb_mat]:
        """The matrices that carry the state over a panel, which is halved until series converge."""
        step = None if _is_too_long(panel, self._states) else self._step(panel)
        if step is not None:
            yield step
            return
        if self._products > _MOST_PRODUCTS or depth > 40:
            raise SymbuckleError(_TOO_LONG)
        for side in (-1, 1):
            half = arb_poly([side / 2, 0.5])
            halved = {
                (i, j): _trimmed(polynomial(half) * (0.5 if j < self._states else 1))
                for (i, j), polynomial in panel.items()
            }
            yield from self._steps(halved, depth + 1)

    def _step(self, panel: Panel) -> arb_mat | None:
        """From the Taylor series of all solutions about t = 0. None if it converges slowly."""
        n, most = self._states, ctx.prec // 2
        entries = _without_feedback(panel, n, most)
        matrices = [
            arb_mat(
                [[entries[i, j][k] if (i, j) in entries else 0 for j in range(n)] for i in range(n)]
            )
            for k in range(max(polynomial.length() for polynomial in entries.values()))
        ]
        terms, cost = [arb_mat(n, n) + 1], 1 + ctx.prec / _BITS_THAT_DOUBLE_THE_TIME
        sums = [terms[0], arb_mat(n, n)]  # Of the even terms, and of the odd ones.
        for k in range(1, most):
            products = (a * y for a, y in zip(matrices, reversed(terms), strict=False))
            terms.append((sum(products, arb_mat(n, n)) / k).mid())
            sums[k % 2] += terms[k]
            self._products += (min(k, len(matrices)) + 2) * cost
            if k % 8 == 0 and k > len(matrices) + n and _are_negligible(terms[-n - 1 :], sums):
                before = (sums[0] - sums[1]).mid()
                inverse = before.solve(terms[0], nonstop=True, algorithm="approx")
                return ((sums[0] + sums[1]) * inverse).mid()
        return None


def _is_too_long(panel: Panel, states: int) -> bool:
    """Whether solutions grow or turn so much on a panel that a step would use up the guard bits."""
    middle = np.zeros((states, 2 * states))
    for place, polynomial in panel.items():
        middle[place] = float(polynomial[0])
    matrix = np.linalg.solve(np.eye(states) - middle[:, states:], middle[:, :states])
    return bool(abs(np.linalg.eigvals(np.nan_to_num(matrix))).max() > _GUARD_BITS / 8)


def _without_feedback(panel: Panel, states: int, length: int) -> Panel:
    """y' = A y + B y' as y' = A y/(1 - B), in series of this length."""
    found = {}
    for (i, j), polynomial in panel.items():
        if j < states and (i, states + i) in panel:
            with precision(ctx.prec, length):
                series = arb_series(polynomial) / (1 - arb_series(panel[i, states + i]))
            found[i, j] = _trimmed(arb_poly(series.coeffs()))
        elif j < states:
            found[i, j] = polynomial
    return found


def _are_negligible(terms: Sequence[arb_mat], sums: Sequence[arb_mat]) -> bool:
    """Entry by entry, as the states differ in size by nature."""
    tolerance = arb(2) ** (_GUARD_BITS // 2 - ctx.prec)
    sizes = [abs(a) + abs(b) for a, b in zip(*(total.entries() for total in sums), strict=True)]
    pairs = (pair for term in terms for pair in zip(term.entries(), sizes, strict=True))
    return all(abs(entry) <= tolerance * size.mid() for entry, size in pairs)


def _trimmed(polynomial: arb_poly) -> arb_poly:
    """Its middle, without the last terms if they are below the working precision."""
    kept = [coefficient.mid() for coefficient in polynomial.coeffs()]
    least = max(map(abs, kept), default=0) * arb(2) ** (_GUARD_BITS // 2 - ctx.prec)
    while kept and abs(kept[-1]) <= least:
        kept.pop()
    return arb_poly(kept)
