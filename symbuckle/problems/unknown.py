"""What a problem asks for, and the further numbers that follow from it."""

from dataclasses import dataclass

import sympy as sp

from symbuckle.symbols import Label, P


@dataclass(frozen=True)
class Unknown:
    """A load, a frequency or an eigenvalue. The system's eigenvalue is it to the `power`."""

    symbol: sp.Symbol = P
    tex: str = "P"
    noun: str = "load"
    plural: str = "loads"
    lowest: str = "critical load"
    subscript: str = r"\mathrm{cr}"
    shape: str = "Buckled shape"
    power: int = 1
    # Methods and references count from here. It is added to what a user takes away.
    origin: sp.Expr = sp.S.Zero

    @property
    def as_stated(self) -> "Unknown":
        """With the origin added, as the rows have it."""
        return self

    def with_origin(self, formula: sp.Expr | None) -> sp.Expr | None:
        return formula + self.origin if self.origin and formula is not None else formula

    def error(self, value: float, true: float) -> float:
        """Relative to the true value with its origin, unless that is zero."""
        whole = true + float(self.origin)
        return (value - true) / (whole if abs(whole) > 1e-8 * true else true)

    @property
    def is_load(self) -> bool:
        return self.noun == "load"

    @property
    def function(self) -> str:
        """The name of the function in an exported module."""
        return self.lowest.replace(" ", "_")

    @property
    def in_unit_form(self) -> Label:
        return Label(rf"\bar{{{self.tex}}}")

    def label(self, subscript: str = "") -> Label:
        """The lowest value's symbol, or with a word such as "lower", that of a bound."""
        index = rf"\mathrm{{{subscript}}}" if subscript else self.subscript
        return Label(f"{self.tex}_{{{index}}}" if index else self.tex)


FREQUENCY = Unknown(
    symbol=sp.Symbol("omega"),
    tex=r"\omega",
    noun="frequency",
    plural="frequencies",
    lowest="natural frequency",
    subscript="1",
    shape="Mode shape",
    power=2,
)


@dataclass(frozen=True)
class Extra:
    """A further result, such as K, with a value for the first mode or for each.

    `key` names the first value in JSON and in `Row.extras`, and `list_key` all of them in JSON.
    One without a `key` is read off the converged values, whatever the method. It may hold words,
    or a value for each piece.
    """

    key: str
    values: tuple[float | str | None, ...]
    list_key: str = ""
    by_piece: bool = False
