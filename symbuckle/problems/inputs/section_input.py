"""A section as an input of a problem: it supplies the laws, and checks that it can exist."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.frozen import Frozen
from symbuckle.laws.stretches import replaced
from symbuckle.notices import Notice
from symbuckle.numeric.compiled import compiled
from symbuckle.parsing.sections import read_section
from symbuckle.parsing.units import LENGTH, read_unit
from symbuckle.parsing.values import read_values, split_unit
from symbuckle.problems.inputs.fields import InNumbers, Input, Measure, Show
from symbuckle.problems.inputs.reader import Reader
from symbuckle.problems.inputs.sections import Properties, properties
from symbuckle.symbols import X

E, G, RHO = sp.symbols("E G rho")
# For each law: the material's factor, and a property's name, value and power of length.
Wanted = Mapping[str, tuple[sp.Expr, str, sp.Expr, int]]
_SAMPLES = np.linspace(0, 1, 201)


@dataclass(frozen=True)
class Section:
    """If all sizes came with units, they are kept as plain numbers, in the `unit` of the first.

    `used` holds each property that a law was made from, and `laws` those laws.
    """

    shape: str
    sizes: Mapping[str, sp.Expr]
    axis: str  # "weak" or "strong", as the user asked.
    unit: str = ""
    about: str = ""  # The size along which the axis of bending lies, where that is settled.
    used: Mapping[str, sp.Expr] = Frozen()
    laws: Mapping[str, sp.Expr] = Frozen()

    @cached_property
    def properties(self) -> Properties:
        return properties(self.shape, self.sizes)

    def sampled(self, expression: sp.Expr, length: sp.Expr) -> np.ndarray | None:
        """A property's values along the member, or None if they depend on a parameter."""
        shape = replaced(expression, {X: X * length})
        if length.is_Symbol and self.unit:
            shape = replaced(shape, {length: sp.S.One})
        try:
            with np.errstate(all="ignore"):
                return compiled(shape)({X: _SAMPLES}) + 0 * _SAMPLES
        except KeyError:
            return None

    def supplying(self, wanted: Wanted, length: sp.Expr, reader: Reader) -> "Section":
        """A copy with its `laws`. A property with a unit becomes one parameter, for brevity."""
        self.check(_SAMPLES, lambda expression: self.sampled(expression, length))
        laws, used = {}, {}
        for law, (factor, name, value, power) in wanted.items():
            used[name] = value
            if self.unit:
                at_ends = (value_at(value, at, length) for at in (0, 1, sp.S.Half))
                size = next((size for size in at_ends if size != 0), sp.S.One)
                if not (size.is_number and size.is_finite):
                    raise SymbuckleError("the section's sizes are not finite; correct them")
                unit = f"{self.unit}^{power}" if power > 1 else self.unit
                index = "0" if "_" in name else "_0"
                symbol = reader.preset(f"{float(size):.15g} {unit}", name + index * value.has(X))
                value = symbol * (value / size)
            laws[law] = factor * value
        return replace(self, laws=Frozen(laws), used=Frozen(used))

    def check(self, x: np.ndarray, values_of: Callable[[sp.Expr], Any], length: float = 0) -> None:
        """`values_of` gives an expression's values at the fractions `x`, or None if it cannot."""
        sizes = {name: values_of(size) for name, size in self.sizes.items()}
        known = {name: size for name, size in sizes.items() if size is not None}
        rounding = 1e-12 * max((np.abs(size).max() for size in known.values()), default=0)
        inside = (x > 0) & (x < 1)
        faults = [
            (~np.where(inside, size > 0, size >= -rounding), f"size {name} is not positive")
            for name, size in known.items()
        ]
        rules = ((values_of(rule), fault) for rule, fault in self.properties.rules)
        faults += [(rule < -rounding, fault) for rule, fault in rules if rule is not None]
        for wrong, fault in faults:
            if wrong.any():
                place = f"{x[wrong][0] * length:.4g}" if length else f"{x[wrong][0]:.3g} L"
                where = "" if wrong[inside].all() else f" at x = {place}"
                raise SymbuckleError(
                    f"the {self.shape} section is impossible: its {fault}{where}; correct its sizes"
                )


