"""Splits a CSV or plain-text file into cells, and reads numbers as spreadsheets write them."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from symbuckle.errors import SymbuckleError, quoted
from symbuckle.parsing.files import marked_encoding

_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gb18030", "cp932", "cp949")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A blank stands for any run of spaces. Where two split a file equally well, the first is taken.
_SEPARATORS = ("\t", ";", "|", " ", ",")
_TYPOGRAPHY = str.maketrans("−–‑’“”", '---\'""', "\ufeff\u200b\u200e\u200f\0\x1a")
# A spreadsheet's #N/A, #REF! and #### stand in place of numbers, and begin no comment.
_COMMENT = re.compile(r"\s*(?!#N/A|#[A-Z/0]+[!?]|#{3,}[,;\t])(?:#+|//|%|!)")
_NO_ROW = re.compile(r'(?i)"?(?:sep=|total\b|sum\b)|```|[-=+|:\s]+$')
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>(?=[.,]?\d)[\d.,' ]{1,60}?)"
    r"(?:(?:[eEdD]| ?[x×*·] ?10(?:\^|\*\*))(?P<exponent>[-+]?\d{1,3}))?"
)
_FRACTION = re.compile(r"[-+]?\d{1,20}/[1-9]\d{0,20}")
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Line:
    number: int
    cells: tuple[str, ...]
    is_comment: bool = False

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def numbers(self) -> int:
        """How many of its cells look like numbers."""
        return 0 if self.is_comment else sum(map(is_number, self.cells))


def decoded(data: bytes, expected: str = "") -> str:
    """The text of a file. Digits are alike in all code pages, so only a header can be misread.

    Of the code pages, the one in which the word `expected` appears is taken.
    """
    if data.startswith(_WORKBOOKS):
        raise SymbuckleError("it is a workbook; save the sheet as CSV")
    marked = marked_encoding(data)
    if not marked and data.rstrip(b"\0").count(0) > len(data) // 4:
        marked = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    texts = []
    for encoding in [marked] if marked else ("utf-8", *_CODE_PAGES, "latin-1"):
        try:
            texts.append(data.decode(encoding))
        except UnicodeDecodeError:
            continue
    if not texts:
        raise SymbuckleError("its text is damaged; save it again, as UTF-8")
    return next((text for text in texts if expected in text), texts[0])


def split_lines(text: str) -> tuple[list[Line], str]:
    """The lines that are not blank, and the separator that finds numbers in most of them."""
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    lines = [(n, line) for n, line in enumerate(re.split(r"\r*\n|\r", text), 1) if line.strip()]
    lines = [(number, line) for number, line in lines if not _NO_ROW.match(line)]

    def rows_of_numbers(separator: str) -> int:
        sample = [_split(number, line, separator) for number, line in lines[:200]]
        return sum(line.numbers > 1 for line in sample)

    separator = max(_SEPARATORS, key=rows_of_numbers)
    split = (_split(number, line, separator) for number, line in lines)
    return [line for line in split if any(line.cells)], separator


def _split(number: int, line: str, separator: str) -> Line:
    comment = _COMMENT.match(line)
    line = line[comment.end() :] if comment else re.sub(r"\s+#\s.*", "", line)
    if separator == " ":
        # A unit in brackets belongs to the name before it.
        cells = re.findall(r'"[^"]*"|(?:[^\s(\[]|\s*\([^)]*\)|\s*\[[^\]]*\])+', line[:10_000])
    else:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            raise SymbuckleError(f"line {number} is no row of a table; remove it") from None
    plain = (re.sub(r'^="(.*)"$', r"\1", cell.strip()).strip("\"' ") for cell in cells)
    return Line(number, tuple(plain), comment is not None)


def is_number(cell: str) -> bool:
    return bool(_FRACTION.fullmatch(cell)) or any(
        _number(cell, mark) is not None for mark in _MARK_NAMES
    )


def read_numbers(cells: Sequence[tuple[int, str]], mark: str) -> list[Fraction]:
    """The exact numbers in cells, each of which comes with the number of its line."""
    numbers = []
    for line, cell in cells:
        number = Fraction(cell) if _FRACTION.fullmatch(cell) else _number(cell, mark)
        if number is None:
            fault = f"{quoted(cell)} is no number" if cell else "a cell is empty"
            raise SymbuckleError(
                f"in line {line}, {fault}; give each row a position and a value, "
                "and put units in the header"
            )
        numbers.append(number)
    return numbers


def decimal_mark(cells: Iterable[tuple[int, str]], separator: str) -> str:
    """The point or the comma, whichever the cells that can be read in one way only agree on."""
    proofs: dict[str, tuple[int, str]] = {}
    doubts = []
    for line, cell in cells:
        readings = {mark: _number(cell, mark) for mark in _MARK_NAMES}
        possible = [mark for mark, number in readings.items() if number is not None]
        if len(possible) == 1:
            proofs.setdefault(possible[0], (line, cell))
        elif readings["."] != readings[","]:
            doubts.append((line, cell))
    if len(proofs) > 1:
        (first, one), (second, other) = sorted(proofs.values())
        raise SymbuckleError(
            f"{quoted(one)} in line {first} and {quoted(other)} in line {second} differ in their "
            "decimal marks; use the point or the comma throughout"
        )
    for line, cell in () if proofs else doubts:
        # Files with semicolons come from countries where a point may group thousands.
        if "," in cell or separator == ";":
            raise SymbuckleError(
                f"in line {line}, the {_MARK_NAMES[',' if ',' in cell else '.']} in {quoted(cell)} "
                "may mark decimals or thousands; remove it, or add a fourth decimal"
            )
    return next(iter(proofs), ".")


def usual_width(lines: Sequence[Line]) -> int:
    """The number of cells that most lines have."""
    return Counter(map(width, lines)).most_common(1)[0][0]


def width(line: Line) -> int:
    """The number of cells up to the last one that is a number."""
    return max((i + 1 for i, cell in enumerate(line.cells) if is_number(cell)), default=0)


def _number(cell: str, mark: str) -> Fraction | None:
    """The number if `mark` is the decimal mark. The other mark may group thousands."""
    match = _NUMBER.fullmatch(cell)
    if match is None or match["digits"].endswith(","):
        return None
    whole, _, decimals = match["digits"].partition(mark)
    grouping = "[' " + ("," if mark == "." else ".") + "]"
    grouped = re.fullmatch(rf"[1-9]\d{{0,2}}(?:(?:{grouping}\d{{3}})*|(?:,\d\d)+,\d{{3}})", whole)
    if not re.fullmatch(r"\d*", decimals):
        return None
    if not re.fullmatch(r"\d*", whole) and (not grouped or match["exponent"] or mark in whole):
        return None
    digits = re.sub(r"\D", "", whole) + decimals
    exponent = int(match["exponent"] or 0) - len(decimals)
    return int(match["sign"] + digits) * Fraction(10) ** exponent
