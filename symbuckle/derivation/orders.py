"""Several orders of one method, side by side."""

from collections.abc import Sequence
from dataclasses import replace

from symbuckle import limits
from symbuckle.derivation.result import Result
from symbuckle.errors import SymbuckleError
from symbuckle.methods import named_method
from symbuckle.methods.method import Method


def read_orders(given: int | str | Sequence[int] | None) -> list[int]:
    """From 3, [1, 2, 3] or "1,2,3". They are sorted and each is taken once."""
    if given is None:
        return []
    items = given.split(",") if isinstance(given, str) else given
    numbers = (
        int(item) if isinstance(item, str) and item.strip().isdecimal() and len(item) < 9 else item
        for item in (items if isinstance(items, Sequence) else [items])
    )
    return sorted({limits.whole_number("the order", n, limits.ORDER) for n in numbers})


def at_order(method: Method, order: int) -> Method:
    named_method(method.name, order=order)  # It refuses a method that has no order.
    return replace(method, **{"order": order})


def with_orders(result: Result, orders: Sequence[int]) -> Result:
    """The result is that of the last of the `orders`."""
    if not orders[1:]:
        return result
    if not result.points:
        raise SymbuckleError("orders are compared in numbers; give values, as in --at a=0.5")
    return replace(result, others=tuple(at_order(result.method, order) for order in orders[:-1]))
