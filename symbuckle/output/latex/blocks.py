"""Equations as lines of LaTeX, for both TeX and the web page."""

import re

import sympy as sp

from symbuckle.document import Equation, Series
from symbuckle.output.latex import mathematics as tex_math
from symbuckle.output.latex.mathematics import BREAK, COLUMN, breakable, compact
from symbuckle.output.latex.text import width

LONGEST, BUDGET = 4000, 30_000


def lines(block: Equation | Series) -> list[str]:
    """One line as a rule. Cases and matrices that are too wide take a line for each part."""
    if isinstance(block, Series):
        terms = [(k % 2 == 1, " ".join(map(compact, t))) for k, t in enumerate(block.terms, 1)]
        return [tex_math.joined([(False, "1"), *terms], BREAK + "{}") + " = 0"]
    first, last = block.sides[0], block.sides[-1]
    if isinstance(last, sp.MatrixBase) and width(compact(last)) > COLUMN:
        entries = sorted((at, e) for at, e in last.todok().items() if at[0] != at[1] or e != 1)
        return [
            f"({compact(first)})_{{{i + 1}{j + 1}}} {BREAK}= {breakable(e)}"
            for (i, j), e in entries
        ]
    if isinstance(last, sp.Piecewise) and (width(compact(last)) > COLUMN or len(last.args) > 12):
        return [f"{compact(first)} {BREAK}= {case}" for case in tex_math.cases(last)]
    relation = f" {BREAK}{tex_math.RELATIONS[block.relation]} "
    return [relation.join(map(breakable, block.sides))]


def as_number(cell: str) -> str | None:
    """A table's cell as mathematics, if it is a number."""
    return tex_math.decimal(cell) if re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", cell) else None
