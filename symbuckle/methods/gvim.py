"""Variational iteration with a generalized Lagrange multiplier:

Y(0) = Psi,   Y(k+1) = Psi + Psi * integral(Psi^-1 A2 Y(k)),   where Psi' = A1 Psi.
"""

from dataclasses import dataclass

from symbuckle.methods.polynomial.method import PolynomialMethod
from symbuckle.system.linear_system import LinearSystem


@dataclass(frozen=True)
class GeneralizedVIM(PolynomialMethod):
    """The polynomial of iterate `order`. It takes every problem."""

    name = "gvim"
    label = "Generalized VIM"
    title = "variational iteration with a generalized multiplier"
    source = "Eroglu and Tufekci, 2018"

    order: int = 3

    def is_exact(self, system: LinearSystem) -> bool:
        return system.is_graded and not system.zero_roots
