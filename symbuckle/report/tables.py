"""Tables of loads beside their references."""

import math
import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import sympy as sp

from symbuckle.derivation.result import Result
from symbuckle.derivation.rows import Row
from symbuckle.problems.unknown import Extra
from symbuckle.report.document import Block, Table, Text, listed, say
from symbuckle.report.methods.accounts import account_of
from symbuckle.report.problems import description_of
from symbuckle.report.problems.description import Heading

# A line of a table, by heading. A column whose cells are all None is left out.
Line = Mapping[Text, str | None]


def is_factor(result: Result) -> bool:
    """Whether the load is a pure number, as the forces that it multiplies have their units."""
    unit = result.sweep.load_unit
    return result.problem.unknown.is_load and unit is not None and unit.dimension == 1


def lowest(result: Result) -> str:
    return result.problem.unknown.lowest + " factor" * is_factor(result)


def loads(result: Result, brief: bool) -> Iterator[Block]:
    """The best value first, and each approximation beside it. The terminal is `brief`."""
    modes = range(result.points[0].modes)
    unknown, fixed = result.problem.unknown, fixed_values(result)
    parts = zip(result.rows, result.best_extras, result.line_values, strict=True)
    numbers = table(
        [
            {
                **place(result, row, mode, fixed),
                **_best(result, row, mode),
                **further(result, row, extras, mode),
                **_beside(result, row, mode, None if mode else line),
            }
            for row, extras, line in parts
            for mode in modes
        ]
    )
    what = lowest(result) if len(modes) == 1 else unknown.plural
    at = say(" at {}", listed(list(fixed.values()))) if fixed else ""
    caption = say("{}{}, with the values by {}.", what.capitalize(), at, result.method.title)
    if brief and fixed:
        yield say("At {}:", listed(list(fixed.values())))
    yield replace(numbers, caption=caption)
    notes = extra_notes([result])
    if is_factor(result):
        notes.append(say("The forces are given, so $P$ is the factor on them at which it buckles."))
    source = "Errors are measured against the converged reference, an independent solution."
    if result.exact_values:
        source = "Errors are measured against the exact value."
    elif result.method.converges:
        source = "The reference is an independent solution."
    yield say(source + " {}" * len(notes), *notes)


def _best(result: Result, row: Row, mode: int) -> Line:
    unknown, unit = result.problem.unknown, result.sweep.load_unit
    name = unknown.label() if result.points[0].modes == 1 else unknown.symbol
    how = "exact" if result.exact_values or result.is_exact else "converged"
    cells = list(comparison(result, row, mode).values())
    heading = say("{} ({}{})", name, how, f", {unit_text(unit.text)}" if unit else "")
    return {heading: cells[0] if result.method.converges else cells[3]}


def _beside(result: Result, row: Row, mode: int, line: float | None) -> Line:
    """The line's value and the method's, each with its error."""
    own, lower, upper, reference, error = comparison(result, row, mode).items()
    order = result.solution.order
    name = say("order {}", order) if order else say(result.method.name)
    best = row.load if result.method.converges else row.reference
    has_line = any(result.line_values)
    of_line = {
        say("formula"): _number(line) if line else None,
        say("error (%)"): _percent(line / float(best) - 1) if line and best else None,
    }
    return {
        **(of_line if has_line else {}),
        **({say("reference"): reference[1]} if result.method.converges else {name: own[1]}),
        say("lower"): lower[1],
        say("upper"): upper[1],
        say("its error (%)" if has_line else "error (%)"): error[1],
    }


def fixed_values(result: Result, most_columns: int = 2) -> dict[str, Text]:
    """The parameters that have one value only, if they would crowd a table. A caption has room."""
    first, units = result.rows[0].at, result.sweep.units
    return {
        name: say(
            "{}{}",
            sp.Eq(sp.Symbol(name), sp.Float(value), evaluate=False),
            f" {unit_text(units[name])}" if units.get(name) else "",
        )
        for name, value in first.items()
        if len(first) > most_columns and all(row.at[name] == value for row in result.rows)
    }


