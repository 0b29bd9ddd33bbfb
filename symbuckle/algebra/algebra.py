"""What a method needs of an algebra."""

from typing import Any, Protocol

import sympy as sp

Constant = Any
Function = Any


class NotClosedError(Exception):
    """The integrals leave every family of closed forms, or grow too large to write out."""


class Algebra(Protocol):
    """Functions on the pieces of a member, and constants.

    Constants take + - * and /. Functions on one piece take + and *. Zero is false.
    """

    def constant(self, expression: sp.Expr) -> Constant: ...

    def function(self, expression: sp.Expr, piece: int) -> Function: ...

    def integral(self, integrand: Function | None, piece: int, start: Constant | None) -> Function:
        """The function with this derivative and this value at the piece's start. None is zero."""

    def value(self, function: Function, piece: int, at: sp.Expr) -> Constant: ...

    def kept(self, constant: Constant) -> Constant:
        """The same constant, in the form that is cheapest to use many times."""

    def reduced(self, constant: Constant) -> Constant:
        """The same constant, in its final form."""

    def shown(self, item: Function | Constant, whole: bool = False) -> sp.Expr | None:
        """A function or a constant for a reader, or None if too long and not wanted `whole`."""
