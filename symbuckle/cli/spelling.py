"""Spells mathematical signs in ASCII, for a stream whose encoding lacks them."""

import re
import unicodedata

_SIGNS = {
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "−": "-", "–": "-", "—": "-", "·": "*", "⋅": "*",
    "×": "*", "±": "+/-", "√": "sqrt ", "∞": "inf", "∫": "integral ", "∑": "sum ", "∂": "d",
    "→": "->", "…": "...", "⋯": "...", "′": "'", "″": "''", "°": " deg", "─": "-", "━": "-",
    "│": "|", "⁄": "/", "∈": "in", "‘": "'", "’": "'", "“": '"', "”": '"',
}  # fmt: skip
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ"


def spelt_for(text: str, encoding: str) -> str:
    """The text, with cm^4 for cm⁴ and pi for π wherever the encoding needs that."""

    def fitted(match: re.Match[str]) -> str:
        try:
            match[0].encode(encoding)
        except UnicodeEncodeError:
            return ("^" if match[0][0] in _RAISED else "") + "".join(map(_in_ascii, match[0]))
        return match[0]

    return re.sub(rf"[{_RAISED}]+|[^\0-\x7f]", fitted, text)


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        letter = greek[2].lower().replace("lamda", "lambda")
        return letter if greek[1] == "SMALL" else letter.title()
    if character in _SIGNS:
        return _SIGNS[character]
    parts = (c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c))
    plain = "".join(_SIGNS.get(part, part) for part in parts)
    return plain if plain.isascii() else character
