"""The rows as CSV."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from symbuckle.errors import printable

_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?", re.IGNORECASE)
# What a spreadsheet would run as a formula, or turn into a truth value or a date.
_NOT_TAKEN_AS_TEXT = re.compile(
    r"\s*[-=+@].*|true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\d+|[\d/-]+",
    re.IGNORECASE,
)


def csv_text(rows: Sequence[Mapping[str, Any]], units: Mapping[str, str | None]) -> str:
    """`rows` are those of the JSON. Each of `units` gets a last column, such as `load_unit`."""
    lines = [
        _cells(row) | {f"{name}_unit": unit for name, unit in units.items() if unit} for row in rows
    ]
    header = list(dict.fromkeys(key for line in lines for key in line))
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(_as_cell, header))
    writer.writerows([_as_cell(line.get(key)) for key in header] for line in lines)
    return output.getvalue()


def _cells(row: Mapping[str, Any]) -> dict[str, Any]:
    cells = {f"at.{name}" if name in row else name: value for name, value in row["at"].items()}
    modes: dict[str, Any] = {}
    for key, value in row.items():
        if isinstance(value, list):
            cells[key] = value[0] if len(value) == 1 else " ".join(map(str, value))
            modes |= {f"{key}_{n}": item for n, item in enumerate(value, 1) if len(value) > 1}
        elif key != "at":
            cells[key] = value
    return cells | modes


def _as_cell(value: object) -> object:
    if not isinstance(value, str) or _NUMBER.fullmatch(value):
        return value
    text = printable(value)
    return f"'{text}" if _NOT_TAKEN_AS_TEXT.fullmatch(text) else text
