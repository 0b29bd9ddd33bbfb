"""The perturbation method: a series in the parameters of the shape, and a form that sums it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import sympy as sp

from symbuckle import limits
from symbuckle.errors import SymbuckleError, quoted
from symbuckle.frozen import Frozen
from symbuckle.laws.pieces import Sample
from symbuckle.methods.method import Method, Option
from symbuckle.methods.solution import Solution
from symbuckle.parsing.names import key_name
from symbuckle.parsing.values import read_assignments, read_values
from symbuckle.problems.problem import Problem

_HIGHEST_ORDER = 20


@dataclass(frozen=True)
class Perturbation(Method):
    """The series through degree `order` in the parameters of the shape. It is taken about the
    uniform member, or `about` values such as {"a": 0.5}. Inexact coefficients get `digits`."""

    name = "perturbation"
    label = "Perturbation"
    title = "perturbation"
    source = ""
    remedy = "raise the order, or expand about nearer values with --about"

    order: int = 4
    about: Mapping[str, object] | None = Option(
        "a value to expand about (default: those of the uniform member)",
        "NAME=VALUE",
        repeated=True,
    ).field()
    digits: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "order", limits.whole_number("order", self.order, _HIGHEST_ORDER))
        if self.digits is not None:
            limits.whole_number("digits", self.digits, 200)
        if self.about is not None:
            object.__setattr__(self, "about", Frozen(_read(self.about)))

    def solve(self, problem: Problem, sample_values: Sample) -> Solution:
        return self.solve_for(problem, [sample_values] if sample_values else [], 1)

    def solve_for(self, problem: Problem, samples: Sequence[Sample], modes: int) -> Solution:
        # Every command lists the methods, and few need the series.
        from symbuckle.methods.perturbation.solution import PerturbationSolution

        about = [(name, sp.S(value)) for name, value in (self.about or {}).items()]
        return PerturbationSolution(problem, samples, modes, self.order, about, self.digits)

    def with_digits(self, digits: int) -> Self:
        return replace(self, digits=digits)

    def with_tolerance(self, tolerance: float) -> Self:
        raise SymbuckleError(
            "a series states its own error; leave out the tolerance, and set --order"
        )


def _read(given: object) -> Iterable[tuple[str, sp.Expr]]:
    texts = [given] if isinstance(given, str) else given
    if isinstance(texts, list | tuple) and all(isinstance(text, str) for text in texts):
        if bad := [text for text in texts if "=" not in text]:
            raise SymbuckleError(f"{quoted(bad[0])} is no value to expand about; write it as a=0.5")
        given = read_assignments(texts)
    if not isinstance(given, Mapping):
        raise SymbuckleError("`about` maps names to values; write it as in about={'a': 0.5}")
    for key, value in given.items():
        first, *others = read_values(name := key_name(key), value).in_base_units
        if others:
            raise SymbuckleError(
                f"a series is about one value of {name}; give one, as in {name}=0.5"
            )
        yield name, first
