"""The Rayleigh-Ritz eigenvalue problem on one mesh.

The unknowns are the highest derivative at each node, scaled so that the strain energy is a plain
sum of squares. That keeps the matrices well conditioned, however the stiffness varies.
"""

from dataclasses import dataclass

import numpy as np

from symbuckle.errors import SymbuckleError
from symbuckle.model.at_values import Instance
from symbuckle.reference.mesh import Mesh


@dataclass(frozen=True)
class Pencil:
    """stiffness v = load^power geometric v, and `shape` v is the buckled shape at the nodes."""

    stiffness: np.ndarray
    geometric: np.ndarray
    shape: np.ndarray
    power: int

    def modes(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        try:
            inverse = np.linalg.inv(np.linalg.cholesky(self.stiffness))
        except np.linalg.LinAlgError:
            raise SymbuckleError(
                "the preload alone buckles the member, or it is all but a mechanism; "
                "lower the preload or hold the member more firmly"
            ) from None
        reciprocals, vectors = np.linalg.eigh(inverse @ self.geometric @ inverse.T)
        wanted = np.flatnonzero(reciprocals > 1e-14 * abs(reciprocals).max())[::-1][:count]
        shapes = self.shape @ (inverse.T @ vectors[:, wanted])
        return reciprocals[wanted] ** (-1 / self.power), shapes.T


def column_pencil(instance: Instance, mesh: Mesh) -> Pencil:
    length, x, weights = instance.length, mesh.x, mesh.weights
    stiffness, axial, preload, foundation = (
        instance.law(name, x, mesh.rest) for name in ("stiffness", "axial", "preload", "foundation")
    )
    size = np.median(stiffness)
    springs = [spring for spring in instance.springs if spring[2] > 0]
    count = len(x)
    # The unknowns: the deflection and the slope at x = 0, the curvatures, the springs' stretches.
    unknowns = np.eye(2 + count + len(springs))
    curvature = unknowns[2 : 2 + count] * _compliance(weights, stiffness / size)[:, None]
    slope = unknowns[1] + mesh.integral @ curvature
    deflection = unknowns[0] + mesh.integral @ slope

    def at(position: float, kind: str) -> np.ndarray:
        before = weights * ((x < position) | (position == 1))
        if kind == "rotation":
            return unknowns[1] + before @ curvature
        lever = mesh.rest if position == 1 else position - x
        return unknowns[0] + position * unknowns[1] + (before * lever) @ curvature

    held = {"clamped": ("lateral", "rotation"), "pinned": ("lateral",), "sliding": ("rotation",)}
    constraints = [
        at(side, kind)
        for side, end in enumerate(instance.problem.ends)
        for kind in held.get(end, ())
    ]
    for (kind, position, value), stretch in zip(springs, unknowns[2 + count :], strict=True):
        relative = value * length ** (3 if kind == "lateral" else 1) / size
        constraints.append(at(position, kind) - stretch / np.sqrt(relative))
    basis = _admissible(constraints, len(unknowns), rigid=2)
    slope, deflection = slope @ basis, deflection @ basis
    energy = basis[2:].T @ basis[2:]
    energy += (deflection.T * (weights * foundation * (length**4 / size))) @ deflection
    energy -= (slope.T * (weights * preload * (length**2 / size))) @ slope
    return Pencil(energy, (slope.T * (weights * axial * (length**2 / size))) @ slope, deflection, 1)


def beam_pencil(instance: Instance, mesh: Mesh) -> Pencil:
    weights = mesh.weights
    bending, torsion, moment = (
        instance.law(name, mesh.x, mesh.rest) for name in ("stiffness", "torsion", "moment")
    )
    rate = np.diag(_compliance(weights, torsion))
    # Integrating from the held end keeps a free tip, where the stiffness may vanish, apart.
    from_end = instance.problem.ends[0] == "free"
    twist = (_backward(mesh) if from_end else mesh.integral) @ rate
    if instance.problem.supports == "fork-fork":
        twist = twist @ _admissible([weights @ rate], len(weights), rigid=0)
    work = np.divide(
        weights * (moment * instance.length) ** 2, bending, where=bending > 0, out=0 * weights
    )
    return Pencil(np.eye(twist.shape[1]), (twist.T * work) @ twist, twist, 2)


def _backward(mesh: Mesh) -> np.ndarray:
    return mesh.weights - mesh.integral


def _compliance(weights: np.ndarray, stiffness: np.ndarray) -> np.ndarray:
    """Nodes so near a vanishing end that the stiffness rounds to zero carry no unknown."""
    return np.where(stiffness > 0, weights * stiffness, np.inf) ** -0.5


def _admissible(constraints: list[np.ndarray], size: int, rigid: int) -> np.ndarray:
    """A basis of the vectors that meet the constraints.

    The first `rigid` unknowns store no energy, so they are eliminated by name. An orthogonal
    basis would mix them into the others and spoil the conditioning.
    """
    basis = np.eye(size)
    rows = [row / np.abs(row).max() for row in constraints]
    unheld = []
    for unknown in range(rigid):
        pivot = max(range(len(rows)), key=lambda i: abs(rows[i][unknown]), default=None)
        if pivot is None or rows[pivot][unknown] == 0:
            unheld.append(unknown)
            continue
        row = rows.pop(pivot)
        row = row / row[unknown]
        basis -= np.outer(basis[:, unknown], row)
        rows = [other - other[unknown] * row for other in rows]
        rows = [other / np.abs(other).max() for other in rows if other.any()]
    flexible = basis[:, rigid:]
    if rows:
        complete = np.linalg.qr(np.array(rows)[:, rigid:].T, mode="complete")[0]
        flexible = flexible @ complete[:, len(rows) :]
    return np.hstack([basis[:, unheld], flexible])
