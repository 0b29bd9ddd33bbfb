"""A function of the exported module, as `lambdify` returns it."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.problems.problem import Problem
from symbuckle.problems.sweep import sweep


@dataclass(frozen=True, eq=False)
class ExportedFunction:
    """The function `name` of the module `source`. It can be pickled, and takes Pint quantities."""

    source: str = field(repr=False)
    name: str
    problem: Problem
    parameters: Sequence[sp.Symbol] = field(repr=False)

    def __post_init__(self) -> None:
        # The module's description states the problem, the conditions and the valid range.
        object.__setattr__(self, "__doc__", self.source.split('"""')[1])

    def __call__(self, /, *arguments: Any, **named: Any) -> Any:
        if not any(map(_has_unit, (*arguments, *named.values()))):
            return self.__wrapped__(*arguments, **named)
        return self._with_units(inspect.signature(self).bind(*arguments, **named).args)

    @cached_property
    def __wrapped__(self) -> Callable[..., Any]:
        """The plain function. `inspect.signature` looks for it under this name."""
        # The source holds only our own templates, numbers, and names that are identifiers.
        namespace: dict[str, Any] = {"__name__": "symbuckle_generated"}
        exec(compile(self.source, "<symbuckle>", "exec"), namespace)
        return namespace[self.name]

    @property
    def __name__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.source, self.name, self.problem, self.parameters)

    def _with_units(self, arguments: Sequence[Any]) -> Any:
        """Checks the units as `derive` does, works in SI, and gives the result its unit."""
        if any(_has_unit(value) and not hasattr(value, "m_as") for value in arguments):
            raise SymbuckleError(
                "an argument holds quantities but is no Pint quantity itself; give one quantity "
                "for all its values, as in [2, 3] * ureg.m"
            )
        values = [v.m_as("") if _has_unit(v) and v.dimensionless else v for v in arguments]
        quantities = [value for value in values if _has_unit(value)]
        if not quantities:
            return self.__wrapped__(*values)
        if self.problem.undefined:
            raise SymbuckleError(
                f"the units of {self.problem.undefined[0]} are unknown; give plain numbers in "
                "consistent units"
            )
        # One of each unit gives its factor. A plain number may be an exponent, so its size counts.
        ones = [f"1 {v.units:~C}" if _has_unit(v) else _typical(v) for v in values]
        checked = sweep(
            self.problem, self.parameters, dict(zip(self.parameters, ones, strict=True)), None
        )
        factors = checked.cases[0].values
        found = self.__wrapped__(
            *(
                np.asarray(value.magnitude) * float(factors[symbol]) if _has_unit(value) else value
                for symbol, value in zip(self.parameters, values, strict=True)
            )
        )
        unit = checked.load_unit.text if checked.load_unit else ""

        if unit == "rad/s":
            warnings.warn(
                'this frequency is in rad/s, and Pint\'s .to("Hz") is 2π too high, as Pint takes a '
                'radian for 1; for hertz, write .to("cycle/s")',
                stacklevel=3,
            )

        def quantity(number: Any) -> Any:
            return type(quantities[0])(number / checked.load_factor, unit)

        return tuple(map(quantity, found)) if isinstance(found, tuple) else quantity(found)


def _has_unit(value: object) -> bool:
    if isinstance(value, list | tuple):
        return any(map(_has_unit, value))
    return hasattr(value, "units") or hasattr(value, "unit")


def _typical(values: Any) -> float:
    numbers = np.asarray(values, dtype=float).ravel()
    return float(next(iter(numbers[np.isfinite(numbers)]), 1))
