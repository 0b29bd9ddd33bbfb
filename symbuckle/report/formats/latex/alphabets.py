"""Letters outside the Latin and Greek alphabets, which pdflatex does not know by itself."""

import unicodedata

# Places in the AMS's Cyrillic font, which every TeX with amsmath's fonts has.
_CAPITALS = dict(
    zip(
        "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯІЄЈЉЊЏЂЋЅ",
        (65, 66, 86, 71, 68, 69, 19, 17, 90, 73, 18, 75, 76, 77, 78, 79, 80, 82, 83, 84, 85, 70, 72,
         67, 81, 88, 87, 95, 89, 94, 3, 16, 23, 4, 5, 74, 1, 0, 2, 6, 7, 22),
        strict=True,
    )
)  # fmt: skip
_CYRILLIC = {
    **_CAPITALS,
    **{letter.lower(): place + (32 if place > 64 else 8) for letter, place in _CAPITALS.items()},
    **{"«": 60, "»": 62, "№": 125},
}
_KNOWN = {
    **{letter: rf"\cyrillicletter{{{place}}}" for letter, place in _CYRILLIC.items()},
    **{"Ї": r"\"I", "ї": r"\"{\i}", "ς": r"\ensuremath{\varsigma}", "Π": r"\ensuremath{\Pi}"},
    **{"Ξ": r"\ensuremath{\Xi}", "Υ": r"\ensuremath{\Upsilon}"},
    # TeX takes these Greek letters from the Latin alphabet.
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
}


def declarations(source: str) -> list[tuple[str, str]]:
    """The code point of each such letter in `source`, and what pdflatex is to print for it."""
    codes = {letter: f"{ord(letter):04X}" for letter in _foreign(source)}
    return [(code, _KNOWN.get(c, rf"\missingletter{{{code}}}")) for c, code in codes.items()]


def warning(source: str) -> str | None:
    """What to tell the user of a LaTeX source whose letters pdflatex cannot all print."""
    whole = source.startswith(r"\documentclass")
    missing = [letter for letter in _foreign(source) if not (whole and letter in _KNOWN)]
    if not missing:
        return None
    shown = " ".join(letter for letter in missing[:6] if not unicodedata.combining(letter))
    outcome = "prints their code points" if whole else "stops unless your preamble provides them"
    return (
        f"pdflatex has no font for {shown}{' ...' * (len(missing) > 6)}, and {outcome}; the LaTeX "
        "source holds the letters themselves, so compile it with xelatex or lualatex and a font "
        "that has them"
    )


def _foreign(source: str) -> list[str]:
    return sorted(letter for letter in set(source) if not letter.isascii())
