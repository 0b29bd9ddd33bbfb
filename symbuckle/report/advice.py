"""Suggests a command that gives a shorter formula. It is only suggested where it will run."""

import itertools
import shlex
from collections.abc import Mapping

import sympy as sp

from symbuckle.derivation.result import Result
from symbuckle.derivation.soundness import is_sound
from symbuckle.errors import SymbuckleError
from symbuckle.methods.design.ranges import MOST_RANGES
from symbuckle.parsing.names import name_of
from symbuckle.problems.rescaling import unit_form
from symbuckle.report.document import Text, say

# The ranges that are tried about a single value, as multiples of it.
_ABOUT = (("1/2", "1"), ("1", "3/2"), ("9/10", "1"), ("1", "11/10"))


def shorter_formula(result: Result) -> Text | None:
    """The flags that ask for a design formula over the user's own values, if there can be one."""
    problem, points = result.problem, result.points
    if not problem.parameters or problem.undefined or problem.unknown.origin:
        return None
    try:
        form = unit_form(problem, points[0].case.values if points else {})
    except SymbuckleError:
        return None
    # A value that came with an input, as in --point-mass "L=50 kg", has no name to give a range.
    free = [
        symbol
        for symbol in problem.parameters
        if symbol in form.free_symbols and name_of(symbol) not in dict(problem.presets)
    ]
    # The others keep the user's value, so with several values they need a range too.
    ranged = [
        symbol
        for symbol in free
        if not (points and form.scale.has(symbol)) or len(_values(result, symbol)) > 1
    ]
    if not 0 < len(ranged) <= MOST_RANGES:
        return None
    texts = _ranges(result, ranged) if points else dict.fromkeys(ranged, "LOW:HIGH")
    if texts is None:
        return None
    flags = [f"--over {shlex.quote(f'{name_of(s)}={text}')}" for s, text in texts.items()]
    return say(
        "For a fitted formula of one line, ask with {} and no method{}.",
        " ".join(flags).replace("'", '"'),
        "" if result.automatic else " or order",
    )


def _values(result: Result, symbol: sp.Symbol) -> list[sp.Expr]:
    return sorted({point.case.values[symbol] for point in result.points})


def _ranges(result: Result, symbols: list[sp.Symbol]) -> Mapping[sp.Symbol, str] | None:
    """The first ranges at whose corners the member is sound, in the user's units."""
    first = result.points[0].case.values
    for about in _ABOUT:
        ends = {}
        for symbol in symbols:
            values = _values(result, symbol)
            if len(values) == 1 and values[0] == 0 and name_of(symbol) in result.sweep.units:
                return None
            if len(values) == 1:
                low, high = map(sp.Rational, about)
                values = sorted(
                    [low * values[0], high * values[0]] if values[0] else [0, high - low]
                )
            ends[symbol] = sp.S(values[0]), sp.S(values[-1])
        corners = (dict(zip(ends, c, strict=True)) for c in itertools.product(*ends.values()))
        if all(is_sound(result.problem, {**first, **corner}) for corner in corners):
            return {s: ":".join(_typed(result, s, end) for end in ends[s]) for s in symbols}
    return None


def _typed(result: Result, symbol: sp.Symbol, value: sp.Expr) -> str:
    if (unit := result.sweep.units.get(name_of(symbol))) is None:
        return f"{float(value):.12g}"
    case = next(point.case for point in result.points if point.case.values[symbol])
    return f"{float(value / case.values[symbol]) * case.shown[name_of(symbol)]:.12g} {unit}"
