"""Bounds on the smallest root of a function whose roots are all positive."""

from collections.abc import Sequence

import sympy as sp

from symbuckle.formula import Formula
from symbuckle.symbols import Names


def bounds_formula(c: Sequence[sp.Symbol], order: int, names: Names) -> Formula:
    """Order 1 has no ratio of power sums, so its upper bound takes c2 as well."""
    s = [names(f"s_{m}") for m in range(1, len(c) + 1)]
    # Newton's identities: s_m is the sum of the m-th powers of the roots' reciprocals.
    definitions = [
        (
            s[m - 1],
            sp.Add(
                *(
                    (-1) ** (j - 1) * c[j - 1] * (s[m - j - 1] if j < m else m)
                    for j in range(1, m + 1)
                )
            ),
        )
        for m in range(1, len(c) + 1)
    ]
    lower, ratio = s[order - 1] ** sp.Rational(-1, order), s[-2] / s[-1]
    if order < 4:
        return Formula(tuple(definitions), lower, ratio, ratio)
    # The smaller root of det(H0 - P H1), written in ratios so that it cancels least.
    q1, q2, q3, t = map(names, ("q_1", "q_2", "q_3", "t"))
    definitions += [(q1, s[-3] / s[-4]), (q2, s[-2] / s[-3]), (q3, s[-1] / s[-2])]
    definitions += [(t, q2 * (q3 - q2) / (q2 - q1))]
    upper = 2 / (q2 + t + sp.sqrt((q2 + t) ** 2 - 4 * q1 * t))
    return Formula(tuple(definitions), lower, upper, ratio)
