"""Reads a law from a table of positions and values: @FILE or @FILE:COLUMN."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from symbuckle.errors import SymbuckleError, printable, quoted
from symbuckle.parsing import cells
from symbuckle.parsing.cells import Line
from symbuckle.parsing.files import read_bytes

TABLE_ROWS = 1000

_POSITION_NAMES = ("x", "z", "xi", "ξ", "x/l", "z/l", "position", "pos", "station", "distance")
_ROW_NUMBER_NAMES = ("", "#", "no", "no.", "nr", "nr.", "index", "id", "row", "node", "point")
_FRACTION_OF_LENGTH = re.compile(r"(?i)[xzs] ?/ ?[lh]|xi|ξ")
_RATIO = re.compile(r"(\w+) ?/ ?\1\w+")  # As in EI/EI0.
_NAME_AND_UNIT = (
    re.compile(r"(.*?)\s*\[(.*)\]"),
    re.compile(r"(.*?)\s*\((?![xz]\))(.*)\)"),
    re.compile(r"(.+?)(?:\s+in\s+|\s*,\s*|\s*/\s*)(.+)"),
    re.compile(
        r"(.+?)[_ ]((?:[cm]?m|ft|in|kg|kips?|lbf?|[kMG]?(?:N|Pa))(?:[_ *·./^\d-]|[cm]?m|ft|in)*)"
    ),
)
_NO_UNIT = ("", "-", "1")


@dataclass(frozen=True)
class Table:
    """Rows in the order of their positions, from 0. A repeated position is a step.

    The units are the header's text, or empty. If `is_relative`, the positions are x/L.
    """

    source: str
    positions: tuple[Fraction, ...]
    values: tuple[Fraction, ...]
    position_unit: str = ""
    value_unit: str = ""
    is_relative: bool = False


@dataclass(frozen=True)
class _Heading:
    text: str
    name: str
    unit: str


def names_table(written: object) -> bool:
    """Whether a law is @FILE. MATLAB's `@(x) 1 - x` is a formula."""
    return isinstance(written, str) and bool(re.match(r"\s*@(?!\(\s*\w+\s*\))", written))


def read_table(written: str, folder: Path | None = None) -> Table:
    """Reads @FILE or @FILE:COLUMN. With a `folder`, the file must lie in it or below it."""
    source = written.strip().removeprefix("@").strip()
    try:
        name, column = _file_and_column(source)
        text = cells.decoded(_content(name, folder), column)
        return _table(source, *cells.split_lines(text), column)
    except SymbuckleError as error:
        raise SymbuckleError(f"the table {quoted(source)}: {error}") from None


def _file_and_column(source: str) -> tuple[str, str]:
    """The colon of a Windows drive names no column."""
    drive = source[:2] if re.match(r"[A-Za-z]:[\\/]", source) else ""
    name, colon, column = source[len(drive) :].rpartition(":")
    return (drive + name.strip(), column.strip()) if colon else (source, "")


def _content(name: str, folder: Path | None) -> bytes:
    try:
        path = Path(name).expanduser() if folder is None else (folder / name).resolve()
    except (OSError, ValueError, RuntimeError):
        raise SymbuckleError("it cannot be read; check its name and its permissions") from None
    if folder is not None and not path.is_relative_to(folder.resolve()):
        raise SymbuckleError(
            "a problem file reads tables only from its own folder and those below it; "
            "copy the table there"
        )
    return read_bytes(path)


def _table(source: str, lines: Sequence[Line], separator: str, column: str) -> Table:
    above, rows = _header_and_rows(lines)
    headings = _headings(above, rows)
    across = _position_column(headings, rows)
    along = _value_column(headings, rows, across, column)
    mark = cells.decimal_mark(((r.number, cell) for r in rows for cell in r.cells), separator)
    positions, values = (
        cells.read_numbers([(row.number, row.cell(index)) for row in rows], mark)
        for index in (across, along)
    )
    numbers = [row.number for row in rows]
    if positions[0] > positions[-1]:
        positions, values, numbers = positions[::-1], values[::-1], numbers[::-1]
    _check_positions(positions, numbers)
    is_relative = bool(_FRACTION_OF_LENGTH.fullmatch(headings[across].name))
    units = headings[across].unit, headings[along].unit
    return Table(source, tuple(positions), tuple(values), *units, is_relative)


def _header_and_rows(lines: Sequence[Line]) -> tuple[Sequence[Line], list[Line]]:
    """Lines of words may stand above the rows and below them, but not between."""
    found = list(
        itertools.islice((i for i, line in enumerate(lines) if line.numbers > 1), TABLE_ROWS + 1)
    )
    if len(found) > TABLE_ROWS:
        raise SymbuckleError(f"it has more than {TABLE_ROWS} rows; keep fewer of them")
    if len(found) < 2:
        raise SymbuckleError(
            "it needs two rows or more, each with a position and a value; "
            "write plain numbers, and put units in the header"
        )
    first, last = found[0], found[-1]
    # A row with a slip in it must not pass for a header or a footnote.
    while first and lines[first - 1].numbers:
        first -= 1
    last = max(i for i, line in enumerate(lines) if i == last or line.numbers)
    return lines[:first], [line for line in lines[first : last + 1] if not line.is_comment]


