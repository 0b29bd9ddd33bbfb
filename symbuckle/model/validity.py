"""Refuses members that have no buckling load."""

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.model.at_values import Instance
from symbuckle.model.problem import HELD, LAW_TITLES, Problem
from symbuckle.symbols import X

_STATIONS = np.linspace(0, 1, 513)
_WINDOW = np.linspace(-1, 1, 65)


def check_problem(problem: Problem) -> None:
    """The checks that need no parameter values."""
    if problem.kind == "column":
        springs = [(s.kind, s.position) for s in problem.springs if s.stiffness != 0]
        _check_held(problem, springs, problem.length, bedded=problem.laws["foundation"] != 0)
    if not problem.parameters and not problem.undefined:
        check_instance(Instance(problem, {}))
        return
    known = {name: law for name, law in problem.laws.items() if law.free_symbols <= {X}}
    known = {name: law for name, law in known.items() if not law.has(*problem.undefined)}
    if problem.length.is_number and problem.length <= 0:
        raise SymbuckleError("the length must be positive; give a positive one")
    for name, law in known.items():
        if (
            law.is_number
            and name in ("axial", "moment")
            and (law == 0 or (name == "axial" and law < 0))
        ):
            raise _unloaded(problem)
    if "stiffness" in known and (problem.length.is_number or known["stiffness"].is_number):
        alone = problem.substituted(dict.fromkeys(problem.parameters, sp.S.One))
        if not alone.undefined:
            _check_stiffness(Instance(alone, {}), "stiffness")


def check_instance(instance: Instance) -> None:
    problem = instance.problem
    if not 0 < instance.length < np.inf:
        raise SymbuckleError("the length must be positive; give a positive one")
    if not 1e-70 < instance.length < 1e70:
        raise SymbuckleError("the length is out of range; use units that bring it nearer to 1")
    for _, position, stiffness in instance.springs:
        if not 0 <= position <= 1:
            raise SymbuckleError(
                f"a spring at x = {position * instance.length:g} is off the member; "
                f"place it between 0 and {instance.length:g}"
            )
        if not 0 <= stiffness < np.inf:
            raise SymbuckleError("a spring's stiffness is negative or infinite; make it positive")
    x = stations(instance)
    values = {}
    for name in problem.law_names:
        if name in ("stiffness", "torsion"):
            _check_stiffness(instance, name)
            continue
        values[name] = instance.law(name, x)
        _refuse(instance, name, x, ~np.isfinite(values[name]), "is infinite or not real")
    if problem.kind == "beam":
        if not values["moment"].any():
            raise _unloaded(problem)
    else:
        if values["axial"].max() <= 0:
            raise _unloaded(problem)
        _refuse(instance, "foundation", x, values["foundation"] < 0, "is negative")
        springs = [(kind, at) for kind, at, stiffness in instance.springs if stiffness > 0]
        _check_held(problem, springs, 1.0, bedded=bool(values["foundation"].any()))
    for side in (0, 1):
        _check_vanishing_end(instance, side)


def stations(instance: Instance) -> np.ndarray:
    """Positions inside the member that take in each of its pieces."""
    breaks = np.array(instance.breaks)
    near = breaks[:-1, None] + np.diff(breaks)[:, None] * np.array([1e-7, 0.5, 1 - 1e-7])
    centres = [centre for centre in instance.landmarks if 0 < centre < 1]
    return np.unique(np.concatenate([_STATIONS[1:-1], near.ravel(), centres]))


def in_tension(instance: Instance) -> bool:
    """Whether the varying load pulls on any part of the member."""
    if instance.problem.kind != "column":
        return False
    axial = instance.law("axial", stations(instance))
    return bool(axial.min() < -1e-13 * axial.max())


def vanishing_order(instance: Instance, name: str, side: int) -> float:
    """The power p with which a law goes to zero at an end: 0 where it does not."""
    distance = np.array([0, 1e-7, 2e-7, 0.01])
    x, rest = (1 - distance, distance) if side else (distance, None)
    end, near, next_near, inside = np.abs(instance.law(name, x, rest))
    if end > 1e-14 * inside or end > 1e-6 * near:
        return 0.0
    return round(float(np.log2(next_near / near)), 4) if near > 0 else np.inf


