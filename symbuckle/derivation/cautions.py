"""Says plainly what is doubtful in a result."""

from collections.abc import Iterator, Sequence
from itertools import islice

import sympy as sp

from symbuckle import limits
from symbuckle.derivation.rows import Point
from symbuckle.engine.polynomial_solution import PolynomialSolution
from symbuckle.engine.solution import Estimate, Solution
from symbuckle.model.pieces import holds
from symbuckle.model.problem import LAW_TITLES, Problem
from symbuckle.reference.solver import ACCURACY
from symbuckle.symbols import X

POOR = 0.01
_MOST_ROWS = 8


def about_problem(problem: Problem) -> Iterator[str]:
    yield from problem.notes
    for name, law in problem.laws.items():
        repeated = name == "torsion" and law == problem.stiffness
        if law.has(sp.Add, sp.Function) and law.free_symbols and not (law.has(X) or repeated):
            names = ", ".join(sorted(map(str, law.free_symbols)))
            yield f"the {LAW_TITLES[name]} has no position x, so it is uniform, in terms of {names}"


def about_rows(
    solution: Solution, points: Sequence[Point], estimates: Sequence[Estimate], unit: float
) -> Iterator[str]:
    if isinstance(solution, PolynomialSolution):
        outside = [p for p in points if not holds(solution.member.conditions, p.case.values)]
        if outside:
            yield (
                f"{outside[0].prefix}the formula's conditions fail, as they do in {len(outside)} "
                "row(s) in all; those loads were derived apart, and need another formula"
            )
    doubtful = [pair for pair in zip(points, estimates, strict=True) if _is_doubtful(*pair)]
    for point, estimate in islice(doubtful, _MOST_ROWS):
        yield from (point.prefix + text for text in _about_row(solution, point, estimate, unit))
    if len(doubtful) > _MOST_ROWS:
        yield f"{len(doubtful) - _MOST_ROWS} more rows are doubtful; compare their references"


def worst_error(point: Point, estimate: Estimate, modes: int) -> float:
    """The greatest relative error of the lowest `modes` loads; infinite if one is missing."""
    if min(len(estimate.loads), len(point.references)) < modes:
        return float("inf")
    return max(abs(estimate.loads[i] / point.references[i] - 1) for i in range(modes))


def _is_doubtful(point: Point, estimate: Estimate) -> bool:
    poor = worst_error(point, estimate, point.modes) > POOR
    return poor or bool(estimate.warnings) or point.reference.change > ACCURACY


def _about_row(solution: Solution, point: Point, estimate: Estimate, unit: float) -> Iterator[str]:
    yield from estimate.warnings
    if not point.references:
        yield "the reference solver did not converge, so the load is unchecked"
    elif point.reference.change > ACCURACY:
        yield f"the reference is only good to about {point.reference.change:.0e}"
    ordered = isinstance(solution, PolynomialSolution)
    remedy = "raise the order, or give a tolerance" if ordered else "use the method gvim or bounds"
    for mode, (load, true) in enumerate(zip(estimate.loads, point.references, strict=False), 1):
        if abs(error := load / true - 1) > POOR:
            which = "the load" if mode == 1 else f"the load of mode {mode}"
            side = "above" if error > 0 else "below"
            yield f"{which} is {abs(100 * error):.3g}% {side} the reference; {remedy}"
    if not isinstance(solution, PolynomialSolution):
        return
    method = solution.method
    if not estimate.loads and (estimate.complex_root or not estimate.warnings):
        yield _no_root(solution, point, estimate, unit)
    elif 0 < len(estimate.loads) < point.modes:
        if method.one_load_only:
            yield f"{method.name} gives one load only; use the method gvim for higher modes"
        else:
            yield f"order {method.order} has only {len(estimate.loads)} positive root(s); {remedy}"


def _no_root(solution: PolynomialSolution, point: Point, estimate: Estimate, unit: float) -> str:
    order = solution.method.order
    text = f"order {order} has no real positive root"
    if estimate.complex_root:
        root = estimate.complex_root / unit**solution.member.power
        text += f", only complex pairs such as {root.real:.6g} ± {root.imag:.6g}i"
    for other in (*range(order + 1, min(order + 9, limits.ORDER)), *range(order - 1, 0, -1)):
        if solution.quick(other).estimate(point.case.values, point.instance, 1).loads:
            return f"{text}; order {other} has one"
    return f"{text}; use another method"