def _headings(above: Sequence[Line], rows: Sequence[Line]) -> list[_Heading]:
    """One for each column. The units may stand in a line of their own, below the names."""
    count = cells.usual_width(rows)
    header = [line for line in above[-2:] if _fits(line, count)]
    if above and above[-1] not in header and not above[-1].is_comment and above[-1].cell(1):
        raise SymbuckleError(
            f"the header in line {above[-1].number} names fewer columns than the rows have; "
            "if commas mark decimals, separate the columns with semicolons"
        )
    names = header[-1].cells if header else ()
    for row in rows:
        if cells.width(row) > max(count, len(names)) or (not names and cells.width(row) < count):
            raise SymbuckleError(
                f"line {row.number} has {cells.width(row)} numbers where others have {count}; "
                "if commas mark its decimals, separate the columns with semicolons"
            )
    if len(header) == 2 and _is_line_of_units(header[1]):
        pairs = itertools.zip_longest(header[0].cells, header[1].cells, fillvalue="")
        names = tuple(
            name if _heading(name).unit else f"{name} [{unit.strip('[]() ')}]"
            for name, unit in pairs
        )
    return [_heading(text) for text in (*names, *[""] * (count - len(names)))]


def _fits(line: Line, count: int) -> bool:
    return len(line.cells) >= count and sum(map(bool, line.cells)) >= min(2, count - 1)


def _is_line_of_units(line: Line) -> bool:
    return any(re.fullmatch(r"[\[(].*[\])]|[cm]?m|ft|in|-", cell) for cell in line.cells)


def _heading(text: str) -> _Heading:
    if not (_FRACTION_OF_LENGTH.fullmatch(text) or _RATIO.fullmatch(text)):
        for pattern in _NAME_AND_UNIT:
            if match := pattern.fullmatch(text):
                unit = re.sub(r"[_ ]+", " ", match[2]).strip()
                return _Heading(text, match[1].strip(), "" if unit in _NO_UNIT else unit)
    return _Heading(text, text, "")


def _position_column(headings: Sequence[_Heading], rows: Sequence[Line]) -> int:
    """The column with a position's name, or else the first that holds numbers."""
    filled = _filled(headings, rows)
    named = [i for i in filled if headings[i].name.lower() in _POSITION_NAMES]
    if named:
        return min(named, key=lambda i: _POSITION_NAMES.index(headings[i].name.lower()))
    return filled[0]


def _filled(headings: Sequence[_Heading], rows: Sequence[Line]) -> list[int]:
    """The columns that hold numbers, without one that only counts the rows."""
    filled = [i for i in range(len(headings)) if any(cells.is_number(r.cell(i)) for r in rows)]
    has_header = any(heading.text for heading in headings)
    counts = has_header and headings[filled[0]].text.lower() in _ROW_NUMBER_NAMES
    return filled[1:] if counts and len(filled) > 2 else filled


def _value_column(
    headings: Sequence[_Heading], rows: Sequence[Line], position: int, wanted: str
) -> int:
    others = [i for i in _filled(headings, rows) if i != position]
    listed = ", ".join(printable(headings[i].name[:20]) or str(i + 1) for i in others[:12])
    if not wanted:
        if len(others) == 1:
            return others[0]
        raise SymbuckleError(
            f"line {rows[0].number} has several values; choose one as in @FILE:COLUMN, "
            f"from: {listed}"
        )
    for spelling in (str, str.casefold):
        found = [
            i
            for i in others
            if spelling(wanted) in (spelling(headings[i].name), spelling(headings[i].text))
        ]
        if len(found) > 1:
            raise SymbuckleError(f"two columns are named {quoted(wanted)}; choose one by number")
        if found:
            return found[0]
    numbered = {str(i + 1): i for i in others}
    if wanted not in numbered:
        raise SymbuckleError(f"it has no column of values {quoted(wanted)}; use one of: {listed}")
    return numbered[wanted]


def _check_positions(positions: Sequence[Fraction], lines: Sequence[int]) -> None:
    for index in range(1, len(positions)):
        if positions[index] < positions[index - 1]:
            raise SymbuckleError(
                f"the positions turn back between lines {lines[index - 1]} and {lines[index]}; "
                "sort the rows by position"
            )
        if index > 1 and positions[index] == positions[index - 2]:
            raise SymbuckleError(
                f"line {lines[index]} gives a position for the third time; a step takes two rows"
            )
    if positions[0] != 0:
        raise SymbuckleError(
            f"its positions start at {float(positions[0]):g}, in line {lines[0]}; "
            "measure them from the end of the member, where x = 0"
        )
    if positions[-1] == 0:
        raise SymbuckleError("all its positions are 0; add a row for the far end")
