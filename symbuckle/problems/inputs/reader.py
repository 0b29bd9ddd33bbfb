"""Reads the expressions of one problem, and remembers what it had to guess or to name."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import sympy as sp

from symbuckle.errors import SymbuckleError, quoted
from symbuckle.expanding import expanded
from symbuckle.notices import Notice
from symbuckle.parsing.expressions import Reading, Written, callers_symbols, read
from symbuckle.parsing.tables import names_table, read_table
from symbuckle.parsing.units import FORCE, MASS, POUND, as_text, read_unit
from symbuckle.parsing.values import read_values, split_unit
from symbuckle.problems.inputs.tabulated import Tabulated, tabulated
from symbuckle.problems.unknown import Unknown
from symbuckle.symbols import X

# Loading Pint takes half a second, so it is asked only about a number before a likely unit.
_NUMBER = r"\s*[-+]?[\d.][\d./eE+-]*(?:\s*[xX×*·]\s*10(?:(?:\^|\*\*)[-+]?\d+|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?\s*"
_QUANTITY = re.compile(
    _NUMBER + r"""(?:['′"″]\s*|"""
    r"(?i:(?:[kmg]n|dan|n(?=\s*[*/·.\s-]\s*[cm]?m))(?:[cm]?m)?|n[cm]?m|(?-i:[cmk]?m)|[cm]m|"
    r"[kmg]?pa|kgf?|tonnes?|t(?=/m)|tf(?=[/*·][cm]?m)|k(?=/ft|/in)|slugs?|newtons?|grams?|"
    r"met(?:re|er)s?|ft|foot|feet|in|inch|inches|(?:kips?|lb[fms]?)(?:ft|in)?|[pk][sl][if])"
    r"(?![A-Za-z_]).*)"
)
# After a number these letters are parameters, though they are units too.
_LONE_UNITS = {"N": ("newton", FORCE), "t": ("tonne", MASS), "g": ("gram", MASS)}
_LONE_UNIT = re.compile(rf"({_NUMBER})\s([Ntg])\s*")
ANY_DIMENSION = sp.Symbol("any dimension", positive=True)


class Reader:
    def __init__(self, given: Iterable[object], unknown: Unknown, folder: Path | None) -> None:
        self._folder = folder
        self._own = callers_symbols(given)
        self._unknown = unknown
        self.notices: list[Notice] = []
        self.readings: dict[str, Reading] = {}
        # Each placeholder bears the name that its parameter should get, if that name is free.
        self.quantities: dict[sp.Dummy, object] = {}
        # Tapers and tables need the length, so placeholders stand in until it is settled.
        self.length = sp.Dummy("length")
        self.tables: dict[sp.Dummy, Tabulated] = {}
        self.has_units = False  # Whether a section's sizes call for a length with a unit.

    def law(self, written: Written, what: str, times_unknown: bool = False) -> sp.Expr:
        """An expression in x. With `times_unknown`, it is the shape of the load that is sought."""
        self.readings[what] = reading = read(written, f"the {what}")
        self.notices += [Notice("reading", note) for note in reading.notes]
        law = reading.expression.xreplace(self._own) if self._own else reading.expression
        return self._without_unknown(law, what, times_unknown)

    def constant(self, written: Written, what: str) -> sp.Expr:
        value = self.law(written, what)
        if value.has(X):
            raise SymbuckleError(f"the {what} cannot depend on the position x; remove x")
        return value

    def quantity(self, given: object, name: str, dimension: sp.Expr | None) -> sp.Expr | None:
        """For a value with a unit, such as "5.5 m", a parameter that is preset to it; else None."""
        if text := as_text(given):
            return self.preset(text, name)
        if not isinstance(given, str) or dimension is None:
            return None
        if lone := _LONE_UNIT.fullmatch(given):
            word, own = _LONE_UNITS[lone[2]]
            if own == dimension:
                self._note(
                    f"in {quoted(given.strip())}, {lone[2]} was read as a parameter; "
                    f"for the unit, write {quoted(f'{lone[1].strip()} {word}')}"
                )
        elif _QUANTITY.fullmatch(given):
            with suppress(SymbuckleError):
                return self._measured(given.strip(), name, dimension)
        return None

    def _measured(self, text: str, name: str, dimension: sp.Expr) -> sp.Expr | None:
        unit = read_unit(split_unit(text)[1])
        if unit.dimension == dimension or dimension.has(ANY_DIMENSION):
            return self.preset(text, name)
        if unit.as_mass and unit.as_mass.dimension == dimension:
            return self.preset(POUND.sub("lbm", text), name)
        if unit.text[:2].isalpha():  # In "2 m*g" and "2 m/L", the letters are meant as parameters.
            self._note(
                f"in {quoted(text)}, {unit.text} was read as parameters, since as a unit it does "
                f"not have the dimension {str(dimension).replace('**', '^')}; correct the unit"
            )
        return None

    def _note(self, text: str) -> None:
        self.notices.append(Notice("reading", text))

    def table(self, given: object, name: str, dimension: sp.Expr | None) -> sp.Expr | None:
        """The law that @FILE names, or None if it is no table."""
        if not isinstance(given, str) or not names_table(given):
            return None
        placeholder = sp.Dummy("table")
        self.tables[placeholder], size = tabulated(read_table(str(given), self._folder), dimension)
        return placeholder * (self.preset(size, f"{name}_max") if size else 1)

    def number(self, placeholder: sp.Expr) -> sp.Expr:
        """The value of a preset parameter, in newtons and metres."""
        values = read_values(placeholder.name, self.quantities[placeholder])
        if len(values.numbers) > 1:
            raise SymbuckleError(f"{placeholder.name} is one value here; list others with --at")
        return values.in_base_units[0]

    def length_of_tables(self) -> sp.Expr | None:
        """The last position in the tables, if any of them tells the length."""
        tables = [table for table in self.tables.values() if not table.is_relative]
        if not tables:
            return None
        longest = max(tables, key=lambda table: table.positions[-1] * (table.metres or 1))
        return self.preset(longest.own_length, "L") if longest.metres else longest.positions[-1]

    def preset(self, value: object, name: str) -> sp.Expr:
        """A new parameter with this value. The same name and value give the same parameter."""
        for placeholder, known in self.quantities.items():
            if (placeholder.name, known) == (name, value):
                return placeholder
        self.quantities[placeholder := sp.Dummy(name)] = value
        return placeholder

    def _without_unknown(self, law: sp.Expr, what: str, times_unknown: bool) -> sp.Expr:
        name, noun = self._unknown.symbol.name, self._unknown.noun
        sought = next((symbol for symbol in law.free_symbols if symbol.name == name), None)
        if sought is None:
            return law
        if times_unknown:
            shape = law.xreplace({sought: sp.S.One})
            proportional = expanded(sp.piecewise_fold(law.diff(sought) - shape)) == 0
            if proportional and law.xreplace({sought: 0}) == 0:
                text = f"the {what} is {name} times its law already, so the factor {name} was"
                self._note(f"{text} dropped")
                return shape
        raise SymbuckleError(
            f"{name} is the {noun} that is sought; in the {what}, use another name"
        )
