"""What is said of a design formula: that it is fitted, where it holds, and why its error does."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

import sympy as sp

from symbuckle.laws.pieces import Sample
from symbuckle.methods.design.procedure import Design
from symbuckle.report.document import Block, Text, equation, listed, say


def percent(ratio: float, signed: bool = True) -> str:
    digits = (100 * Decimal(f"{ratio:.12g}")).normalize()
    return f"{digits:{'+' if signed and ratio else ''}f}%"


def error_text(design: Design) -> str:
    return "{} to {}".format(*map(percent, design.error))


def evidence(design: Design) -> str:
    return "proved" if design.proof else f"checked at {_counted(design.points, 'point')}"


def _number(value: float) -> str:
    return f"{value:.6g}" if float(f"{value:.6g}") == value else f"{value:.12g}"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def range_text(over: Mapping[sp.Symbol, tuple[float, float]], fixed: Sample) -> Text:
    parts = [say(r"{} $\le$ {} $\le$ {}", _number(a), s, _number(b)) for s, (a, b) in over.items()]
    parts += [say("{} = {}", symbol, _number(float(value))) for symbol, value in fixed.items()]
    return listed(parts)


def how_found(design: Design, noun: str) -> Iterator[Block]:
    count, proof = len(design.fit.terms), design.proof
    yield say(
        "The formula is a fit, and no derivation. A search chose its {} from simple functions of "
        "the parameters, and rounded the constants. The error is formula/true - 1, for the "
        "constants as printed.",
        _counted(count, "term"),
    )
    if proof:
        yield say(
            "It is proved over the whole range, from bounds on the {} at {}.",
            noun,
            _counted(proof.nodes, "node"),
        )
    else:
        yield say(
            "It was compared with converged numbers at {}, most densely about its "
            "extremes. That is a check, which says nothing for certain between them.",
            _counted(design.points, "point"),
        )


def argument() -> Iterator[Block]:
    """The proof, which is the same for every column."""
    yield say(
        r"The critical load is the greatest $P$ for which $A - P B$ is not negative for any shape. "
        "The strain energy $A$ is linear in the stiffness $f$, the springs and the foundation, and "
        "the work $B$ is linear in the axial law. So $P$ rises with each stiffness, is "
        "proportional to all of them together, and is concave in them."
    )
    yield say(
        r"The range is cut into cells. Let $Q$ interpolate, linearly in each parameter, the lower "
        r"bounds on $P$ at a cell's corners. Interval arithmetic bounds the second derivatives of "
        r"each stiffness with respect to the parameters, relative to that stiffness, by $K$. On a "
        r"cell of width $h$, interpolating it thus errs by at most the share $\delta = K h^2/8$, "
        r"summed over the parameters. By concavity, at each point $p$ of the cell,"
    )
    yield equation(r"\frac{Q(p)}{1 + \delta}", "P(p)", relation="<=")
    yield say(
        r"The centre $c$ lies midway between $p$ and its mirror image $q$. The same inequality for "
        r"these three points, with the mixed derivatives included in $\delta$, gives"
    )
    yield equation("P(p)", r"2 (1 + \delta) P(c) - \frac{Q(q)}{1 + \delta}", relation="<=")
    yield say(
        "A varying axial law and a preload add terms of the same order in $h$. Along a parameter "
        "that moves a step, $P$ is shown to be monotonic, and so lies between its bounds on the "
        "cell's faces. Interval arithmetic also bounds how far the formula strays from its own "
        "interpolant. All these bounds are linear in each parameter, so their ratios are extreme "
        "at the corners. Cells are halved until the enclosure of the error is close."
    )
    yield say(
        r"At a node, the loads $P_n$ are the roots of an entire function, and are all real and "
        r"positive. For any $\sigma$ below the first, its power series gives the sums "
        r"$s_m = \sum_n (P_n - \sigma)^{-m}$, and with them the Euler-Rayleigh bounds"
    )
    yield equation("s_2^{-1/2}", r"P_1 - \sigma", "s_1/s_2", relation="<=")
    yield say(
        "The series' coefficients come from Gauss quadrature in floating point, which is refined "
        "until they settle. The bounds are widened for that, for the terms left out, and by a "
        "further $10^{-8}$ of the load."
    )
