"""What columns and beams have in common."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self

import sympy as sp
from sympy.core.function import AppliedUndef

from symbuckle import limits
from symbuckle.errors import SymbuckleError, quoted
from symbuckle.expanding import expanded
from symbuckle.model.attachments import Spring
from symbuckle.parsing.expressions import Written, callers_symbols, read
from symbuckle.parsing.tokens import canonical_name
from symbuckle.symbols import X

# The derivatives of a column's deflection that each end holds at zero.
HELD = {"clamped": (0, 1), "pinned": (0,), "sliding": (1,), "free": ()}


def name_of(symbol: sp.Symbol) -> str:
    return canonical_name(symbol.name)


def by_name(symbols: Iterable[sp.Symbol]) -> tuple[sp.Symbol, ...]:
    return tuple(sorted(set(symbols) - {X}, key=name_of))


@dataclass(frozen=True, init=False)
class Problem:
    """A member on 0 <= x <= length. Its laws are SymPy expressions in the plain symbol x."""

    kind: ClassVar[str]
    law_names: ClassVar[tuple[str, ...]]

    stiffness: sp.Expr
    supports: str
    length: sp.Expr
    springs: tuple[Spring, ...] = field(repr=False)
    notes: tuple[str, ...] = field(compare=False, repr=False)

    @property
    def ends(self) -> tuple[str, ...]:
        return tuple(self.supports.split("-"))

    @property
    def laws(self) -> dict[str, sp.Expr]:
        return {name: getattr(self, name) for name in self.law_names}

    @cached_property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        return by_name(sp.Tuple(*self._expressions()).free_symbols)

    @cached_property
    def undefined(self) -> tuple[sp.Expr, ...]:
        """The undefined functions, such as f(x), in its laws."""
        return tuple(sorted(sp.Tuple(*self._expressions()).atoms(AppliedUndef), key=str))

    def substituted(self, values: Mapping[sp.Symbol, sp.Expr]) -> Self:
        """The same problem with values in place of parameters."""
        other = copy(self)
        for cached in ("parameters", "undefined"):
            vars(other).pop(cached, None)
        other._set(
            **{name: law.xreplace(values) for name, law in self.laws.items()},
            length=self.length.xreplace(values),
            springs=tuple(
                Spring(
                    s.kind, sp.S(s.position).xreplace(values), sp.S(s.stiffness).xreplace(values)
                )
                for s in self.springs
            ),
        )
        return other

    def _read(
        self, laws: Mapping[str, Written], length: Written | None, springs: Iterable[Spring] = ()
    ) -> None:
        springs = tuple(springs)
        if len(springs) > limits.PIECES:
            raise SymbuckleError(f"there are too many springs; use at most {limits.PIECES}")
        given = [*laws.values(), length, *(v for s in springs for v in (s.position, s.stiffness))]
        own = callers_symbols(given)
        notes: list[str] = []

        def expression(written: Written, what: str, constant: bool = False) -> sp.Expr:
            reading = read(written, f"the {what}")
            notes.extend(reading.notes)
            if constant and reading.expression.has(X):
                raise SymbuckleError(f"the {what} cannot depend on the position x; remove x")
            result = reading.expression.xreplace(own) if own else reading.expression
            return _without_load(result, what, notes)

        self._set(
            **{name: expression(law, LAW_TITLES[name]) for name, law in laws.items()},
            length=sp.S.One if length is None else expression(length, "length", constant=True),
            springs=tuple(
                Spring(
                    s.kind,
                    expression(s.position, "spring's position", constant=True),
                    expression(s.stiffness, "spring's stiffness", constant=True),
                )
                for s in springs
            ),
        )
        self._settle_length(length is not None, notes)
        if len(self.parameters) > limits.PARAMETERS:
            raise SymbuckleError(f"there are too many parameters; use at most {limits.PARAMETERS}")
        if units := [s.name for s in self.parameters if s.name in _UNITS]:
            raise SymbuckleError(
                f"{units[0]} is a unit, and laws hold none; name the quantity, and give its value "
                "apart, as in --at 'EI=1750 kN*m^2'"
            )
        if clash := {f.name for f in self.undefined} & {p.name for p in self.parameters}:
            raise SymbuckleError(f"{quoted(min(clash))} is a function and a parameter; rename one")
        self._set(notes=tuple(dict.fromkeys(notes)))

    def _settle_length(self, given: bool, notes: list[str]) -> None:
        """L, or else l, is the length, unless the length is another symbol."""
        symbol = next((s for s in self.parameters if s.name in ("L", "l", "ell")), None)
        if symbol is None:
            return
        if not given:
            self._set(length=symbol)
        elif self.length.is_number:
            notes.append(f"{symbol} was read as the length, {self.length}; if it is not, rename it")
            substituted = self.substituted({symbol: self.length})
            vars(self).clear()
            vars(self).update(vars(substituted))

    def _expressions(self) -> list[sp.Expr]:
        restraints = [value for s in self.springs for value in (s.position, s.stiffness)]
        return [*self.laws.values(), self.length, *restraints]

    def _set(self, **fields: Any) -> None:
        vars(self).update(fields)


_UNITS = ("kN", "MN", "Pa", "kPa", "MPa", "GPa", "kNm", "kip", "lbf", "cm", "mm")
LAW_TITLES = {
    "stiffness": "stiffness",
    "axial": "axial force",
    "preload": "preload",
    "foundation": "foundation",
    "torsion": "torsional stiffness",
    "moment": "moment",
}


def _without_load(law: sp.Expr, what: str, notes: list[str]) -> sp.Expr:
    """P names the load that is sought, so it cannot be a parameter too."""
    load = next((symbol for symbol in law.free_symbols if symbol.name == "P"), None)
    if load is None:
        return law
    if what in ("axial force", "moment"):
        shape = law.xreplace({load: sp.S.One})
        if expanded(sp.piecewise_fold(law.diff(load) - shape)) == 0 == law.xreplace({load: 0}):
            notes.append(f"the {what} is P times its law already, so the factor P was dropped")
            return shape
    raise SymbuckleError(f"P is the load that is sought; in the {what}, use another name")
