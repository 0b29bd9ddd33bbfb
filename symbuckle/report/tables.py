"""Tables of loads beside their references."""

import math
import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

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
    unknown, fixed = result.problem.unknown, fixed_values(result)
    columns = [(heading, cells) for heading, cells in _columns(result, fixed) if any(cells)]
    header, cells = zip(*columns, strict=True)
    numbers = Table(header, tuple(zip(*cells, strict=True)))
    what = lowest(result) if result.modes == 1 else unknown.plural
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
    if count := sum(row.interpolated for row in result.rows):
        solved = len(result.rows) - count
        notes.append(say("All but {} rows are interpolated, and verified to nine digits.", solved))
    yield say(source + " {}" * len(notes), *notes)


def _columns(result: Result, fixed: Container[str]) -> Iterator[tuple[Text, list[str]]]:
    """Each heading and its cells. A sweep may have thousands of rows, so a heading is made once."""
    unknown, unit, converges = (
        result.problem.unknown,
        result.sweep.load_unit,
        result.method.converges,
    )
    lines = [(row, mode) for row in result.rows for mode in range(result.modes)]
    for name in (name for name in result.rows[0].at if name not in fixed):
        heading = _heading(sp.Symbol(name), result.sweep.units.get(name))
        yield heading, [f"{row.at[name]:.10g}" for row, _ in lines]
    yield say("mode"), [str(mode + 1) * (result.modes > 1) for _, mode in lines]

    own = [row.loads[mode] if row.loads[mode:] else None for row, mode in lines]
    true = [row.references[mode] if row.references[mode:] else None for row, mode in lines]
    own_cells = [_load(result, value) for value in own]
    true_cells = [_reference(result, value) for value in true]
    label = unknown.label() if result.modes == 1 else unknown.symbol
    how = "exact" if result.exact_values or result.is_exact else "converged"
    heading = say("{} ({}{})", label, how, f", {unit_text(unit.text)}" if unit else "")
    yield heading, own_cells if converges else true_cells
    yield from _further_columns(result)

    line = [None if mode else value for value in result.line_values for mode in range(result.modes)]
    yield say("formula"), [_number(value) if value else "" for value in line]
    yield say("error (%)"), list(map(_error, line, own if converges else true))
    if converges:
        yield say("reference"), true_cells
    elif any(row.upper for row in result.rows):
        yield say("lower"), [_load(result, value, outward=-1) for value in own]
        yield say("upper"), [_load(result, None if m else row.upper, 1) for row, m in lines]
    else:
        order = result.solution.order
        yield say("order {}", order) if order else say(result.method.name), own_cells
    yield say("its error (%)" if any(line) else "error (%)"), list(map(_error, own, true))


def _further_columns(result: Result) -> Iterator[tuple[Text, list[str]]]:
    headings = cache(partial(_extra_heading, result))
    lines = [
        further(result, row, extras, mode, headings)
        for row, extras in zip(result.rows, result.best_extras, strict=True)
        for mode in range(result.modes)
    ]
    for heading in dict.fromkeys(key for line in lines for key in line):
        yield heading, [line.get(heading) or "" for line in lines]


def _load(result: Result, value: float | None, outward: int = 0) -> str:
    if result.digits is None:
        return _number(value and float(value), outward=outward)
    return str(value) if isinstance(value, sp.Float) else _number(value, result.digits)


def _reference(result: Result, value: float | None) -> str:
    return _number(value, min(result.digits or 7, 9))


def _error(value: float | None, true: float | None) -> str:
    return _percent(float(value) / float(true) - 1) if value and true else ""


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
        if squared:
            return _number(value and float(value), outward=outward)
        return _load(result, value, outward)

    return {
        heading(result.problem.unknown.noun): None if upper else shown(load),
        heading("lower"): shown(load, outward=-1) if upper else None,
        heading("upper"): shown(upper, outward=1) if upper else None,
        heading("exact" if result.exact_values else "reference"): _reference(result, reference),
        say("error (%)"): _error(load, reference) or None,
    }


def further(
    result: Result,
    row: Row,
    extras: Sequence[Extra],
    mode: int,
    headings: Callable[[str], Heading] | None = None,
) -> Line:
    """The cells that the method and the kind of problem add."""
    headings = headings or partial(_extra_heading, result)
    details = account_of(result).detail_cells(row.details) if row.details and not mode else {}
    cells = {}
    for extra in extras:
        heading, values = headings(extra.key or extra.list_key), _shown(extra, mode)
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
    extras = ((r, extra) for r in results for row in r.best_extras for extra in row)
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
