"""Long products of polynomials in the eigenvalue, by Kronecker's substitution.

The eigenvalue and each generator become powers of one variable, spaced so that no two terms of
the product meet. FLINT multiplies such polynomials in a time that goes with their length, where
the product term by term takes its square.
"""

import math
from collections.abc import Mapping

from flint import fmpq_poly

from symbuckle.algebra.scalars import Scalar

# Below this many products of terms, packing costs more than it saves.
_LEAST_WORK = 200_000
# A term of the packed product costs about as much as this many products of terms.
_PACKED_COST = 20


def packed_product(
    first: Mapping[int, Scalar], second: Mapping[int, Scalar]
) -> dict[int, Scalar] | None:
    """The product of two {power: coefficient}, or None where packing would not be quicker."""
    factors = (first, second)
    work = math.prod(sum(len(c.top) for c in factor.values()) for factor in factors)
    if work < _LEAST_WORK or any(c.bottom for factor in factors for c in factor.values()):
        return None
    degrees = [zip(*(c.top.degrees() for c in factor.values()), strict=True) for factor in factors]
    widths = [int(max(one) + max(other)) + 1 for one, other in zip(*degrees, strict=True)]
    strides = [math.prod(widths[:index]) for index in range(len(widths))]
    block, count = math.prod(widths), max(first) + max(second) + 1
    if _PACKED_COST * block * count > work:
        return None
    ring = next(iter(first.values())).ring
    ring.spend(_PACKED_COST * block * count)

    def packed(factor: Mapping[int, Scalar]) -> fmpq_poly:
        total = fmpq_poly()
        for power, scalar in factor.items():
            numbers = [0] * block
            for monomial, number in scalar.top.terms():
                offset = sum(int(n) * stride for n, stride in zip(monomial, strides, strict=True))
                numbers[offset] = number
            total += fmpq_poly(numbers).left_shift(power * block)
        return total

    whole = packed(first) * packed(second)
    monomials = [
        tuple(offset // stride % width for stride, width in zip(strides, widths, strict=True))
        for offset in range(block)
    ]
    product = {}
    for power in range(count):
        pairs = ((monomial, whole[power * block + i]) for i, monomial in enumerate(monomials))
        if terms := {monomial: number for monomial, number in pairs if number}:
            product[power] = Scalar(ring, ring.polynomial(terms), {})
    return product
