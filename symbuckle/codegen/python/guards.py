"""Two short ways for an exported formula to keep its digits near the values where it is 0/0.

Each gives the lines that set the formula's parts, or None if it does not suit the formula.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from symbuckle.codegen.python.printer import WIDE, NumPyCode, wrapped
from symbuckle.formula import Definitions
from symbuckle.laws.pieces import holds
from symbuckle.numeric.compiled import compiled
from symbuckle.templating import fill

_CIRCLE = np.exp(2j * np.pi * np.arange(64) / 64)
# Radii, each with the distance from 0 within which its circle is used.
_RADII = ((0.3, 0.1), (0.5, 0.25), (1.5, 0.75), (0.15, 0.05))


@dataclass(frozen=True)
class Guard:
    """`function` computes the parts as written, and `lines` call it with care."""

    function: str
    lines: Sequence[str]


def by_circle(parts: Definitions, conditions: Sequence[sp.Basic]) -> Guard | None:
    """An analytic function equals its mean over a circle, on which nothing cancels.

    That suits a formula in one parameter that is 0/0 at 0 only. The circle is one with which the
    doubles are found to agree with the exact values.
    """
    values = _written_out(parts)
    if len(values.free_symbols) != 1 or values.has(sp.polylog, sp.Abs, sp.erf):
        return None
    (symbol,) = values.free_symbols
    own = [condition for condition in conditions if condition.free_symbols == {symbol}]
    edges = [float(c.rhs) for c in own if c.is_Relational and c.rhs.is_number]
    denominators = {p.base for p in values.atoms(sp.Pow) if p.exp.is_negative}
    if len(edges) < len(own) or not all(_keeps_its_sign(d, symbol, own) for d in denominators):
        return None
    functions = [compiled(value) for value in values]

    def agrees(place: float, radius: float, width: float) -> bool:
        at = place + radius * _CIRCLE if abs(place) < width else np.nextafter(place, 0)
        beside = {symbol: sp.Rational(place) * (1 - sp.Rational(1, 10**30))}
        with np.errstate(all="ignore"):
            found = [np.mean(function({symbol: at})).real for function in functions]
        exact = [complex(value.evalf(20, subs=beside, maxn=300)) for value in values]
        return all(abs(f - e) <= 1e-10 * abs(e) for f, e in zip(found, exact, strict=True))

    for radius, width in _RADII:
        places = [width * share for share in (0.99, -0.99, 1.01, -1.01, 1.1)] + edges
        if all(agrees(p, radius, width) for p in places if holds(own, {symbol: sp.Rational(p)})):
            name = NumPyCode().code(symbol)
            # At an edge such as a = 1, (1 - a) log(1 - a) has a limit but no value.
            has_edge = any(holds(own, {symbol: sp.Rational(edge)}) for edge in edges)
            inside = f"np.nextafter({name}, 0)" if has_edge else name
            settings = {"name": name, "inside": inside, "radius": radius, "width": width}
            return _guard("circle.py.j2", parts, NumPyCode(), [name], settings)
    return None


def by_decimals(parts: Definitions) -> Guard | None:
    """Slower where the formula cancels, but good for any logarithms, exponentials and powers."""
    values = _written_out(parts)
    if values.has(sp.Float) or not all(
        isinstance(f, sp.log | sp.exp) for f in values.atoms(sp.Function)
    ):
        return None
    if any(n.is_Rational and max(abs(n.p), n.q) >= 2**53 for n in values.atoms(sp.Number)):
        return None
    if values.has(sp.I, sp.Min, sp.Max) or not values.free_symbols:
        return None
    names = sorted(NumPyCode().code(symbol) for symbol in values.free_symbols)
    settings = {"names": ", ".join(names), "zeros": max(map(_zeros_below, values)) + 1}
    arguments = [*names, "_number=float", "_log=np.log"]
    return _guard("decimals.py.j2", parts, _AnyNumberCode(), arguments, settings)


class _AnyNumberCode(NumPyCode):
    """Code that runs on floats of any width and on `Decimal`, given `_number` and `_log`."""

    def _print(self, node: Any, **settings: Any) -> str:
        if isinstance(node, sp.log):
            return f"_log({self._argument(node.args[0])})"
        if node is sp.E:
            return "np.exp(_number(1))"
        if node is sp.pi:
            return "_number(np.pi)"
        if isinstance(node, sp.Rational) and not node.is_Integer:
            return f"_number({node.p})/{node.q}"
        return super()._print(node, **settings)

    def _argument(self, argument: sp.Expr) -> str:
        return f"_number({argument})" if argument.is_Integer else self._print(argument)


def _guard(
    template: str, parts: Definitions, code: NumPyCode, arguments: list[str], settings: dict
) -> Guard:
    names = [str(name) for name, _ in parts]
    lines = [f"def _parts({', '.join(arguments)}):"]
    lines += [wrapped(f"{name} = ", code.code(value), width=WIDE) for name, value in parts]
    lines.append(f"    return np.array([{', '.join(names)}])")
    careful = fill(template, **settings).rstrip()
    return Guard("\n".join(lines), [careful, f"    [{', '.join(names)}] = _c"])


def _written_out(parts: Definitions) -> sp.Tuple:
    known: dict[sp.Symbol, sp.Expr] = {}
    for name, value in parts:
        known[name] = value.xreplace(known)
    return sp.Tuple(*known.values())


def _zeros_below(value: sp.Expr) -> int:
    """At least the order to which a denominator can vanish, which tells how many digits cancel."""
    powers = (p for p in value.atoms(sp.Pow) if p.exp.is_Rational and p.exp < 0)
    return sum(int(sp.ceiling(-power.exp)) for power in powers)


def _keeps_its_sign(value: sp.Expr, symbol: sp.Symbol, conditions: Sequence[sp.Basic]) -> bool:
    """On each side of 0, within the conditions. Any other zero would need a circle of its own."""
    for side in (-1, 1):
        at = {symbol: side * np.geomspace(0.05, 100, 200)}
        with np.errstate(all="ignore"):
            signs = np.sign(compiled(value)(at)) + 0 * at[symbol]
        for condition in conditions:
            signs = np.where(compiled(condition)(at), signs, 0)
        if (signs > 0).any() and (signs < 0).any():
            return False
    return True
