"""Classical variational iteration:

w(k+1) = w(k) + integral(lambda(xi, x) (L w(k) + R w(k)) d xi).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import factorial

import sympy as sp

from symbuckle.methods.polynomial.classical import ClassicalMethod, L, R
from symbuckle.methods.polynomial.iteration import Iteration
from symbuckle.report.document import XI, Label, Section, equation, say, section
from symbuckle.symbols import X


@dataclass(frozen=True)
class VIM(ClassicalMethod):
    """The polynomial of iterate `order`, from a polynomial start.

    With `terms`, each variable coefficient is cut to the powers x**0 to x**(terms - 1).
    """

    name = "vim"
    label = "Classical VIM"
    title = "classical variational iteration"
    source = "Coşkun and Atay, 2009"

    def gain(self, degree: int) -> sp.Expr:
        # By Cauchy's formula, the kernel (x - xi)**(n-1)/(n-1)! is n integrations in a row.
        return (-1) ** (degree - 1) * stationary_derivatives(degree)[-1]

    def explain(self, iteration: Iteration) -> Iterator[Section]:
        system = iteration.system
        w, degree = system.labels[0], len(system.labels)
        yield from self.explain_equation(system)
        yield section(
            "The multiplier",
            say(
                r"With the multiplier $\lambda(\xi)$, and a tilde on what is not varied, the "
                "correction functional is"
            ),
            equation(
                f"{w}_{{n+1}}", rf"{w}_n + \int_0^x \lambda ({L} {w}_n + {R} \tilde{{{w}}}_n)\,d\xi"
            ),
            say(
                r"Its variation, integrated by parts, vanishes if {} and if $\xi = x$ gives",
                Label(r"\lambda" + "'" * degree + " = 0"),
            ),
            *(
                equation(r"\lambda" + "'" * i, v)
                for i, v in enumerate(stationary_derivatives(degree))
            ),
            say("These conditions give"),
            equation(r"\lambda", multiplier(degree)),
            say("So each iterate follows from the one before by"),
            equation(
                f"{w}_{{n+1}}",
                Label(f"{w}_n")
                + sp.Integral(
                    multiplier(degree) * Label(f"({L} {w}_n + {R} {w}_n)"), (XI, sp.S.Zero, X)
                ),
            ),
        )
        yield from self.explain_terms(iteration, w, summed=True)


def stationary_derivatives(degree: int) -> list[sp.Expr]:
    """The multiplier's derivatives in xi at xi = x, that make the functional stationary.

    Integrating lambda * d^n(delta w) by parts i times leaves (-1)**i lambda^(i) delta w^(n-1-i).
    Each such term must cancel what the functional holds besides: delta w itself, once.
    """
    besides = {0: sp.S.One}
    return [-besides.get(degree - 1 - i, sp.S.Zero) / (-1) ** i for i in range(degree)]


def multiplier(degree: int) -> sp.Expr:
    """The integral that is left vanishes if lambda^(n) = 0, so lambda is its Taylor polynomial."""
    derivatives = enumerate(stationary_derivatives(degree))
    return sp.Add(*(value * (XI - X) ** i / factorial(i) for i, value in derivatives))
