"""What a method needs of an algebra."""

from abc import ABC, abstractmethod
from typing import Any, TypeAlias

import sympy as sp

Constant = Any
Function = Any
# A polynomial in the eigenvalue, as {power: coefficient}, without its zeros.
Graded: TypeAlias = dict[int, Any]


class NotClosedError(Exception):
    """The integrals leave every family of closed forms, or grow too large to write out."""


class Algebra(ABC):
    """Functions on the pieces of a member, and constants.

    Constants take + - * and /. Functions on one piece take + and *. Zero is false.
    """

    is_in_closed_form = False
    # Whether `packed` costs next to nothing, so that it pays for the determinant alone.
    packs_cheaply = False

    @abstractmethod
    def constant(self, expression: sp.Expr) -> Constant: ...

    @abstractmethod
    def function(self, expression: sp.Expr, piece: int) -> Function: ...

    @abstractmethod
    def integral(self, integrand: Function | None, piece: int, start: Constant | None) -> Function:
        """The function with this derivative and this value at the piece's start. None is zero."""

    @abstractmethod
    def value(self, function: Function, piece: int, at: sp.Expr) -> Constant: ...

    def kept(self, constant: Constant) -> Constant:
        """The same constant, in the form that is cheapest to use many times."""
        return constant

    def reduced(self, constant: Constant) -> Constant:
        """The same constant, in its final form."""
        return constant

    def packed(self, graded: Graded) -> Graded:
        """The same polynomial as one item at power 0, if an item can hold the eigenvalue.

        One long operation is far quicker than a short one for each power.
        """
        return graded

    def unpacked(self, graded: Graded) -> Graded:
        """The same polynomial, with an item for each power."""
        return graded

    def shown(self, item: Function | Constant, whole: bool = False) -> sp.Expr | None:
        """A function or a constant for a reader, or None if too long and not wanted `whole`."""
        return None
