"""Units, read by Pint, which is imported only when one appears."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp

from symbuckle.errors import SymbuckleError, quoted

FORCE, LENGTH, TIME = sp.symbols("force length time", positive=True)

# Pint would work out m**9**9**9, so it gets only plain names with small powers.
_FACTOR = r"(?:[^\W\d]{1,30}|%)(?:(?:\^|\*\*)(?:-?[1-9]|\(-?[1-9]\)))?"
# Only those that no other letter case could mean.
_SPELLINGS = {
    "gpa": "GPa",
    "kpa": "kPa",
    "kn": "kN",
    "hz": "Hz",
    "khz": "kHz",
    "rpm": "rpm",
    "cps": "Hz",
}
_PLAIN_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:[ */]{_FACTOR}){{0,5}}")


@dataclass(frozen=True)
class Unit:
    text: str
    factor: sp.Expr  # to newtons, metres, seconds and radians; that of Hz is 2*pi
    dimension: sp.Expr  # a product of powers of FORCE, LENGTH and TIME


def read_unit(text: str) -> Unit:
    import pint

    plain = text.strip()[:200].translate(str.maketrans("·⋅.⁻¹²³⁴⁵⁶", "***-123456"))
    plain = re.sub(r"(?<=[^\W\d])(-?\d)", r"^\1", re.sub(r"\s*([*/^])\s*", r"\1", plain))
    plain = re.sub(r"(?<=[^\W\d])-(?=[^\W\d])", "*", plain)
    plain = re.sub(
        r"(?i)\b(?:gpa|kpa|kn|k?hz|rpm|cps)\b", lambda word: _SPELLINGS[word[0].lower()], plain
    )
    plain = re.sub(r"\b([kM]?N)(c?m|mm)\b", r"\1*\2", plain)
    try:
        if not _PLAIN_UNIT.fullmatch(plain):
            raise ValueError(plain)
        quantity = _registry().Quantity(Fraction(1), plain)
        base = quantity.to_base_units()
    except (pint.PintError, ValueError, TypeError, KeyError, AssertionError, SyntaxError):
        raise SymbuckleError(
            f"unknown unit {quoted(text)}; write units as in GPa, cm^4, kN/m or kN*m"
        ) from None
    powers = {name: sp.Rational(power) for name, power in base.dimensionality.items()}
    mass, length, time = (powers.pop(f"[{name}]", 0) for name in ("mass", "length", "time"))
    if powers:
        raise SymbuckleError(
            f"the unit {quoted(text)} is not made of force, length, mass and time; "
            "write units as in GPa, cm^4, kN/m or kg/m"
        )
    # Pint takes a hertz for 1/s, but a frequency counts whole turns.
    turns = sum(int(power) for name, power in quantity.unit_items() if name.endswith("hertz"))
    factor = _with_exact_pi(Fraction(base.magnitude)) * (2 * sp.pi) ** turns
    dimension = FORCE**mass * LENGTH ** (length - mass) * TIME ** (time + 2 * mass)
    return Unit(text.strip(), factor, dimension)


def _with_exact_pi(factor: Fraction) -> sp.Expr:
    """Pint's factors for rpm and degrees hold pi as a long fraction."""
    pi = Fraction(_registry().Quantity(Fraction(1), "pi").to_base_units().magnitude)
    rests = {power: factor / pi**power for power in (0, 1, -1, 2, -2)}
    power = min(rests, key=lambda power: rests[power].numerator * rests[power].denominator)
    return sp.Rational(*rests[power].as_integer_ratio()) * sp.pi**power


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)
