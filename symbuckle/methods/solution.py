"""What a method makes of a problem, before any comparison."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.laws.pieces import Sample
from symbuckle.methods.method import Method
from symbuckle.notices import Notice
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.problem import Problem
from symbuckle.report.document import Block, Section, Text, listed, say


@dataclass(frozen=True)
class Estimate:
    """A method's numbers at one set of values, in newtons and metres where there are units."""

    loads: tuple[float, ...] = ()
    upper: float | None = None
    complex_root: complex | None = None
    details: Mapping[str, float] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

    def beside(self, other: "Estimate") -> "Estimate":
        """Owns up to the rounding error that a second evaluation shows, and widens bounds by it."""
        pairs = zip(self.loads, other.loads, strict=False)
        noise = max((abs(first / second - 1) for first, second in pairs), default=0)
        if noise < 1e-10:
            return self
        notice = Notice("rounding", f"rounding leaves the result good to about {noise:.0e} only")
        widened = replace(self, notices=self.notices + (notice,) * (noise > 1e-9))
        if self.upper is None:
            return widened
        margin = 1 + 30 * noise
        return replace(widened, loads=(self.loads[0] / margin,), upper=self.upper * margin)


@dataclass(frozen=True)
class Export:
    """A solution's part of an exported module.

    `body` defines `_loads`, which takes a flat array for each parameter, and returns a list with
    the array of results, or with those of the lower and the upper bound. `needs` says where the
    results are valid.
    """

    body: str
    needs: Sequence[Text]
    bounded: bool = False


def needs_of(regimes: Sequence[Sequence[sp.Basic]]) -> list[Text]:
    """An export's `needs`, from the conditions of each order in which its steps may lie."""
    needs = [say("It holds where the stiffness is positive inside the member.")]
    for number, conditions in enumerate(regimes):
        if conditions:
            needs.append(say("{}: {}.", "Or else" if number else "Also", listed(list(conditions))))
    return needs


class Solution(ABC):
    """Gives its own numbers, report, JSON and code, so that no output has to know its method."""

    problem: Problem
    method: Method
    exact: Any = None  # The `ExactResult`, if that is what this solution is.

    # Numbers.

    @abstractmethod
    def estimate(self, values: Sample, at: AtValues, modes: int) -> Estimate: ...

    def precise(
        self, values: Sample, at: AtValues, modes: int, digits: int
    ) -> tuple[sp.Float, ...]:
        """The estimate's loads, or its two bounds, right to this many digits."""
        if digits > 9:
            raise SymbuckleError(
                f"{self.method.name} gives 9 digits at most; ask for fewer, or use another method"
            )
        return tuple(map(sp.Float, self.estimate(values, at, modes).loads))

    @property
    def order(self) -> int | None:
        return None

    def at_order(self, order: int) -> "Solution":
        """The same method at another order, for its numbers alone."""
        return self

    def at_a_glance(self) -> "Solution":
        """For a few rows and one screen, which need not wait for a formula that fills pages."""
        return self

    def holds_at(self, values: Sample) -> bool:
        """Whether the formula that is shown is the one for these values."""
        return True

    def notices(self) -> Sequence[Notice]:
        """Warnings that hold whatever the values."""
        return ()

    @property
    def remedy(self) -> str:
        """What to do about a poor result."""
        return "use the method gvim or bounds"

    def shortfall(self, estimate: Estimate, values: Sample, at: AtValues, unit: float) -> str:
        """Why an estimate has fewer values than were asked for, or ""."""
        return ""

    # Formulas.

    def load(self) -> sp.Expr | None:
        return None

    def bounds(self) -> tuple[sp.Expr, sp.Expr] | None:
        return None

    def polynomial(self) -> sp.Poly | None:
        return None

    # The report, in the order in which its parts appear.

    def headline(self) -> Iterator[Block]:
        """The answer, if it is short enough to stand before the table of numbers."""
        return iter(())

    def detail_cells(self, details: Mapping[str, float]) -> Mapping[Text, str]:
        """Further cells of the table, from an estimate's `details`."""
        return {}

    def steps(self) -> Iterator[Section]:
        return iter(())

    @abstractmethod
    def working(self) -> Iterator[Section]:
        """The formula, with its parts and its conditions."""

    def special_cases(self, samples: Sequence[Sample]) -> Iterator[Block]:
        """The formulas for those of the user's values at which the general one is 0/0."""
        return iter(())

    def justification(self) -> Iterator[Section]:
        """A proof, which documents hold and the terminal shows only among the steps."""
        return iter(())

    def substitution(self, values: Sample) -> list[tuple[sp.Symbol, float]]:
        """The formula's named parts at these values, for a reader with a pencil."""
        return []

    # Other outputs.

    def fragment(self) -> Iterator[Block]:
        """The formula alone, with every part and condition that it needs."""
        yield from self.headline()
        for section in self.working():
            yield from section.blocks

    def data(self) -> dict[str, Any]:
        """Its keys of the JSON."""
        return {}

    @abstractmethod
    def export(self, shared: Mapping[str, Any]) -> Export:
        """`shared` holds the module's `arguments`, `functions` and `signature` for templates."""
