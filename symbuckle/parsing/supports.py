"""Reads the names that people give to supports."""

import re
from collections.abc import Sequence

from symbuckle.errors import SymbuckleError, quoted, suggestion

COLUMN_ENDS = {
    "clamped": ("c", "clamp", "fixed", "fix", "builtin", "encastre", "encastré"),
    "pinned": ("p", "h", "ss", "pin", "hinged", "hinge", "roller", "simplysupported", "simple"),
    "free": ("f",),
    "sliding": ("g", "guided", "slide", "slider"),
}
BEAM_ENDS = {
    "fork": ("forks", "forked", "pinned", *COLUMN_ENDS["pinned"]),
    "clamped": COLUMN_ENDS["clamped"],
    "free": COLUMN_ENDS["free"],
}
_PAIRS = {
    "cantilever": "clamped free",
    "cantilevered": "clamped free",
    "propped": "clamped pinned",
    "proppedcantilever": "clamped pinned",
    "simplysupported": "pinned pinned",
    "pinended": "pinned pinned",
    "ss": "pinned pinned",
    "s s": "pinned pinned",
    "forks": "fork fork",
}


def read_supports(text: str | Sequence[str], ends: dict[str, tuple[str, ...]]) -> tuple[str, str]:
    """The two ends that `text` names, the one at x = 0 first."""
    if isinstance(text, tuple | list):
        text = "-".join(map(str, text))
    plain = str(text).split("-")
    if len(plain) == 2 and set(plain) <= set(ends):
        return plain[0], plain[1]
    spelt = " ".join(re.findall(r"\w+", str(text)[:200].lower().replace("_", " ")))
    spelt = re.sub(r"\b(simply|built|propped|pin) (supported|in|cantilever|ended)", r"\1\2", spelt)
    words = _PAIRS.get(spelt, spelt).split()
    if len(words) == 1 and len(words[0]) == 2:
        words = list(words[0])
    if len(words) != 2:
        raise SymbuckleError(
            f"the supports {quoted(text)} do not name two ends; write them as in clamped-free, "
            "with the end at x = 0 first"
        )
    first, second = (_end(word, ends) for word in words)
    return first, second


def _end(word: str, ends: dict[str, tuple[str, ...]]) -> str:
    for end, synonyms in ends.items():
        if word == end or word in synonyms:
            return end
    if word == "s":
        raise SymbuckleError("the end 'S' is unclear; write pinned or sliding")
    raise SymbuckleError(f"unknown end {quoted(word)}; {suggestion(word, ends)}")
