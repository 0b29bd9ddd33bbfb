"""The homotopy perturbation method:

(1 - p) L v + p (L v + R v) = 0,   v = v0 + p v1 + p**2 v2 + ...,   and then p = 1.
"""

from dataclasses import dataclass

import sympy as sp

from symbuckle.methods.polynomial.classical import ClassicalMethod
from symbuckle.symbols import Label

# The papers call the rest N, which here is the axial force.
L, R = r"\mathcal{L}", r"\mathcal{R}"


@dataclass(frozen=True)
class HPM(ClassicalMethod):
    """The polynomial of the sum v0 + ... + v(order).

    With `terms`, each variable coefficient is cut to the powers x**0 to x**(terms - 1).
    """

    name = "hpm"
    label = "HPM"
    title = "homotopy perturbation"
    source = "Pinarbasi, 2012"

    def gain(self, degree: int) -> sp.Expr:
        first = powers_of_p(1)[1]
        return -first.coeff(_applied(R, 0)) / first.coeff(_applied(L, 1))


def powers_of_p(order: int) -> list[sp.Expr]:
    """The homotopy's coefficients of p**0 to p**order. L and R are linear."""
    p = sp.Dummy("p")
    linear, rest = (sum(p**j * _applied(name, j) for j in range(order + 1)) for name in (L, R))
    homotopy = sp.expand_mul((1 - p) * linear + p * (linear + rest))
    return [homotopy.coeff(p, power) for power in range(order + 1)]


def _applied(operator: str, index: int) -> Label:
    return Label(f"{operator} v_{{{index}}}")
