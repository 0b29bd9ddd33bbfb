"""A user's own words, in which $...$ is mathematics if it keeps to a safe part of LaTeX."""

import re

from symbuckle.parsing.tokens import GREEK
from symbuckle.report.document import Text
from symbuckle.report.printers.notation import TEX_TOKEN
from symbuckle.symbols import Label

# As in Pandoc, no space stands inside either sign, so "$5 or $6" is no formula.
_FORMULA = re.compile(r"\$([^\s$](?:[^$]{0,200}[^\s$])?)\$(?!\d)")
_LETTERS = (*GREEK.values(), "varphi", "varepsilon", "vartheta", "ell", "infty", "partial", "circ")
_SIGNS = (
    *("le", "leq", "ge", "geq", "ne", "neq", "approx", "sim", "propto", "to", "in", "pm", "mp"),
    *("times", "cdot", "dots", "ldots", "int", "sum", "quad", ",", ";", " ", "%"),
    *("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "ln", "log", "min", "max"),
)
# The role of each token that is allowed. No command here can read a file or define another.
_ROLES = {
    **{f"\\{name}": "l" for name in _LETTERS},
    **dict.fromkeys([*"+-=<>/()[]|,.:;!*", *(f"\\{name}" for name in _SIGNS)], "s"),
    **dict.fromkeys((r"\mathrm", r"\mathit", r"\mathbf", r"\mathcal"), "t"),
    **dict.fromkeys((r"\sqrt", r"\bar", r"\hat", r"\tilde", r"\dot", r"\ddot"), "u"),
    **{r"\frac": "f", " ": "", **{sign: sign for sign in "{}^_'"}},
}
# A letter, a sign, or a command with its arguments, and then at most one script of each sort.
_RAISED, _LOWERED = r"'*+(?:\^t?l)?", "_t?l"
_WELL_FORMED = re.compile(
    rf"(?:(?>[ls]|[tu]l|fll|^)(?>{_LOWERED}{_RAISED}|{_RAISED}(?:{_LOWERED})?))*+"
)


def with_mathematics(words: str) -> Text:
    """Whatever else stands between two dollar signs stays text, as it was typed."""
    parts = (
        (_formula(part) or f"${part}$") if index % 2 else part
        for index, part in enumerate(_FORMULA.split(words))
    )
    return Text(tuple(part for part in parts if part != ""))


def left_as_text(words: str) -> list[str]:
    return [found[0] for found in _FORMULA.finditer(words) if _formula(found[1]) is None]


def _formula(typed: str) -> Label | None:
    tex = "".join(f"\\{GREEK[c]} " if c in GREEK else c for c in typed)
    # Brackets keep one size in a line of text, and words are upright letters.
    tex = re.sub(r"\\(?:left|right)(?=[()\[\]|])", "", tex)
    tex = re.sub(r"\\text(\{[A-Za-z ]*\})", lambda m: r"\mathrm" + m[1].replace(" ", r"\ "), tex)
    # After a prime and a space, TeX would take an exponent for a second one.
    tex = re.sub("' +(?=['^])", "'", tex)
    roles = "".join(
        "l" if token.isascii() and token.isalnum() else _ROLES.get(token, "?")
        for token in TEX_TOKEN.findall(tex)
    )
    # A group in braces counts as one letter, if it is well formed itself.
    while (group := re.search(r"\{([^{}]*)\}", roles)) and _WELL_FORMED.fullmatch(group[1]):
        roles = roles.replace(group[0], "l")
    return Label(tex) if _WELL_FORMED.fullmatch(roles) else None
