"""What an author chooses of a table, a figure and their place on the page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from symbuckle import limits
from symbuckle.errors import SymbuckleError, quoted

_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "in": 25.4, "pt": 25.4 / 72.27}
_NARROWEST, _WIDEST = 50, 400
_MOST_DECIMALS = 12


@dataclass(frozen=True)
class Presentation:
    """An empty field leaves the choice to us. `width` is the figure's, in millimetres."""

    columns: tuple[str, ...] = ()
    decimals: int | None = None
    caption: str = ""
    panels: tuple[str, ...] = ()
    width: float | None = None
    plot_caption: str = ""
    label: str = ""
    floats: bool = False


DEFAULT = Presentation()


def presentation(
    *,
    columns: str | Sequence[str] | None = None,
    decimals: int | None = None,
    caption: str | None = None,
    panels: str | Sequence[str] | None = None,
    width: str | float | None = None,
    plot_caption: str | None = None,
    label: str | None = None,
    floats: bool = False,
) -> Presentation:
    """From the flags, arguments or keys of these names."""
    if decimals is not None:
        decimals = limits.whole_number("decimals", decimals, _MOST_DECIMALS, least=0)
    if label and not re.fullmatch(r"[A-Za-z0-9:._-]{1,60}", str(label)):
        raise SymbuckleError(
            f"{quoted(label)} is no label; use letters, digits and hyphens, as in tapered-1"
        )
    return Presentation(
        _names(columns),
        decimals,
        str(caption or ""),
        _names(panels),
        None if width is None else _millimetres(width),
        str(plot_caption or ""),
        re.sub("^(tab|fig|eq):", "", str(label or "")),
        floats,
    )


def _names(given: str | Sequence[str] | None) -> tuple[str, ...]:
    listed = ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given or "")
    return tuple(dict.fromkeys(filter(None, map(str.strip, listed.split(",")))))


def _millimetres(width: str | float) -> float:
    found = re.fullmatch(r"\s*(\d+\.?\d*)\s*(mm|cm|in|pt)?\s*", str(width))
    size = float(found[1]) * _MILLIMETRES[found[2] or "mm"] if found else 0
    if not _NARROWEST <= size <= _WIDEST:
        raise SymbuckleError(
            f"a figure cannot have the width {quoted(width)}; give one from {_NARROWEST} to "
            f"{_WIDEST} mm, as in 85mm, 8.5cm, 3.4in or 246pt"
        )
    return size
