"""Text that stays text in LaTeX, and the width of a formula."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from symbuckle.errors import printable
from symbuckle.parsing.tokens import GREEK
from symbuckle.report.printers.notation import TEX_TOKEN

# Only what plain pdflatex has in its own fonts.
_SYMBOLS = {
    **{character: "\\" + character for character in "#%&_"},
    **{letter: f"$\\{name}$" for letter, name in GREEK.items()},
    **{"\\": r"$\backslash$", "$": r"$\$$", "{": r"$\{$", "}": r"$\}$", "^": r"\^{}", "~": r"\~{}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", '"': "''", "`": r"\`{}", "[": "{[}", "]": "{]}"},
    **{"±": r"$\pm$", "·": r"$\cdot$", "×": r"$\times$", "≤": r"$\le$", "≥": r"$\ge$", "−": "$-$"},
    **{"–": "--", "—": "---", "’": "'", "‘": "`", "“": "``", "”": "''", "°": r"$^\circ$"},
    **{
        "µ": r"$\mu$",
        "√": r"$\surd$",
        "∞": r"$\infty$",
        "≈": r"$\approx$",
        "≠": r"$\ne$",
        "…": r"\dots{}",
        "⁻": "$^-$",
        **{raised: f"$^{digit}$" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
        **{lowered: f"$_{digit}$" for digit, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")},
        "ß": r"\ss{}",
        "ı": r"\i{}",
    },
    **{"ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}", "Ł": r"\L{}"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_WIDTHS = {
    **dict.fromkeys("0123456789/", 5.0),
    **dict.fromkeys("+-", 12.3),
    **dict.fromkeys(("=", "<", ">", r"\le", r"\ge", r"\times"), 13.4),
    **dict.fromkeys("()[]|,.'", 4.0),
    **dict.fromkeys((r"\bigl", r"\bigr", r"\big"), 0.8),
    **dict.fromkeys((r"\Bigl", r"\Bigr", r"\,"), 2.2),
    **{r"\ln": 11.7, r"\sin": 15.7, r"\cos": 16.8, r"\tan": 17.8, r"\cdot": 7.3, r"\qquad": 20.0},
    **dict.fromkeys(
        (" ", r"\mathrm", r"\mathit", r"\mathcal", r"\text", r"\textit", r"\operatorname", r"\bar"),
        0.0,
    ),
    **{
        r"\left": 4.5,
        r"\right": 4.5,
        r"\sqrt": 10.0,
        r"\int": 12.0,
        r"\cdots": 14.0,
        r"\quad": 10.0,
    },
    **{r"\hat": 0.0, r"\ell": 5.0, "m": 9.0, "w": 7.5, "M": 11.0, "W": 11.0},
}


def escaped(text: str) -> str:
    """Long words may break anywhere, so that no title runs off the page.

    Letters of other alphabets stay as they are, and `alphabets` tells TeX how to print them.
    """
    words = []
    for word in unicodedata.normalize("NFC", printable(text)).split(" "):
        step = 12 if word.isascii() else 8
        long = len(word) > 2 * step
        chunks = [word[i : i + step] for i in range(0, len(word), step)] if long else [word]
        words.append(r"\allowbreak{}".join("".join(map(_character, chunk)) for chunk in chunks))
    signed = re.sub(r"(?<!\S)-(?=\d)", "$-$", " ".join(words))
    return re.sub(r"(?<!\S)--(?=\w)", "-{}-", signed)


def _character(character: str) -> str:
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if not letter.isascii() or any(mark not in _ACCENTS for mark in marks):
        return character
    for mark in marks:
        letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
    return letter


@lru_cache(maxsize=4096)
def width(tex: str) -> float:
    """A little more than the width of a formula in points, in 10 pt Computer Modern."""
    return _group(iter(TEX_TOKEN.findall(tex)))


def _group(tokens: Iterator[str]) -> float:
    rows: list[list[float]] = [[0.0]]
    for token in tokens:
        if token in ("}", r"\end"):
            if token == r"\end":
                _argument(tokens)
            break
        if token == "&":
            rows[-1].append(10.0)
        elif token == "\\\\":
            rows.append([0.0])
        else:
            rows[-1][-1] += _item(token, tokens)
    return sum(max(row[i] for row in rows if i < len(row)) for i in range(max(map(len, rows))))


def _argument(tokens: Iterator[str]) -> float:
    return _item(next(tokens, " "), tokens)


def _item(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return _group(tokens)
    if token == r"\frac":
        return max(_argument(tokens), _argument(tokens)) + 2.5
    if token in ("^", "_"):
        return 0.82 * _argument(tokens) + 0.5
    if token == r"\begin":
        _argument(tokens)
        return _group(tokens) + 16
    if token in _WIDTHS:
        return _WIDTHS[token]
    if token[1:] in GREEK.values() or len(token) < 3:
        return 8.5 if token.lstrip("\\")[:1].isupper() else 6.0
    return 5.0 * len(token) - 2
