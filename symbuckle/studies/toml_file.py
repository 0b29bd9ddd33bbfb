"""Reads a TOML file as editors save it, and its tables as people fill them in."""

import codecs
import re
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from symbuckle import limits
from symbuckle.errors import SymbuckleError, quoted, suggestion
from symbuckle.parsing.expressions import read_number

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Word processors put these in place of the plain characters.
_TYPOGRAPHY = str.maketrans("“”„‘’\xa0−", '"""\'\' -')
_YES, _NO = ("true", "yes", "on", "1"), ("false", "no", "off", "0")


def load(path: Path) -> dict[str, Any]:
    try:
        if not path.is_file():
            raise SymbuckleError("there is no such file; check its name")
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise SymbuckleError(
            f"it cannot be read ({error.strerror}); check its permissions"
        ) from None
    if len(data) > limits.FILE_BYTES:
        raise SymbuckleError(f"it is too large; keep a file within {limits.FILE_BYTES:,} bytes")
    text = re.sub(r"\r\n?", "\n", _decoded(data)).rstrip("\x1a\0")
    plain = re.sub(r"(?m)^```\w*$", "", text).translate(_TYPOGRAPHY)
    lowered = re.sub(r"(?im)(=\s*)(true|false)(\s*(?:#.*)?)$", lambda m: m[0].lower(), plain)
    errors = []
    for attempt in (text, plain, lowered):
        try:
            return tomllib.loads(attempt)
        except (ValueError, RecursionError) as error:
            errors.append(
                "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
            )
    remedy = (
        "put LaTeX in single quotes" if "\\" in errors[0] else "correct it, and put text in quotes"
    )
    raise SymbuckleError(f"it is not valid TOML: {errors[0][:120]}; {remedy}")


def _decoded(data: bytes) -> str:
    unmarked = (
        "utf-16-le" if data[1:2] == b"\0" else "utf-16-be" if data[:1] == b"\0" else "utf-8-sig"
    )
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), unmarked)
    for attempt in (encoding, "cp1252"):
        try:
            return data.decode(attempt)
        except UnicodeDecodeError:
            continue
    raise SymbuckleError("it is not text in a known encoding; save it as UTF-8")


class Table:
    """One table of a file. Keys may be in any letter case, and values in quotes."""

    def __init__(self, given: object, known: Collection[str], what: str) -> None:
        if not isinstance(given, Mapping):
            raise SymbuckleError(f"{what} must be a table of keys and values, not {quoted(given)}")
        self._values: dict[str, Any] = {}
        for written, value in given.items():
            key = written.strip().lower().replace("-", "_").replace(" ", "_")
            if key not in known:
                raise SymbuckleError(
                    f"unknown key {quoted(written)} in {what}; {suggestion(key, known)}"
                )
            if key in self._values:
                raise SymbuckleError(f"the key {quoted(key)} stands twice in {what}; remove one")
            self._values[key] = value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def get(self, key: str, default: Any = None) -> Any:
        return self._values.get(key, default)

    def several(self, key: str) -> list[Any]:
        """One value or a list of them, as a list."""
        value = self._values.get(key, [])
        return value if isinstance(value, list) else [value]

    def text(self, key: str) -> str:
        value = self._values.get(key, "")
        if isinstance(value, list | dict):
            raise SymbuckleError(f"{key} must be text; put it in quotes")
        return " ".join(str(value).split())

    def flag(self, key: str, default: bool) -> bool:
        word = str(self._values.get(key, default)).strip().lower()
        if word not in _YES + _NO:
            raise SymbuckleError(f"{key} must be true or false, not {quoted(word)}")
        return word in _YES

    def number(self, key: str) -> float | None:
        return float(read_number(self._values[key], key)) if key in self else None

    def counts(self, key: str) -> list[int]:
        items = [
            part
            for v in self.several(key)
            for part in (v.split(",") if isinstance(v, str) else [v])
        ]
        numbers = [read_number(item, key) for item in items]
        if not all(number.is_Integer for number in numbers):
            raise SymbuckleError(f"{key} must hold whole numbers, not {quoted(self._values[key])}")
        return [int(number) for number in numbers]
