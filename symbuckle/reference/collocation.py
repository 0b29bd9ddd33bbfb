"""The eigenvalues of a linear differential equation on 0 <= x <= 1, by collocation.

On each element the unknowns are the highest derivative at the Gauss points, and the lower ones
at the element's start. The rest follows by integration, which keeps its digits at any order,
where matrices of differentiation would not. The mesh is refined until two answers agree.

Where the equation is singular at an end, the conditions are applied ever closer to that end.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from math import comb, factorial

import numpy as np
from numpy.polynomial import legendre

from symbuckle.errors import SymbuckleError
from symbuckle.reference.boundary_problem import BoundaryProblem, Element, Operator, elements_of
from symbuckle.reference.mesh import gauss
from symbuckle.reference.solver import AIM

# The points of an element, the widest element, and the powers of ten by which a singular end nears.
_LEVELS = (
    (14, 1, 6),
    (19, 1, 9),
    (16, 1 / 3, 12),
    (18, 1 / 6, 16),
    (18, 1 / 12, 22),
    (18, 1 / 24, 30),
)
_SETTLED = 1e-5
_MOST_UNKNOWNS = 2400
_NOT_HELD = (
    "the conditions leave a solution free at every value of the eigenvalue, as in a member "
    "that is not held; change one of them"
)


@dataclass(frozen=True)
class Spectrum:
    """The lowest positive eigenvalues, their change in the last refinement, and their shapes.

    `others` are the negative and complex eigenvalues that have settled, nearest to zero first.
    `zeros` counts those that vanish. `shapes` has a row for each positive one, taken at `x`.
    With `has_every_negative`, the mesh shows no negative eigenvalue beyond those among `others`.
    """

    positive: tuple[float, ...]
    change: float
    others: tuple[complex, ...]
    zeros: int
    x: np.ndarray
    shapes: np.ndarray
    has_every_negative: bool

    @property
    def negative(self) -> list[float]:
        return sorted(value.real for value in self.others if not value.imag)


def lowest_eigenvalues(problem: BoundaryProblem) -> list[float] | None:
    """The real ones up to the first that is positive, or None if they have no lowest."""
    found = spectrum(problem, with_negatives=True)
    return (
        [*found.negative, *[0.0] * found.zeros, *found.positive]
        if found.has_every_negative
        else None
    )


def spectrum(
    problem: BoundaryProblem, modes: int = 1, aim: float = AIM, with_negatives: bool = False
) -> Spectrum:
    """`with_negatives` refines the mesh until the negative eigenvalues have settled too."""
    found = _converged(problem, modes, aim, with_negatives)
    if any(problem.singular) and not (found.positive and found.change < _SETTLED):
        # At the centre of a plate that limit is reached too slowly, but the solution is smooth.
        with suppress(SymbuckleError):
            direct = _converged(
                replace(problem, singular=(False, False)), modes, aim, with_negatives
            )
            return direct if direct.positive and direct.change < 1e-8 else found
    return found


def _converged(problem: BoundaryProblem, modes: int, aim: float, with_negatives: bool) -> Spectrum:
    before: _Discrete | None = None
    best: Spectrum | None = None
    for points, widest, decades in _LEVELS:
        elements = list(elements_of(problem, widest / (1 + modes // 4), decades))
        if best and len(elements) * (points + problem.order) * _degree(problem) > _MOST_UNKNOWNS:
            break
        with np.errstate(all="ignore"):
            now = _Discrete(problem, elements, points, before.size if before else None)
        if before:
            found = now.compared_with(before, modes)
            if best is None or with_negatives or _quality(found) >= _quality(best):
                best = found
            # On a single element, a mode that is confined to a thin layer may not show at all.
            has_negatives = not with_negatives or (widest < 1 and found.has_every_negative)
            if len(found.positive) == modes and found.change < aim and has_negatives:
                return found
            if any(problem.singular) and decades >= 12 and not best.positive:
                break  # Drawing still nearer to the end is slow, and would not settle either.
        before = now
    assert best is not None
    return best


def _quality(found: Spectrum) -> tuple[int, float]:
    return len(found.positive), -found.change


def _degree(problem: BoundaryProblem) -> int:
    operators = [*(s.equation for s in problem.segments), *problem.conditions[0]]
    operators += [*problem.conditions[1], *(c for s in problem.segments for c in s.carried)]
    return max(1, *(power for operator in operators for power, _ in operator))


@lru_cache(maxsize=64)
def _integrals(points: int, order: int, fractions: tuple[float, ...]) -> list[np.ndarray]:
    """Entry k takes values at the Gauss points to their k-fold integral at the fractions."""
    series, at = gauss(points).to_series, 2 * np.array(fractions) - 1
    found = [
        legendre.legval(at, legendre.legint(series, k, lbnd=-1, scl=0.5)).T
        for k in range(order + 1)
    ]
    return [found[0], *(matrix * (at > -1)[:, None] for matrix in found[1:])]


class _Discrete:
    """The problem on one mesh, as a polynomial in the eigenvalue with matrices for coefficients."""

    def __init__(
        self, problem: BoundaryProblem, elements: list[Element], points: int, size: float | None
    ) -> None:
        self._order, self._elements, self._points = problem.order, elements, points
        self._matrices = self._assembled(problem)
        if not np.isfinite(self._matrices).all():
            raise SymbuckleError(
                "a coefficient is infinite or not real inside the interval; correct it"
            )
        self.size = size or self._typical_size()
        self.values = self._eigenvalues(self.size)
        if problem.foci:
            self._find_far_positives()

    def _find_far_positives(self) -> None:
        """Solves again with a shift near the positive eigenvalues, if negative ones are far less.

        A shift near zero would leave the positive ones too few digits.
        """
        least = abs(self.values).min(initial=self.size)
        first = min(_positive(self.values), default=np.inf)
        if first > 1e11 * least:
            first = min(_positive(self._eigenvalues_above(1e14 * least, 1e-4)), default=0)
        if first > 1e4 * least:
            near = self.values[self.values.real <= 1e-3 * first]
            self.values = np.append(near, self._eigenvalues_above(first, 1e-3))

    def _eigenvalues_above(self, value: float, fraction: float) -> np.ndarray:
        """Those above a fraction of this value. A shift close to it keeps their digits."""
        found = self._eigenvalues(-value)
        return found[found.real > fraction * value]

    def compared_with(self, coarser: "_Discrete", modes: int) -> Spectrum:
        values = self._without_zeros(coarser)
        mine, theirs = _positive(values)[:modes], _positive(coarser._without_zeros(self))
        changes = [abs(new / old - 1) for new, old in zip(mine, theirs, strict=False)]
        count = next((i for i, change in enumerate(changes) if change > 1e-3), len(changes))
        others = [
            complex(value.real, 0 if _is_real(value) else value.imag)
            for index, value in enumerate(values)
            if (value.real < 0 if _is_real(value) else value.imag > 0 and index < 4 * modes + 20)
            if np.abs(coarser.values - value).min(initial=np.inf) < _SETTLED * abs(value)
        ]
        settled = [-value.real for value in others if not value.imag]
        # Rounding turns the infinite eigenvalues of the matrices into huge ones of either sign.
        reach = 1e6 * max([self.size, *settled])
        negative = [value for value in values if _is_real(value) and -reach < value.real < 0]
        x = np.linspace(0, 1, 205)
        return Spectrum(
            tuple(mine[:count]),
            max(changes[:count], default=0.0),
            tuple(others),
            len(self.values) - len(values),
            x,
            np.array([self._shape(value, x) for value in mine[:count]]).reshape(count, len(x)),
            len(negative) == len(settled),
        )

    def _without_zeros(self, other: "_Discrete") -> np.ndarray:
        """A zero comes out as rounding noise, which another mesh does not repeat."""
        distances = np.abs(self.values[:, None] - other.values).min(axis=1, initial=np.inf)
        sizes = np.abs(self.values)
        noise = (sizes < 1e-6 * self.size) & (distances > 1e-3 * sizes)
        return self.values[~noise & (sizes > 1e-13 * self.size)]

    def _derivative(self, element: Element, order: int, fractions: np.ndarray) -> np.ndarray:
        """The matrix from an element's unknowns to one derivative at the fractions of its width."""
        steps, distance = self._order - order, element.width * fractions
        taylor = np.zeros((len(fractions), self._order))
        for k in range(steps):
            taylor[:, order + k] = distance**k / factorial(k)
        integral = _integrals(self._points, self._order, tuple(fractions))[steps]
        return np.hstack([taylor, element.width**steps * integral])

    def _assembled(self, problem: BoundaryProblem) -> np.ndarray:
        block = self._order + self._points
        count = block * len(self._elements)
        matrices, row = np.zeros((_degree(problem) + 1, count, count)), 0
        start, end = np.zeros(1), np.ones(1)

        def add(operator: Operator, index: int, fractions: np.ndarray, sign: int = 1) -> None:
            element = self._elements[index]
            rows = matrices[:, row : row + len(fractions), index * block : (index + 1) * block]
            for (power, order), law in operator.items():
                values = sign * law(*element.places(fractions))[:, None]
                rows[power] += values * self._derivative(element, order, fractions)

        plain = [{(0, order): lambda x, _: np.ones_like(x)} for order in range(self._order)]
        for condition in problem.conditions[0]:
            add(condition, 0, start)
            row += 1
        for index, element in enumerate(self._elements):
            add(element.segment.equation, index, gauss(self._points).points)
            row += self._points
            for following in self._elements[index + 1 : index + 2]:
                smooth = following.segment is element.segment
                sides = (
                    (plain, plain)
                    if smooth
                    else (element.segment.carried, following.segment.carried)
                )
                for leaving, entering in zip(*sides, strict=True):
                    add(leaving, index, end)
                    add(entering, index + 1, start, -1)
                    row += 1
        for condition in problem.conditions[1]:
            add(condition, len(self._elements) - 1, end)
            row += 1
        return matrices

    def _typical_size(self) -> float:
        """The eigenvalue at which its terms weigh as much as the others, in a typical row."""
        norms = np.abs(self._matrices).max(axis=2)
        sizes = []
        for power in range(1, len(norms)):
            both = (norms[0] > 0) & (norms[power] > 0)
            if both.any():
                sizes.append(np.quantile(norms[0, both] / norms[power, both], 0.1) ** (1 / power))
        return float(min(sizes, default=1.0))

    def _scaled(self, size: float) -> np.ndarray:
        """The matrices for eigenvalue/size, with rows of like weight."""
        scaled = self._matrices * (size ** np.arange(len(self._matrices)))[:, None, None]
        return scaled / np.maximum(np.abs(scaled).max(axis=(0, 2)), 1e-300)[:, None]

    def _eigenvalues(self, size: float) -> np.ndarray:
        """Finds 1/(eigenvalue - shift), of which the largest are the most exact."""
        # The shift is arbitrary, so that it is unlikely to be an eigenvalue.
        shift, scaled = -0.7316, self._scaled(size)
        degree, count = len(scaled) - 1, scaled.shape[1]
        shifted = [
            sum(comb(k, j) * shift ** (k - j) * scaled[k] for k in range(j, degree + 1))
            for j in range(degree + 1)
        ]
        companion = np.eye(degree * count, k=-count)
        try:
            companion[:count] = -np.linalg.solve(shifted[0], np.hstack(shifted[1:]))
            inverses = np.linalg.eigvals(companion).astype(complex)
        except np.linalg.LinAlgError:
            raise SymbuckleError(_NOT_HELD) from None
        values = shift + 1 / inverses[np.abs(inverses) > 1e-13]
        if (np.abs(values - shift) < 1e-9).any():
            raise SymbuckleError(_NOT_HELD)
        return size * values[np.argsort(np.abs(values))]

    def _shape(self, value: float, x: np.ndarray) -> np.ndarray:
        """By one step of inverse iteration, scaled so that its peak is 1."""
        near = value * (1 + 1e-9) / self.size
        matrix = np.tensordot(
            near ** np.arange(len(self._matrices)), self._scaled(self.size), axes=1
        )
        vector = np.linalg.solve(matrix, np.cos(np.arange(len(matrix))))
        starts = [element.start for element in self._elements]
        owners = np.maximum(np.searchsorted(starts, x, side="right") - 1, 0)
        shape = np.empty_like(x)
        for index, unknowns in enumerate(vector.reshape(len(starts), -1)):
            element, mine = self._elements[index], owners == index
            if mine.any():
                fractions = np.clip((x[mine] - element.start) / element.width, 0, 1)
                shape[mine] = self._derivative(element, 0, fractions) @ unknowns
        return shape / shape[np.argmax(np.abs(shape))]


def _is_real(value: complex) -> bool:
    """Rounding can split a double eigenvalue into a complex pair, by the root of its own size."""
    return abs(value.imag) < 1e-7 * abs(value)


def _positive(values: np.ndarray) -> list[float]:
    return sorted(float(value.real) for value in values if _is_real(value) and value.real > 0)
