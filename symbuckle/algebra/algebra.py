"""What a method needs of an algebra."""

from abc import ABC, abstractmethod
from typing import Generic, Protocol, Self, TypeAlias, TypeVar

import sympy as sp


class Function(Protocol):
    """A function on one piece of a member. Zero is false."""

    def __add__(self, other: Self, /) -> Self: ...

    def __mul__(self, other: Self, /) -> Self: ...


class Constant(Function, Protocol):
    """A quantity that does not vary along the member. Zero is false."""

    def __neg__(self) -> Self: ...

    def __truediv__(self, other: Self, /) -> Self: ...


C = TypeVar("C", bound=Constant)
F = TypeVar("F", bound=Function)
Item = TypeVar("Item")
# A polynomial in the eigenvalue, as {power: coefficient}, without its zeros.
Graded: TypeAlias = dict[int, Item]


class NotClosedError(Exception):
    """The integrals leave every family of closed forms, or grow too large to write out."""


class Algebra(ABC, Generic[C, F]):
    """Makes and integrates functions F on the pieces of a member, whose values are constants C."""

    is_in_closed_form = False
    # Whether `packed` costs next to nothing, so that it pays for the determinant alone.
    packs_cheaply = False

    @abstractmethod
    def constant(self, expression: sp.Expr) -> C: ...

    @abstractmethod
    def function(self, expression: sp.Expr, piece: int) -> F: ...

    @abstractmethod
    def integral(self, integrand: F | None, piece: int, start: C | None) -> F:
        """The function with this derivative and this value at the piece's start. None is zero."""

    @abstractmethod
    def value(self, function: F, piece: int, at: sp.Expr) -> C: ...

    def kept(self, constant: C) -> C:
        """The same constant, in the form that is cheapest to use many times."""
        return constant

    def reduced(self, constant: C) -> C:
        """The same constant, in its final form."""
        return constant

    def packed(self, graded: Graded[C | F]) -> Graded[C | F]:
        """The same polynomial as one item at power 0, if an item can hold the eigenvalue.

        One long operation is far quicker than a short one for each power.
        """
        return graded

    def unpacked(self, graded: Graded[C | F]) -> Graded[C | F]:
        """The same polynomial, with an item for each power."""
        return graded

    def shown(self, item: F | C, whole: bool = False) -> sp.Expr | None:
        """A function or a constant for a reader, or None if too long and not wanted `whole`."""
        return None