def value_at(law: sp.Expr, fraction: Any, length: sp.Expr) -> sp.Expr:
    """A law's value at a fraction of the length. Only a positive length tells its branch."""
    positive = {symbol: sp.Dummy(positive=True) for symbol in length.free_symbols}
    value = law.xreplace({X: fraction * length.xreplace(positive), **positive})
    return sp.S(value).xreplace({stand_in: symbol for symbol, stand_in in positive.items()})


@dataclass(frozen=True, kw_only=True)
class SectionInput(Input):
    supplies_laws = True

    help: str = (
        "rectangle(b=, h=), circle(d=), tube(d=, t=), box(b=, h=, t=) or I(h=, b=, tf=, tw=), "
        "in place of STIFFNESS; the material is E, G and rho"
    )
    metavar: str = "SECTION"

    def read(self, given: Any, reader: Reader) -> Section | None:
        if given is None or isinstance(given, Section):
            return given
        written = read_section(given)
        sizes = {name: _size(name, ends, reader) for name, ends in written.sizes}
        symbols = sp.Tuple(*sizes.values()).free_symbols
        quantities = [symbol for symbol in reader.quantities if symbol in symbols]
        if not quantities:
            return Section(written.shape, Frozen(sizes), written.axis)
        reader.has_units = True
        unknown = symbols - {*quantities, *reader.tables, reader.length, X}
        if unknown or not all(size.has(*quantities) for size in sizes.values()):
            return Section(written.shape, Frozen(sizes), written.axis)
        for symbol in quantities:  # They become plain numbers, so no sweep will read them.
            notes = read_values(symbol.name, reader.quantities[symbol]).notes
            reader.notices += [Notice("reading", note) for note in notes]
        unit = read_unit(split_unit(reader.quantities[quantities[0]])[1])
        numbers = {symbol: reader.number(symbol) / unit.factor for symbol in quantities}
        sizes = {name: size.xreplace(numbers) for name, size in sizes.items()}
        return Section(written.shape, Frozen(sizes), written.axis, unit.text)

    def check(self, value: Section | None, at: InNumbers) -> None:
        if value is not None:
            x = at.stations_and_ends
            value.check(x, lambda expression: at.values_of(expression, x), at.length)

    def measures(self, value: Section | None) -> Iterator[Measure]:
        for name, size in value.sizes.items() if value else ():
            yield Measure(f"section's {name}", size, None if value and value.unit else LENGTH)

    def substituted(self, value: Any, values: Mapping[sp.Symbol, sp.Expr]) -> Any:
        def each(expressions: Mapping[str, sp.Expr]) -> Frozen:
            return Frozen({name: sp.S(replaced(e, values)) for name, e in expressions.items()})

        return value and replace(
            value, sizes=each(value.sizes), used=each(value.used), laws=each(value.laws)
        )

    def written(self, value: Section | None, show: Show) -> str | None:
        if value is None:
            return None
        sizes = [
            f"{name}={show(size)} {value.unit}".strip()
            if size.is_Atom or not value.unit
            else f"{name}=({show(size)}) {value.unit}"
            for name, size in value.sizes.items()
        ]
        return f"{value.shape}({', '.join(sizes + ['axis=strong'] * (value.axis == 'strong'))})"


def _size(name: str, ends: tuple[str, ...], reader: Reader) -> sp.Expr:
    what = f"section's {name}"
    if len(ends) == 1:
        known = reader.table(ends[0], name, LENGTH) or reader.quantity(ends[0], name, LENGTH)
        return known or reader.law(ends[0], what)
    first, last = (
        reader.quantity(end, f"{name}_{side}", LENGTH) or reader.constant(end, what)
        for side, end in enumerate(ends)
    )
    has_unit = any(end in reader.quantities for end in (first, last))
    if has_unit and any(end.is_number and end != 0 for end in (first, last)):
        raise SymbuckleError(f"one end of the {what} has no unit; write it as in 300..150 mm")
    return first + (last - first) * X / reader.length


def supplied(problem: Any, section: Section, wanted: Wanted, reader: Reader) -> dict[str, Any]:
    """The section and the laws that it supplies, as a kind's `completed` returns them."""
    if problem.stiffness is None:
        section = section.supplying(wanted, problem.length, reader)
        return {"section": section, **section.laws}
    # `dataclasses.replace` passes the section together with the stiffness that it supplied.
    if problem.stiffness != section.laws.get("stiffness"):
        raise SymbuckleError("the section gives the stiffness; leave out one of the two")
    return {}