def _check_stiffness(instance: Instance, name: str) -> None:
    x = stations(instance)
    values = instance.law(name, x)
    _refuse(instance, name, x, values < 0, "is negative")
    _refuse(instance, name, x, np.isnan(values), "is not a real number")
    _refuse(instance, name, x, np.isinf(values), "is infinite")
    _refuse(instance, name, x, values == 0, "is zero")
    if not 1e-150 < np.median(values) < 1e150:
        raise SymbuckleError(
            f"the {LAW_TITLES[name]} is out of range; use units that bring it nearer to 1"
        )
    ends = np.array([0.0, 1.0])
    at_ends = instance.law(name, ends, 1 - ends)
    _refuse(instance, name, ends, np.isinf(at_ends), "is infinite")
    _refuse(instance, name, ends, at_ends < -1e-14 * values.max(), "is negative")
    # A zero or a pole between two stations shows as a dip or a peak.
    for sign, fault in ((1, "is zero"), (-1, "is infinite")):
        level = sign * np.log(values)
        padded = np.concatenate([[-np.inf], level, [-np.inf]])
        dips = np.flatnonzero((level < padded[:-2] - 1e-9) & (level <= padded[2:]))
        for dip in dips[np.argsort(level[dips])][:20]:
            centre, width = (x[dip + 1] + x[dip - 1]) / 2, (x[dip + 1] - x[dip - 1]) / 2
            _follow_dip(instance, name, centre, width, sign, fault)


def _follow_dip(
    instance: Instance, name: str, centre: float, width: float, sign: int, fault: str
) -> None:
    while width > 1e-14:
        x = centre + width * _WINDOW
        values = instance.law(name, x)
        _refuse(instance, name, x, values < -1e-14, "is negative")
        _refuse(instance, name, x, ~(values > 0), "is zero")
        level = sign * np.log(values)
        if level.max() - level.min() < 1e-3:
            return
        centre, width = x[np.argmin(level)], width / 32
    # Beside a step the law keeps its lowest value; beside a zero it rises both ways.
    rim = sign * np.log(instance.law(name, centre + np.array([-1e-8, 1e-8])))
    _refuse(instance, name, x, level < rim.min() - 1, fault)


def _refuse(instance: Instance, name: str, x: np.ndarray, wrong: np.ndarray, fault: str) -> None:
    if wrong.any():
        position = round(float(x[wrong][0]), 6) * instance.length
        need = "positive and finite inside" if name in ("stiffness", "torsion") else "valid along"
        raise SymbuckleError(
            f"the {LAW_TITLES[name]} {fault} at x = {position:.4g}; "
            f"change the law or its values, so that it is {need} the member"
        )


def _check_held(problem: Problem, springs: list, length: object, bedded: bool) -> None:
    lateral = {position for kind, position in springs if kind == "lateral"}
    turning = any(kind == "rotation" for kind, _ in springs)
    for position, end in zip((0 * length, length), problem.ends, strict=True):  # type: ignore[operator]
        lateral |= {position} if 0 in HELD[end] else set()
        turning |= 1 in HELD[end]
    if not (bedded or len(lateral) > 1 or (lateral and turning)):
        raise SymbuckleError(
            f"this {problem.supports} column is a mechanism, which moves without bending; "
            "hold an end more firmly, or add a spring or a foundation"
        )


def _check_vanishing_end(instance: Instance, side: int) -> None:
    problem, end = instance.problem, instance.problem.ends[side]
    where = f"at x = {side * instance.length:g}"
    order = vanishing_order(instance, "stiffness", side)
    if problem.kind == "beam":
        twisting = vanishing_order(instance, "torsion", side)
        if not order and not twisting:
            return
        weight = 2 * vanishing_order(instance, "moment", side) - order
        unheld = end != "free" and twisting >= 1
        diverges = weight - twisting <= -2 or (end == "free" and weight <= -1)
    elif not order:
        return
    else:
        unheld = end in ("clamped", "sliding") and order >= 1
        force = vanishing_order(instance, "axial", side)
        diverges = order >= force + 2 or (end == "pinned" and order >= 2)
    if diverges:
        raise SymbuckleError(
            f"the stiffness vanishes so fast {where} that the integrals diverge, and the member "
            "has no buckled shape; stop the taper short of that point"
        )
    if unheld:
        raise SymbuckleError(
            f"the stiffness vanishes {where}, where it cannot hold a {end} end and the integrals "
            "diverge; release that end, or keep the stiffness positive"
        )


def _unloaded(problem: Problem) -> SymbuckleError:
    if problem.kind == "beam":
        return SymbuckleError("the moment is zero everywhere; give a moment that bends the beam")
    return SymbuckleError(
        "the member is nowhere in compression, so it cannot buckle; "
        "give an axial force that is positive somewhere"
    )
