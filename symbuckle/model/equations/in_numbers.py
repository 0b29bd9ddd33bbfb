"""An equation at given values, as the plain functions that collocation takes, and its checks.

The equation and its conditions are multiplied out here, so they owe nothing to the reduction
on which the methods work. Only a step needs to be told which quantities are continuous.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError, quoted
from symbuckle.expanding import expanded
from symbuckle.model.equations.quasi_derivatives import ladder
from symbuckle.model.equations.singular_ends import is_singular
from symbuckle.model.equations.unit_interval import UnitEquation, on_piece, unit_equation
from symbuckle.model.pieces import Piece, lay_out
from symbuckle.model.switches import SWITCHING, polynomial_degree
from symbuckle.notices import Notice
from symbuckle.numerics.compiled import Compiled, compiled
from symbuckle.parsing.equations import Statement
from symbuckle.parsing.linear_forms import Form, multiplied_out, powers_of, written
from symbuckle.reference.boundary_problem import BoundaryProblem, Coefficient, Operator, Segment
from symbuckle.reference.collocation import Spectrum, spectrum
from symbuckle.reference.solver import Reference
from symbuckle.symbols import EIGENVALUE, X

_STATIONS = np.linspace(0, 1, 513)[1:-1]


def reference(statement: Statement, modes: int) -> Reference:
    """The lowest positive eigenvalues of a statement that has no parameters left."""
    problem, scale = _in_numbers(statement)
    found, power = spectrum(problem, modes), statement.power
    others = [_root(value * scale, power) for value in found.others]
    name = statement.eigenvalue
    if not (found.positive or others) and any(problem.singular):
        raise SymbuckleError(
            "no eigenvalue settles as the conditions near the singular end; the equation may "
            "have none under them, so check them, or stop the interval short of that end"
        )
    if not found.positive:
        raise SymbuckleError(_none_found(found, others, name))
    values = tuple((value * scale) ** (1 / power) for value in found.positive)
    notices = tuple(_remarks(found, others, name, modes))
    # The figures join the shapes' points by a polynomial through each five.
    return Reference(values, found.change, found.x, found.shapes, 5, notices)


def _root(value: complex, power: int) -> complex:
    if power % 2 and not value.imag:
        return complex(-(abs(value) ** (1 / power)))
    return complex(value ** (1 / power))


def _listed(values: Sequence[complex]) -> str:
    def text(value: complex) -> str:
        real = f"{value.real:.7g}" if abs(value.real) > 1e-9 * abs(value) else ""
        return (
            f"{real} ± {abs(value.imag):.7g}i".replace(" ± ", " ± " if real else "±")
            if value.imag
            else real
        )

    return ", ".join(map(text, values[:3])) + (" and more" if len(values) > 3 else "")


def _none_found(found: Spectrum, others: Sequence[complex], name: sp.Symbol) -> str:
    if any(not value.imag for value in others):
        return (
            f"there is no real positive eigenvalue; those nearest to zero are {name} = "
            f"{_listed(others)}; if you seek a negative one, write -{name} for {name}"
        )
    if others:
        return (
            f"there is no real eigenvalue{' but zero' if found.zeros else ''}, only complex ones: "
            f"{name} = {_listed(others)}; check the signs and the conditions"
        )
    return (
        f"there is no real eigenvalue{' but zero' if found.zeros else ''}, and no complex one, as "
        "far as the finest collocation reaches; check the conditions. A member under a follower "
        "load, such as Beck's column, has none: it flutters, which only its inertia can show"
    )


def _remarks(
    found: Spectrum, others: Sequence[complex], name: sp.Symbol, modes: int
) -> Iterator[Notice]:
    if found.zeros:
        yield Notice("zero-eigenvalue", f"{name} = 0 is an eigenvalue too, and is not listed")
    for sort, wanted in (("complex", True), ("negative", False)):
        if values := [value for value in others if bool(value.imag) == wanted]:
            text = f"there are {sort} eigenvalues too: {name} = {_listed(values)}"
            yield Notice(f"{sort}-eigenvalues", text)
    if len(found.positive) < modes:
        text = f"collocation finds only {len(found.positive)} real positive eigenvalue(s)"
        yield Notice("few-eigenvalues", text)


@lru_cache(maxsize=64)
def _in_numbers(statement: Statement) -> tuple[BoundaryProblem, float]:
    """The problem on the unit interval, and the scale of its eigenvalue."""
    width = statement.ends[1] - statement.ends[0]
    if not (width.is_extended_real and 1e-70 < abs(width) < 1e70):
        raise SymbuckleError("the interval has no length, or one out of range; correct its ends")
    if sp.Tuple(*statement.laws).has(sp.zoo, sp.nan):
        raise SymbuckleError("a coefficient is infinite; correct it or its values")
    if statement.order != len(statement.conditions):
        raise SymbuckleError("the leading coefficient is zero; change it or its values")
    equation = unit_equation(statement)
    return boundary_problem(equation), float(equation.scale)


def boundary_problem(equation: UnitEquation) -> BoundaryProblem:
    pieces = lay_out(equation.steps, [], {}).pieces
    carried = ladder(equation.form).states[:-1] if len(pieces) > 1 else ()
    coefficients = [_coefficients(equation.form, piece) for piece in pieces]
    segments = [
        Segment(
            float(piece.start),
            float(piece.end),
            _operator(laws),
            [_operator(_coefficients(state, piece)) for state in carried],
        )
        for piece, laws in zip(pieces, coefficients, strict=True)
    ]
    first, last = (
        [_operator(_coefficients(c.form, pieces[-side])) for c in equation.at_end(side)]
        for side in (0, 1)
    )
    if any((0, equation.order) not in segment.equation for segment in segments):
        raise SymbuckleError(
            "the highest derivative has no coefficient that is free of the eigenvalue; give it "
            "one along the whole interval, or take the eigenvalue's reciprocal as the eigenvalue"
        )
    singular = is_singular(coefficients[0], 0), is_singular(coefficients[-1], 1)
    return BoundaryProblem(equation.order, segments, (first, last), singular)


def _coefficients(form: Form, piece: Piece) -> dict[int, sp.Expr]:
    chains = [tuple(on_piece(law, piece) for law in chain) for chain in form]
    if any(node.has(X) for c in chains for law in c[1:] for node in law.atoms(*SWITCHING)):
        raise SymbuckleError(
            "a law inside a derivative switches at a place that is not solved for x; "
            "write its steps as in (1 until 1/2, 2)"
        )
    return multiplied_out(chains)


def _operator(coefficients: dict[int, sp.Expr]) -> Operator:
    return {
        (power, order): _function(part)
        for order, law in coefficients.items()
        for power, part in powers_of(law, EIGENVALUE).items()
    }


def _function(law: sp.Expr) -> Coefficient:
    if law.has(sp.zoo, sp.nan, sp.I):
        raise SymbuckleError("a coefficient is infinite or not real; correct it or its values")
    forward = compiled(law)
    if not law.has(X):
        return lambda x, _: np.full_like(x, forward({}))

    @cache
    def backward() -> Compiled:
        """In the distance from the far end, a zero there cancels exactly."""
        return compiled(
            law.xreplace({X: 1 - X}).replace(
                lambda node: node.is_Add and polynomial_degree(node) in range(1, 9), expanded
            )
        )

    def values(x: np.ndarray, rest: np.ndarray) -> np.ndarray:
        near = (rest > 0) & (rest < 1e-5)
        found = np.array(forward({X: x}))
        if near.any():
            found[near] = backward()({X: rest[near]})
        return found

    return values


def check_conditions(sample: Statement, statement: Statement) -> None:
    """Refuses dependent conditions. `sample` is the statement at some values, valid or not."""
    try:
        problem, _ = _in_numbers(sample)
    except SymbuckleError:
        return
    with np.errstate(all="ignore"):
        for side in (0, 1):
            _check_independent(problem, statement, side)


def check(statement: Statement) -> None:
    """Refuses a statement without parameters that has no eigenvalues to speak of."""
    problem, _ = _in_numbers(statement)
    with np.errstate(all="ignore"):
        for segment in problem.segments:
            _check_coefficients(segment, problem.order, statement)
        for side in (0, 1):
            _check_independent(problem, statement, side)
            _check_singular_end(problem, statement, side)


def _where(statement: Statement, fraction: float) -> str:
    start, end = map(float, statement.ends)
    return f"{statement.position} = {round(start + (end - start) * fraction, 9):.4g}"


def _check_coefficients(segment: Segment, order: int, statement: Statement) -> None:
    x = segment.start + (segment.end - segment.start) * _STATIONS
    for law in segment.equation.values():
        if (wrong := ~np.isfinite(law(x, 1 - x))).any():
            raise SymbuckleError(
                f"a coefficient is infinite or not real at {_where(statement, x[wrong][0])}; "
                "correct it, or the interval"
            )
    leading = segment.equation[0, order]
    values = leading(x, 1 - x)
    zero = np.sign(values) != np.sign(values[0]) if values[0] else values == 0
    lowest = int(np.argmin(np.abs(values)))
    if not zero.any() and 0 < lowest < len(x) - 1:
        # A double zero between two stations shows as a dip that deepens without end.
        centre, width = x[lowest], x[1] - x[0]
        for _ in range(8):
            window = centre + width * np.linspace(-1, 1, 65)
            centre, width = window[np.argmin(np.abs(leading(window, 1 - window)))], width / 32
        close = np.array([centre, centre + 1e-7])
        there, beside = np.abs(leading(close, 1 - close))
        zero[lowest] = there <= 1e-2 * beside
    if zero.any():
        raise SymbuckleError(
            f"the leading coefficient vanishes near {_where(statement, x[zero][0])}, inside the "
            "interval; change it or its values, so that it vanishes at an end at most"
        )


def _check_independent(problem: BoundaryProblem, statement: Statement, side: int) -> None:
    distance = np.array([0.01 if problem.singular[side] else 0.0])
    place = (1 - distance, distance) if side else (distance, 1 - distance)
    rows = np.zeros((len(problem.conditions[side]), problem.order))
    stated = [condition for condition in statement.conditions if condition.side == side]
    for index, condition in enumerate(problem.conditions[side]):
        for (power, order), law in condition.items():
            rows[index, order] += 0.7316**power * law(*place)[0]
        where = f"{statement.position} = {statement.ends[side]}"
        if not np.isfinite(rows[index]).all():
            if sp.Tuple(*statement.laws).free_symbols - {X, statement.eigenvalue}:
                return
            raise SymbuckleError(f"a condition at {where} has an infinite coefficient; correct it")
        if _rank(rows[: index + 1]) <= index:
            shown = quoted(f"{written(stated[index].form, statement.unknown)} = 0")
            raise SymbuckleError(
                f"the conditions at {where} are dependent: {shown} "
                f"{'follows from the others' if index else 'says nothing'}; replace it"
            )


def _rank(rows: np.ndarray) -> int:
    for axis in (0, 1):  # A stiff spring is no reason to call two conditions alike.
        rows = rows / np.maximum(np.abs(rows).max(axis=axis, keepdims=True), 1e-300)
    return int(np.linalg.matrix_rank(rows, tol=1e-12))


def _check_singular_end(problem: BoundaryProblem, statement: Statement, side: int) -> None:
    stated = [condition for condition in statement.conditions if condition.side == side]
    bounded, where = any(c.bounded for c in stated), _where(statement, side)
    every = (
        f"every solution is bounded at {where}, so that is no condition; give its value or slope"
    )
    if not problem.singular[side]:
        if bounded:
            raise SymbuckleError(every)
        return
    if problem.order != 2 or len(stated) != 1:
        return
    powers = _starting_powers(problem.segments[-side].equation, side)
    if powers is None:
        return
    low, high = powers
    if low.imag or high.real < 0:
        raise SymbuckleError(
            f"the solutions {'oscillate without end' if low.imag else 'are all unbounded'} near "
            f"{where}, so no condition can hold there; stop the interval short of that point"
        )
    if bounded and low.real >= 0 and high.real > 0:
        raise SymbuckleError(every)
    orders: Sequence[int] = [order for _, order in problem.conditions[side][0]]
    one_is_bounded = low.real < 0 or high.real == 0
    unmet = high.real == 0 if max(orders) == 0 else 0 < high.real <= 1 and not bounded
    if one_is_bounded and unmet:
        raise SymbuckleError(
            f"the equation is singular at {where}, and no solution meets the condition there; "
            f"write {statement.unknown}({statement.ends[side]}) finite instead"
        )


def _starting_powers(equation: Operator, side: int) -> tuple[complex, complex] | None:
    """The powers of the distance with which the two solutions start, if they do."""
    distance = np.array([1e-40, 1e-30])
    place = (1 - distance, distance) if side else (distance, 1 - distance)
    leading = equation[0, 2](*place)
    first, second = (
        equation[0, 2 - k](*place) / leading * (-distance if side else distance) ** k
        if (0, 2 - k) in equation
        else 0 * distance
        for k in (1, 2)
    )
    if not np.allclose([first[0], second[0]], [first[1], second[1]], atol=1e-7):
        return None
    middle = round((1 - first[0]) / 2, 7)
    root = complex(round(((1 - first[0]) / 2) ** 2 - second[0], 7)) ** 0.5
    return tuple(complex(np.round(middle + sign * root, 3)) for sign in (-1, 1))  # type: ignore[return-value]
