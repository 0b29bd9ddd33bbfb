"""How much work an iteration takes where it has no closed form, told before any is done."""

import math
from dataclasses import dataclass
from itertools import accumulate

from symbuckle.system.linear_system import EigenSystem

# Either takes about half a minute to write out.
_MOST_INTEGRALS = 14_400
_MOST_PRODUCTS = 60_000


@dataclass(frozen=True)
class Workload:
    """Roughly the integrals of the iterates, and the products of numbers in the determinant."""

    integrals: int
    products: int

    @property
    def is_excessive(self) -> bool:
        return self.integrals / _MOST_INTEGRALS + self.products / _MOST_PRODUCTS > 1.15


def workload(system: EigenSystem, order: int, degree: float = math.inf) -> Workload:
    """For iterate `order`, where the determinant is wanted through the power `degree`."""
    new_starts = [len(system.last), *(len(joint.unknowns) for joint in system.joints)]
    starts_by_piece = list(accumulate(new_starts))
    powers_in_a_term = max(1, order // 2) if len(system.powers) > 1 else 1
    integrals = sum(starts_by_piece) * len(system.labels) * order * powers_in_a_term

    # As in `Iteration.minor`: each condition meets only the starts before it.
    conditions = [*new_starts[1:], len(system.last)]
    widths = [w for w, count in zip(starts_by_piece, conditions, strict=True) for _ in range(count)]
    products = 0
    for row in range(1, len(widths)):
        pairs = math.comb(widths[row - 1], row) * (widths[row] - row)
        products += pairs * int(min(row * order, degree / 2) + 1) * int(min(order, degree) + 1)
    return Workload(integrals, products)
