"""Tables of loads beside their references."""

import math
import re
from collections.abc import Iterator

import sympy as sp

from symbuckle.derivation.result import Result
from symbuckle.derivation.rows import Row
from symbuckle.document import Block, Table, Text, say

_DETAILS = {"exponent": say("$k$"), "taper": say("$b$"), "fit_error": say("fit error (%)")}


def loads(result: Result) -> Iterator[Block]:
    several, first = result.points[0].modes > 1, result.rows[0]
    bounded = any(row.upper is not None for row in result.rows)
    details = [key for key in _DETAILS if any(key in row.details for row in result.rows)]
    column = result.problem.kind == "column"
    header = [
        *parameter_headings(result),
        *[say("mode")][:several],
        *(with_unit(name, result) for name in (("lower", "upper") if bounded else ("load",))),
        with_unit("reference", result),
        say("error (%)"),
        *(
            say("fitted {}", _DETAILS[key]) if key != "fit_error" else _DETAILS[key]
            for key in details
        ),
        *[say("$K$")][:column],
    ]
    lines = []
    for row in result.rows:
        for mode in range(result.points[0].modes):
            load, reference = nth(row.loads, mode), nth(row.references, mode)
            rest = [_detail(row, key) for key in details]
            rest += [number(row.effective_length_factor, 4, "")][:column]
            lines.append(
                (
                    *(f"{row.at[name]:.10g}" for name in first.at),
                    *[str(mode + 1)][:several],
                    number(load, direction=-bounded),
                    *[number(None if mode else row.upper, direction=1)][:bounded],
                    number(reference),
                    percent(load, reference),
                    *(cell if not mode else "" for cell in rest),
                )
            )
    yield Table(tuple(header), tuple(lines))
    note = "The reference is an independent spectral solution."
    if column:
        note += (
            " The effective length factor $K$ refers to the whole length, the greatest stiffness "
            "and the greatest compressive force."
        )
    yield say(note)


def parameter_headings(result: Result) -> list[Text]:
    units = result.sweep.units
    return [
        say("{} ({})", sp.Symbol(name), unit_text(units[name]))
        if name in units
        else say("{}", sp.Symbol(name))
        for name in result.rows[0].at
    ]


def with_unit(heading: str, result: Result) -> Text:
    unit = result.sweep.load_unit
    return say("{} ({})", heading, unit_text(unit.text)) if unit and unit.text else say(heading)


def unit_text(unit: str) -> str:
    raised = re.sub(r"(?:\^|\*\*)([2346])", lambda power: "²³⁴⁶"["2346".index(power[1])], unit)
    return re.sub(r"(?<!\*)\*(?!\*)", "·", raised)


def nth(values: tuple[float, ...], index: int) -> float | None:
    return values[index] if index < len(values) else None


def number(value: float | None, digits: int = 7, missing: str = "none", direction: int = 0) -> str:
    """`direction` rounds down or up, so that a printed bound is still a bound."""
    if value is None:
        return missing
    if direction:
        place = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
        value = direction * math.ceil(direction * value / place) * place
    return f"{value:#.{digits}g}".removesuffix(".")


def percent(load: float | None, reference: float | None) -> str:
    if load is None or reference is None:
        return ""
    error = round(100 * (load / reference - 1), 4)
    return f"{error:+.4f}" if error else "0.0000"


def _detail(row: Row, key: str) -> str:
    if key not in row.details:
        return ""
    value = row.details[key]
    return f"{100 * value:.4f}" if key == "fit_error" else f"{round(value, 9) + 0.0:.5g}"