def table(lines: Sequence[Line]) -> Table:
    keys = dict.fromkeys(key for line in lines for key in line)
    header = tuple(key for key in keys if any(line.get(key) is not None for line in lines))
    return Table(header, tuple(tuple(line.get(key) or "" for key in header) for line in lines))


def place(result: Result, row: Row, mode: int, fixed: Container[str] = ()) -> Line:
    """The mode, and the values of the parameters that are not `fixed`."""
    units, values = result.sweep.units, {n: v for n, v in row.at.items() if n not in fixed}
    return {
        **{_heading(sp.Symbol(n), units.get(n)): f"{value:.10g}" for n, value in values.items()},
        say("mode"): str(mode + 1) if result.points[0].modes > 1 else None,
    }


def comparison(result: Result, row: Row, mode: int, squared: bool = False) -> Line:
    """The load, or its bounds, beside the reference."""
    unit = result.sweep.load_unit.text if result.sweep.load_unit else None
    load, upper, reference = (
        values[mode] ** (2 if squared else 1) if mode < len(values) else None
        for values in (row.loads, (row.upper,) if row.upper else (), row.references)
    )

    def heading(name: str) -> Text:
        return _heading(name + "²", unit and f"({unit})²") if squared else _heading(name, unit)

    def shown(value: float | None, outward: int = 0) -> str:
        if result.digits is None or squared:
            return _number(value and float(value), outward=outward)
        return str(value) if isinstance(value, sp.Float) else _number(value, result.digits)

    return {
        heading(result.problem.unknown.noun): None if upper else shown(load),
        heading("lower"): shown(load, outward=-1) if upper else None,
        heading("upper"): shown(upper, outward=1) if upper else None,
        heading("exact" if result.exact_values else "reference"): _number(
            reference, min(result.digits or 7, 9)
        ),
        say("error (%)"): _percent(float(load) / reference - 1) if load and reference else None,
    }


def further(result: Result, row: Row, extras: Sequence[Extra], mode: int) -> Line:
    """The cells that the method and the kind of problem add."""
    details = account_of(result).detail_cells(row.details) if row.details and not mode else {}
    cells = {}
    for extra in extras:
        heading, values = _extra_heading(result, extra.key or extra.list_key), _shown(extra, mode)
        texts = (v if isinstance(v, str) else _number(v, heading.digits) for v in values)
        cells[heading.text] = ", ".join(texts) or None
    return {**details, **cells}


def _shown(extra: Extra, mode: int) -> Sequence[float | str | None]:
    """One piece is the whole member, and those of a long table would fill the line."""
    if not extra.by_piece:
        return extra.values[mode : mode + 1]
    return extra.values if not mode and 1 < len(extra.values) <= 6 else ()


def extra_notes(results: Iterable[Result]) -> list[Text]:
    """What the further columns of these results mean."""
    extras = ((r, extra) for r in results for row in r.extras for extra in row)
    keys = dict.fromkeys((r, e.key or e.list_key) for r, e in extras if _shown(e, 0))
    return list(dict.fromkeys(filter(None, (_extra_heading(*key).note for key in keys))))


def _extra_heading(result: Result, key: str) -> Heading:
    return description_of(result.problem).heading(key, result.sweep.load_unit is not None)


def _heading(name: str | sp.Symbol, unit: str | None) -> Text:
    return say("{} ({})", name, unit_text(unit)) if unit else say("{}", name)


def unit_text(unit: str) -> str:
    raised = re.sub(r"(?:\^|\*\*)([2346])", lambda power: "²³⁴⁶"["2346".index(power[1])], unit)
    return re.sub(r"(?<!\*)\*(?!\*)", "·", raised)


def _number(value: float | None, digits: int = 7, outward: int = 0) -> str:
    """`outward` rounds down or up, so that a printed bound is still a bound."""
    if value is None:
        return "none"
    if outward:
        place = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
        value = outward * math.ceil(outward * value / place) * place
    return f"{value:#.{digits}g}".removesuffix(".")


def _percent(error: float) -> str:
    rounded = round(100 * error, 4)
    return f"{rounded:+.4f}" if rounded else "0.0000"
