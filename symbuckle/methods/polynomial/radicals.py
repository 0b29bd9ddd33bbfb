"""The smallest positive root in radicals, up to the fourth degree.

Each formula finds z = 1/P, the largest real root of z**n - c1 z**(n-1) + c2 z**(n-2) - ...
That root is the best conditioned, and stays finite where the last coefficient vanishes. The
result is a load wherever it is real and positive; elsewhere the polynomial has no such root.
"""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from symbuckle.formula import Definitions, Formula
from symbuckle.symbols import Names


def root_formula(c: Sequence[sp.Symbol], names: Names) -> Formula | None:
    if len(c) == 1:
        return Formula((), 1 / c[0])
    if len(c) == 2:
        return Formula((), 2 / (c[0] + sp.sqrt(c[0] ** 2 - 4 * c[1])))
    if len(c) == 3:
        definitions, y = _largest_cubic_root(*_depressed(*c), names)
        return Formula(definitions, 3 / (c[0] + y))
    return _quartic(c, names) if len(c) == 4 else None


class Branch(NamedTuple):
    """A formula without cases, which is the root where its `conditions` hold."""

    formula: Formula
    conditions: tuple[sp.Basic, ...]


def cubic_branch(c: Sequence[sp.Symbol], numbers: Sequence[float], names: Names) -> Branch:
    """The case of the cubic's `root_formula` that applies where the c have these values."""
    q, r, u, phi = map(names, ("q", "r", "sigma", "chi"))
    parts = tuple(zip((q, r), _depressed(*c), strict=True))
    q_size, r_size = _depressed(*numbers)
    if r_size**2 < q_size**3:
        angle = sp.acos(r / q ** sp.Rational(3, 2)) / 3
        load = 3 / (c[0] + 2 * sp.sqrt(q) * sp.cos(phi))
        return Branch(Formula((*parts, (phi, angle)), load), (r**2 < q**3,))
    sign = 1 if r_size >= 0 else -1
    cube_root = (sign * r + sp.sqrt(r**2 - q**3)) ** sp.Rational(1, 3)
    formula = Formula((*parts, (u, cube_root)), 3 / (c[0] + sign * (u + q / u)))
    return Branch(formula, (r**2 >= q**3, r >= 0 if sign > 0 else r < 0))


def _depressed(c1: sp.Expr, c2: sp.Expr, c3: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """q and r, for which y = 3 z - c1 solves y**3 = 3 q y + 2 r."""
    return c1**2 - 3 * c2, c1**3 - 9 * (c1 * c2 - 3 * c3) / 2


def _largest_cubic_root(
    q_value: sp.Expr, r_value: sp.Expr, names: Names
) -> tuple[Definitions, sp.Symbol]:
    """The largest real root of y**3 = 3 q y + 2 r. Every named part is real in every regime."""
    q, r, delta, phi, u, y = map(names, ("q", "r", "Delta", "chi", "sigma", "eta"))
    size = sp.sqrt(sp.Abs(delta))
    three_real = 2 * sp.sqrt(sp.Abs(q)) * sp.cos(phi)
    cases = sp.Piecewise((three_real, delta >= 0), (u + q / u, r >= 0), (-u - q / u, True))
    cube_root = (sp.Abs(r) + size) ** sp.Rational(1, 3)
    parts = (q_value, r_value, q**3 - r**2, cube_root, sp.atan2(size, r) / 3, cases)
    return tuple(zip((q, r, delta, u, phi, y), parts, strict=True)), y


def _quartic(c: Sequence[sp.Symbol], names: Names) -> Formula:
    """Ferrari's method: the resolvent's largest root pairs the two largest roots."""
    c1, c2, c3, c4 = c
    q = c2**2 - 3 * c1 * c3 + 12 * c4
    r = (2 * c2**3 - 9 * c1 * c2 * c3 + 27 * c1**2 * c4 + 27 * c3**2 - 72 * c2 * c4) / 2
    definitions, y = _largest_cubic_root(q, r, names)
    m, v, w, z = (names(f"eta_{number}") for number in range(1, 5))
    pair = sp.Piecewise(
        (sp.sqrt(v + w) + sp.sqrt(m), v + w >= 0), (sp.sqrt(v - w) - sp.sqrt(m), True)
    )
    definitions += (
        (m, c1**2 - 8 * c2 / 3 + 4 * y / 3),
        (v, 3 * c1**2 - 8 * c2 - m),
        (w, 2 * (c1**3 - 4 * c1 * c2 + 8 * c3) / sp.sqrt(m)),
        (z, pair),
    )
    return Formula(definitions, 4 / (c1 + z))
