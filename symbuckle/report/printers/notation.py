"""Turns the LaTeX of our own labels into text, for the terminal."""

import re
from collections.abc import Callable, Iterator, Mapping

import sympy as sp

TEX_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_FONTS = ("mathrm", "mathcal", "mathit", "mathbf", "text", "textit", "operatorname")
_SIZES = re.compile(r"left|right|[Bb]igg?[lr]?|displaystyle|limits|!")
_SPACES = {",": " ", ";": " ", " ": " ", "quad": "\t", "qquad": "\t"}
_ACCENTS = {"bar": "_bar", "tilde": "~", "hat": "_hat"}


def from_latex(tex: str, commands: Mapping[str, str], script: Callable[[str, str], str]) -> str:
    """`commands` spells what follows a backslash. `script` sets what follows ^ or _."""

    def group(tokens: Iterator[str]) -> str:
        text = ""
        for token in tokens:
            if token == "}":
                break
            text += item(token, tokens)
        return text

    def argument(tokens: Iterator[str]) -> str:
        return item(next((token for token in tokens if token != " "), ""), tokens)

    def item(token: str, tokens: Iterator[str]) -> str:
        if token == "{":
            return group(tokens)
        if token in ("^", "_"):
            return script(token, argument(tokens))
        if not token.startswith("\\"):
            return token
        name = token[1:]
        if name in _FONTS:
            text = argument(tokens)
            return commands.get(f"{name} {text}", text)
        if name in _ACCENTS:
            return argument(tokens) + commands.get(name, _ACCENTS[name])
        if name in ("frac", "tfrac", "dfrac"):
            return f"\0{_term(argument(tokens))}/{bracketed(argument(tokens))}\1"
        if name == "int" and (ahead := next(tokens, "")) == "_":
            lower, _, upper = argument(tokens), next(tokens, ""), argument(tokens)
            return f"{commands[name]}[{lower}, {upper}]"
        if name == "int":
            return commands[name] + item(ahead, tokens)
        if name == "sqrt":
            return f"{commands.get(name, name)}({argument(tokens)})"
        return "" if _SIZES.fullmatch(name) else commands.get(name, _SPACES.get(name, name))

    # A fraction, marked off by \0 and \1, needs brackets only where a factor follows it.
    text = group(iter(TEX_TOKEN.findall(tex)))
    text = re.sub("\0([^\0\1]*)\1(?= *[\\w(\0∫√])", r"(\1)", text)
    return re.sub("[\0\1]", "", re.sub(" {2,}", " ", text)).replace("\t", "  ")


def bracketed(text: str) -> str:
    """In brackets, unless it is one name, number or call."""
    return text if re.fullmatch(r"[\w.'^]+", _outermost(text)) else f"({text})"


def digits_of(number: sp.Float) -> str:
    """Seven digits of a double. A number of any other precision was given its digits on purpose."""
    if number._prec == 53 or number._prec < 30:
        return f"{float(str(number)):.7g}"
    return str(number).removesuffix(".")


def _term(text: str) -> str:
    return f"({text})" if re.search(r".[-+]", _outermost(text)) else text


def _outermost(text: str) -> str:
    """The text with each pair of brackets, and all within it, replaced by a prime."""
    while (shorter := re.sub(r"\([^()]*\)", "'", text)) != text:
        text = shorter
    return text
