"""The lowest eigenvalues of y' = A(x, eigenvalue) y on 0 <= x <= 1, by Gauss collocation.

A matrix is given as {(row, column, power of the eigenvalue): entry}. With n states, the columns
of a piece's matrix from n on multiply y', so that y' = A y + B y'.

The matrix of the conditions has further unknowns, the amounts: the state at x = 0, and such as a
prop's reaction. Its columns are the amounts, y at x = 0, and y at the end of each piece. Its rows
are a condition for each amount, and then what is added to y where each piece begins.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from symbuckle.numeric.floats.arnoldi import lowest_modes, modes_by_spans
from symbuckle.numeric.floats.quadrature import finer_panels, first_panels, gauss_rule
from symbuckle.numeric.floats.scouting import scout_ceiling, scout_signs


def collocation_modes(
    pieces: Sequence[tuple[float, float, Callable[..., dict]]],
    conditions: dict,
    states: int,
    amounts: int,
    modes: int = 1,
    marks: Sequence[Sequence[float]] = (),
    floor: float = 0.0,
    has_ceiling: bool = False,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, "Collocation", np.ndarray]:
    """The lowest real eigenvalues above `floor`, their relative errors, and the others found;
    then the equations on the last mesh, and the eigenvectors.

    A piece is its start, its end, and its matrix as a function of x and 1 - x. `marks` are, for
    each piece, the fractions of it at which a law may have a notch too narrow for the nodes.

    With `has_ceiling`, no eigenvalue lies above the least at which an entry of B reaches 1. That
    value then stands for those that are missing.
    """
    marks = [list(marks[index]) if marks else [] for index in range(len(pieces))]
    is_lopsided, compressed = scout_signs(pieces, marks)
    ceiling, weakest = scout_ceiling(pieces, marks, states) if has_ceiling else (np.inf, marks)
    meshes = [
        piece_panels(end - start, [*marks[index], *compressed[index], *weakest[index]], modes)
        for index, (start, end, _) in enumerate(pieces)
    ]
    most_panels = 600 + 3 * sum(map(len, meshes))
    best = None
    before, tolerance, fruitless = np.empty(0), 1e-7, 0
    for attempt in range(50):
        # The nodes differ from one attempt to the next, so agreement is no accident.
        system = Collocation(pieces, conditions, states, amounts, meshes, 12 + attempt % 2)
        try:
            if is_lopsided or ceiling < np.inf:
                found, shapes, others = modes_by_spans(system, before, modes, floor, ceiling)
            else:
                size = before[-1] if len(before) else 1.0
                found, shapes, others = lowest_modes(system, size, modes, floor)
        except (RuntimeError, np.linalg.LinAlgError):  # Singular for every eigenvalue.
            break
        rough = system.rough_panels(found, shapes, tolerance)
        if ceiling < np.inf:
            found = np.append(found, [ceiling] * (modes - len(found)))
        errors, shared = np.full(len(found), np.inf), min(len(found), len(before))
        errors[:shared] = abs(before[:shared] / found[:shared] - 1)
        resolved = not any(flags.any() for flags in rough)
        best, before = (found, errors, others, system, shapes), found
        if len(found) == modes and errors.max() < (1e-10 if resolved else 1e-12):
            break
        if not (errors < 1e-2).any() or len(found) < modes:
            fruitless += 1
        if resolved and len(found) < modes:
            rough = [~flags for flags in rough]
        elif resolved and attempt:
            tolerance /= 30
        meshes = [finer_panels(*pair, 1e-60) for pair in zip(meshes, rough, strict=True)]
        if sum(map(len, meshes)) > most_panels or tolerance < 1e-14 or fruitless > 7:
            break
    return best or (before, before, before, system, np.empty((system.size, 0)))


def collocation_spectrum(*equations: Any, **more: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """As `collocation_modes`, for the eigenvalues alone."""
    return collocation_modes(*equations, **more)[:3]


def piece_panels(length: float, marks: Sequence[float], modes: int) -> np.ndarray:
    """The first panels of a piece, as fractions of it. A piece of no length has none."""
    if not length > 0:
        return np.empty((0, 3))
    return first_panels(int(np.ceil(length * max(8, modes))), marks)


class Collocation:
    """The equations on one mesh: the sum of eigenvalue**k `matrices[k]` u is zero.

    u holds y at the ends of the panels, and the panel's width times y' at each node.
    """

    def __init__(
        self,
        pieces: Sequence[Any],
        conditions: dict,
        states: int,
        amounts: int,
        meshes: Any,
        count: int,
    ) -> None:
        from scipy.sparse import csr_array

        nodes, rule = gauss_rule(count)
        self.rule, self.states = (nodes, rule[-3], rule[:-3], rule[-2:]), states
        self.terms: dict[int, list[Any]] = {}
        self.pieces: list[Any] = []
        self.left_ends: list[float] = []  # Of all panels.
        self.size = 0
        for (start, end, matrix), panels in zip(pieces, meshes, strict=True):
            self.add_piece(start, end, matrix, panels)
        self.add_conditions(conditions, amounts)
        self.matrices = []
        for power in range(max(self.terms) + 1):
            terms = self.terms.get(power, [([0], [0], [0.0])])
            rows, columns, values = map(np.concatenate, zip(*terms, strict=True))
            self.matrices.append(csr_array((values, (rows, columns)), (self.size, self.size)))
        # With these weights, a vector's length does not depend on the mesh.
        self.weights = np.ones(self.size)
        for _, slopes, widths, _ in self.pieces:
            self.weights[slopes] = np.sqrt(self.rule[1] / widths)[:, :, None]

    def take(self, *shape: int) -> np.ndarray:
        """The indices of new unknowns. Each also numbers one equation."""
        first, self.size = self.size, self.size + int(np.prod(shape))
        return np.arange(first, self.size).reshape(shape)

    def add(self, power: int, rows: Any, columns: Any, values: Any) -> None:
        term = [part.ravel() for part in np.broadcast_arrays(rows, columns, values)]
        self.terms.setdefault(power, []).append(term)

    def add_piece(self, start: float, end: float, matrix: Any, panels: np.ndarray) -> None:
        (nodes, weights, running, _), n = self.rule, self.states
        before, after, widths = (end - start) * panels.T[:, :, None]
        x, rest = start + before + widths * nodes, 1 - end + after + widths * (1 - nodes)
        y, slopes = self.take(len(panels) + 1, n), self.take(*x.shape, n)
        self.add(0, y[1:], y[1:], -1.0)
        self.add(0, y[1:], y[:-1], 1.0)
        self.add(0, y[1:, None], slopes, weights[:, None])
        self.add(0, slopes, slopes, -1.0)
        entries = {}
        for (row, column, power), law in matrix(x, rest).items():
            # A stiffness may round to zero this near an end, where it adds nothing.
            law = np.where(~np.isfinite(law) & (x * rest < 1e-14), 0.0, law)
            entries[row, column, power] = entry = law * widths if column < n else law
            if column >= n:
                self.add(power, slopes[..., row], slopes[..., column - n], entry)
                continue
            self.add(power, slopes[..., row], y[:-1, None, column], entry)
            inner = entry[..., None] * running
            self.add(power, slopes[..., row, None], slopes[:, None, :, column], inner)
        self.left_ends += list(start + before[:, 0])
        self.pieces.append((y, slopes, widths, entries))

    def add_conditions(self, conditions: dict, count: int) -> None:
        ys = [piece[0] for piece in self.pieces]
        for left, right in pairwise(ys):
            self.add(0, right[0], left[-1], 1.0)
        beginnings = np.concatenate([y[0] for y in ys])
        self.add(0, beginnings, beginnings, -1.0)
        amounts = self.take(count)
        rows = np.concatenate([amounts, beginnings])
        columns = np.concatenate([amounts, ys[0][0], *(y[-1] for y in ys)])
        for (row, column, power), entry in conditions.items():
            self.add(power, rows[row], columns[column], float(entry))

    def rough_panels(self, found: np.ndarray, shapes: np.ndarray, tolerance: float) -> list[Any]:
        """For each piece, the panels that are too wide for these modes, or for a lower one."""
        n, rough = self.states, []
        sizes = np.max([abs(shapes[y]).max(axis=0) for y, *_ in self.pieces], axis=0)
        # A state that vanishes in a mode is measured against the terms that cancel in it.
        for y, _, _, entries in self.pieces:
            for (row, column, power), entry in entries.items():
                if column < n:
                    term = abs(entry).min(axis=1)[:, None] * abs(shapes[y[:-1, column]])
                    term = term.max(axis=0, initial=0) * found**power
                    sizes[row] = np.maximum(sizes[row], 1e-3 * term)
        sizes = np.maximum(sizes, 1e-12 * sizes.max(axis=0))
        for _, slopes, _, entries in self.pieces:
            tails = abs(np.einsum("tj,pjsm->ptsm", self.rule[3], shapes[slopes]))
            flags = (tails > tolerance * sizes).any(axis=(1, 2, 3))
            rough.append(flags | (self.phases(entries, len(slopes), found) > 6))
        return rough

    def phases(self, entries: dict, panels: int, found: np.ndarray) -> np.ndarray:
        """The radians through which a solution can turn on each panel, at the highest mode."""
        n = self.states
        local = np.zeros((panels, 2, n, 2 * n))
        for (row, column, power), entry in entries.items():
            local[..., row, column] += entry[:, [3, -4]] * found.max(initial=0) ** power
        matrix = np.linalg.solve(np.eye(n) - local[..., n:], local[..., :n])
        rates = np.linalg.eigvals(np.nan_to_num(matrix))
        return np.where(abs(rates.real) < 6, abs(rates.imag), 0).max(axis=(1, 2), initial=0)


def settled(errors: np.ndarray) -> int:
    """How many of the lowest eigenvalues are good to six digits."""
    return int(np.cumprod(errors < 1e-6).sum())
