"""Fast paths for laws with many steps at fixed places, as tables give. SymPy is slow on them."""

import itertools
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import replace

import sympy as sp

from symbuckle import limits
from symbuckle.numeric.long_table import long_table
from symbuckle.symbols import X

Stretch = tuple[sp.Expr, sp.Expr, Mapping[str, sp.Expr]]

_FEW_BRANCHES = 4
_READABLE_ROWS = 12


def stretches(laws: Mapping[str, sp.Expr]) -> list[Stretch]:
    """The start, end and laws of each part of 0 <= x <= 1 between such steps."""
    nodes = sp.Tuple(*laws.values()).atoms(sp.Piecewise)
    chains = {node: steps for node in nodes if (steps := _steps(node))}
    inner = sorted({step for steps in chains.values() for step in steps if 0 < step < 1})
    # Looking for a long law inside another takes as long as it is, so each gets a name first.
    names = {node: sp.Dummy() for node in chains}
    outlines = {name: law.xreplace(names) for name, law in laws.items()}
    found: list[Stretch] = []
    for start, end in itertools.pairwise([sp.S.Zero, *inner, sp.S.One]):
        taken = {names[n]: n.args[bisect_right(steps, start)].expr for n, steps in chains.items()}
        found.append((start, end, {name: law.xreplace(taken) for name, law in outlines.items()}))
    return found


def rebuilt(node: sp.Basic, parts: Sequence[sp.Basic]) -> sp.Basic:
    """The node with other arguments. SymPy would take seconds to tidy a table's branches."""
    return node.func(*parts, evaluate=False) if _is_long(node) else node.func(*parts)


def replaced(law: sp.Basic, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Basic:
    """As `xreplace`, but quick for a table whose steps remain steps."""
    chains = {}
    for node in filter(_is_long, law.atoms(sp.Piecewise)):
        if (table := long_table(node)) and X not in values:
            unit, *terms = (sp.S(part.xreplace(values)) for part in (table.unit, *table.terms))
            changed = replace(table, unit=unit, terms=tuple(terms))
            chains[node] = node if changed == table else changed.law()
            continue
        branches = [branch.xreplace(values) for branch in node.args]
        if all(condition.has(X) for _, condition in branches[:-1]):
            chains[node] = rebuilt(node, branches)
    return law.xreplace({**values, **chains})


def is_long_table(law: sp.Basic) -> bool:
    """Whether it has many branches, some of them sloping. Steps alone give a short formula."""
    is_long = isinstance(law, sp.Piecewise) and len(law.args) > _READABLE_ROWS
    return is_long and (len(law.args) > limits.PIECES or any(v.has(X) for v, _ in law.args))


def _is_long(node: sp.Basic) -> bool:
    return isinstance(node, sp.Piecewise) and len(node.args) > _FEW_BRANCHES


def _steps(law: sp.Piecewise) -> list[sp.Rational]:
    """The rising numbers s of a long law whose branches hold for x < s in turn; else none."""
    if not _is_long(law) or law.args[-1].cond != sp.true:
        return []
    steps = []
    for value, condition in law.args[:-1]:
        if not isinstance(condition, sp.Lt | sp.Le | sp.Gt | sp.Ge) or value.has(sp.Piecewise):
            return []
        factor, position = condition.lts.as_coeff_Mul()
        if position != X or not (factor > 0 and condition.gts.is_Rational):
            return []
        steps.append(condition.gts / factor)
    return steps if steps == sorted(steps) and not law.args[-1].expr.has(sp.Piecewise) else []
