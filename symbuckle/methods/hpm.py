"""The homotopy perturbation method:

(1 - p) L v + p (L v + R v) = 0,   v = v0 + p v1 + p**2 v2 + ...,   and then p = 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symbuckle.methods.polynomial.classical import ClassicalMethod, L, R
from symbuckle.methods.polynomial.iteration import Iteration
from symbuckle.report.document import Label, Section, equation, say, section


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

    def explain(self, iteration: Iteration) -> Iterator[Section]:
        yield from self.explain_equation(iteration.system)
        yield section(
            "The homotopy",
            say("As the parameter $p$ goes from 0 to 1, the homotopy for a function $v(x, p)$"),
            equation(f"(1 - p) {L} v + p ({L} v + {R} v)", 0),
            say(
                r"turns $\mathcal{L} v = 0$ into the full equation. "
                r"With $v = v_0 + p v_1 + \dots$, "
                "the successive powers of $p$ give"
            ),
            *(equation(part, 0) for part in powers_of_p(min(self.order, 3))),
            say(
                ("and so on. " if self.order > 3 else "")
                + "The polynomial $v_0$ meets the conditions at $x = 0$, and the later "
                r"terms start from zero. At $p = 1$, iterate $n$ is $v_0 + \dots + v_n$."
            ),
        )
        yield from self.explain_terms(iteration, "v", summed=False)


def powers_of_p(order: int) -> list[sp.Expr]:
    """The homotopy's coefficients of p**0 to p**order. L and R are linear."""
    p = sp.Dummy("p")
    linear, rest = (sum(p**j * _applied(name, j) for j in range(order + 1)) for name in (L, R))
    homotopy = sp.expand_mul((1 - p) * linear + p * (linear + rest))
    return [homotopy.coeff(p, power) for power in range(order + 1)]


def _applied(operator: str, index: int) -> Label:
    return Label(f"{operator} v_{{{index}}}")
