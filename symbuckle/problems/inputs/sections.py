"""The properties of a doubly symmetric section, from its sizes. Fillets are left out."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class Properties:
    """`lateral` is the second moment about the axis along h, `upright` about the one along b.

    `rules` pairs each quantity that must not be negative with the fault that it is otherwise.
    """

    area: sp.Expr
    lateral: sp.Expr
    upright: sp.Expr
    torsion: sp.Expr
    depth: sp.Expr
    rules: tuple[tuple[sp.Expr, str], ...] = ()
    warping: sp.Expr = sp.S.Zero
    flange_distance: sp.Expr = sp.S.Zero


def properties(shape: str, sizes: Mapping[str, sp.Expr]) -> Properties:
    builders = {"rectangle": _rectangle, "circle": _circle, "tube": _tube, "box": _box, "I": _i}
    return builders[shape](**sizes)  # type: ignore[operator]


def solid_torsion(short: sp.Expr, long: sp.Expr) -> sp.Expr:
    """Roark's formula for a rectangle, which is within 0.5% of Saint-Venant's series."""
    ratio = short / long
    return long * short**3 * (sp.Rational(1, 3) - sp.Rational(21, 100) * (ratio - ratio**5 / 12))


def _rectangle(b: sp.Expr, h: sp.Expr) -> Properties:
    return Properties(b * h, h * b**3 / 12, b * h**3 / 12, solid_torsion(b, h), h)


def _circle(d: sp.Expr) -> Properties:
    second = sp.pi * d**4 / 64
    return Properties(sp.pi * d**2 / 4, second, second, 2 * second, d)


def _tube(d: sp.Expr, t: sp.Expr) -> Properties:
    # This is pi (d^4 - (d - 2t)^4)/64 in factors, which do not cancel for a thin wall.
    second = sp.pi * t * (d - t) * ((d - t) ** 2 + t**2) / 8
    rules = ((d - 2 * t, "wall t is thicker than its radius d/2"),)
    return Properties(sp.pi * t * (d - t), second, second, 2 * second, d, rules)


def _box(b: sp.Expr, h: sp.Expr, t: sp.Expr) -> Properties:
    inner_b, inner_h = b - 2 * t, h - 2 * t
    return Properties(
        area=2 * t * (b + h - 2 * t),
        lateral=(h * b**3 - inner_h * inner_b**3) / 12,
        upright=(b * h**3 - inner_b * inner_h**3) / 12,
        torsion=2 * t * (b - t) ** 2 * (h - t) ** 2 / (b + h - 2 * t),  # Bredt's, for thin walls.
        depth=h,
        rules=(
            (inner_b, "wall t is thicker than half its width b"),
            (inner_h, "wall t is thicker than half its depth h"),
        ),
    )


def _i(h: sp.Expr, b: sp.Expr, tf: sp.Expr, tw: sp.Expr) -> Properties:
    web = h - 2 * tf
    return Properties(
        area=2 * b * tf + web * tw,
        lateral=(2 * tf * b**3 + web * tw**3) / 12,
        upright=(b * h**3 - (b - tw) * web**3) / 12,
        torsion=(2 * b * tf**3 + web * tw**3) / 3,
        depth=h,
        rules=(
            (web, "flanges tf are thicker than half its depth h"),
            (b - tw, "web tw is thicker than its flanges b are wide"),
        ),
        warping=tf * b**3 * (h - tf) ** 2 / 24,
        flange_distance=h - tf,
    )
