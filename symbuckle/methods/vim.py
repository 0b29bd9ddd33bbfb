"""Classical variational iteration:

w(k+1) = w(k) + integral(lambda(xi, x) (L w(k) + R w(k)) d xi).
"""

from dataclasses import dataclass
from math import factorial

import sympy as sp

from symbuckle.methods.polynomial.classical import ClassicalMethod
from symbuckle.symbols import XI, X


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
