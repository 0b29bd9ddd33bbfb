"""Limits on input, each far above what a real problem needs. docs/limits.md lists them."""

from numbers import Integral

from symbuckle.errors import SymbuckleError, quoted

EXPRESSION_LENGTH = 4000
NESTING = 40
EXPONENT = 100
EXPONENT_DENOMINATOR = 10**6
DIGITS = 400
PARAMETERS = 24
PIECES = 50
REGIMES = 6
ORDER = 100
SEARCH_ORDER = 60
TERMS = 100
MODES = 20
SWEEP = 100_000
PLACES = 1_000_000
RUNS = 1000
FILE_BYTES = 1_000_000


def whole_number(name: str, value: object, most: int, least: int = 1) -> int:
    """`value` as a count from `least` to `most`."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        shown = quoted(value) if not isinstance(value, int) or value.bit_length() < 200 else "that"
        raise SymbuckleError(f"{name} must be a whole number from {least} to {most}, not {shown}")
    return int(value)
