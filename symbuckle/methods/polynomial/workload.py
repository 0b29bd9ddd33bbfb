"""How much work an iteration takes where it has no closed form, told before any is done."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate

from symbuckle.system.linear_system import LinearSystem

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


def workload(system: LinearSystem, order: int, degree: float = math.inf) -> Workload:
    """For iterate `order`, where the determinant is wanted through the power `degree`."""
    layout = system.layout
    firsts = [start.piece for start in layout.starts]
    starts_by_piece = [bisect_right(firsts, piece) for piece in range(len(system.pieces))]
    powers_in_a_term = max(1, order // 2) if len(system.powers) > 1 else 1
    integrals = sum(starts_by_piece) * len(system.labels) * order * powers_in_a_term

    # As in `Iteration.minor`: each condition meets only the starts before it.
    reached = (starts_by_piece[max(*row.weights, 1) - 1] for row in layout.rows)
    widths = list(accumulate(reached, max))
    products = 0
    for row in range(1, len(widths)):
        pairs = math.comb(widths[row - 1], row) * (widths[row] - row)
        products += pairs * int(min(row * order, degree / 2) + 1) * int(min(order, degree) + 1)
    return Workload(integrals, products)
