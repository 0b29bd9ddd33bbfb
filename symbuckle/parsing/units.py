"""Units, read by Pint, which is imported only when one appears."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp

from symbuckle.errors import SymbuckleError, quoted

FORCE, LENGTH = sp.symbols("force length", positive=True)

# Pint would work out m**9**9**9, so it gets only plain names with small powers.
_FACTOR = r"(?:[^\W\d]{1,30}|%)(?:(?:\^|\*\*)(?:-?[1-9]|\(-?[1-9]\)))?"
# Only those that no other letter case could mean.
_SPELLINGS = {"gpa": "GPa", "kpa": "kPa", "kn": "kN"}
_PLAIN_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:[ */]{_FACTOR}){{0,5}}")


@dataclass(frozen=True)
class Unit:
    text: str
    factor: sp.Rational  # to newtons and metres
    dimension: sp.Expr  # a product of powers of FORCE and LENGTH


def read_unit(text: str) -> Unit:
    import pint

    plain = text.strip()[:200].translate(str.maketrans("·⋅.⁻¹²³⁴⁵⁶", "***-123456"))
    plain = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", re.sub(r"\s*([*/^])\s*", r"\1", plain))
    plain = re.sub(r"(?<=[^\W\d])-(?=[^\W\d])", "*", plain)
    plain = re.sub(r"(?i)\b(?:gpa|kpa|kn)\b", lambda word: _SPELLINGS[word[0].lower()], plain)
    plain = re.sub(r"\b([kM]?N)(c?m|mm)\b", r"\1*\2", plain)
    try:
        if not _PLAIN_UNIT.fullmatch(plain):
            raise ValueError(plain)
        base = _registry().Quantity(Fraction(1), plain).to_base_units()
    except (pint.PintError, ValueError, TypeError, KeyError, AssertionError, SyntaxError):
        raise SymbuckleError(
            f"unknown unit {quoted(text)}; write units as in GPa, cm^4, kN/m or kN*m"
        ) from None
    powers = {name: sp.Rational(power) for name, power in base.dimensionality.items()}
    mass, length, time = (powers.pop(f"[{name}]", 0) for name in ("mass", "length", "time"))
    if powers or time != -2 * mass:
        raise SymbuckleError(
            f"the unit {quoted(text)} is not made of force and length; "
            "give a weight as a force, in N, kN or lbf"
        )
    factor = sp.Rational(*Fraction(base.magnitude).as_integer_ratio())
    return Unit(text.strip(), factor, FORCE**mass * LENGTH ** (length - mass))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)
