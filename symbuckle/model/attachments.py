"""A point restraint on a column."""

import re
from dataclasses import dataclass

from symbuckle.errors import SymbuckleError, quoted, suggestion
from symbuckle.parsing.expressions import Written

_KINDS = {
    "lateral": ("lateral", "translation", "translational"),
    "rotation": ("rotation", "rotational", "rotary"),
}


@dataclass(frozen=True)
class Spring:
    """A `lateral` or `rotation` spring at x = `position`."""

    kind: str
    position: Written
    stiffness: Written

    def __post_init__(self) -> None:
        word = str(self.kind).strip().lower()
        kind = next((kind for kind, words in _KINDS.items() if word in words), None)
        if kind is None:
            raise SymbuckleError(f"unknown spring {quoted(word)}; {suggestion(word, _KINDS)}")
        object.__setattr__(self, "kind", kind)


def as_spring(given: object) -> Spring:
    """A spring, or the text KIND@POSITION=VALUE as one."""
    if isinstance(given, Spring):
        return given
    match = re.fullmatch(r"([^@=]+)@([^@=]+)=([^@=]+)", given) if isinstance(given, str) else None
    if match is None:
        raise SymbuckleError(
            f"{quoted(given)} is no spring; write lateral@POSITION=VALUE or rotation@POSITION=VALUE"
        )
    return Spring(match[1], match[2], match[3])
