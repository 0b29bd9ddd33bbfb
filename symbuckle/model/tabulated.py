"""A table as a law: straight lines between its rows."""

from collections.abc import Sequence
from fractions import Fraction

import sympy as sp

from symbuckle.symbols import X


def joined(positions: Sequence[Fraction], values: Sequence[Fraction], unit: sp.Expr) -> sp.Expr:
    """The law through the rows, whose positions are multiples of `unit`.

    Rows that lie on one line make one piece. The last line runs on beyond the last row.
    """
    lines: list[tuple[Fraction, Fraction, Fraction]] = []
    for start, end, first, last in zip(positions, positions[1:], values, values[1:], strict=False):
        if end > start:
            slope = (last - first) / (end - start)
            line = (first - slope * start, slope)
            if lines and lines[-1][:2] == line:
                lines.pop()
            lines.append((*line, end))
    *inner, outer = (exact(offset) + exact(slope) * X / unit for offset, slope, _ in lines)
    ends = (sp.Lt(X, exact(end) * unit, evaluate=False) for _, _, end in lines)
    return sp.Piecewise(*zip(inner, ends, strict=False), (outer, True))


def exact(number: Fraction) -> sp.Rational:
    return sp.Rational(number.numerator, number.denominator)
