"""The reference eigenvalues of an equation, and what to say of those that are not positive."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.notices import Notice
from symbuckle.parsing.equations import Statement
from symbuckle.problems.kinds.own_equation.in_numbers import in_numbers
from symbuckle.reference.collocation import Spectrum, spectrum
from symbuckle.reference.solver import Reference


def reference(statement: Statement, modes: int, aim: float) -> Reference:
    """The lowest positive eigenvalues of a statement that has no parameters left."""
    problem, scale = in_numbers(statement)
    found, power = spectrum(problem, modes, aim), statement.power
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
        if not value.imag:
            return real
        return f"{real} ± {abs(value.imag):.7g}i" if real else f"±{abs(value.imag):.7g}i"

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
