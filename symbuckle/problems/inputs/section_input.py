"""A section as an input of a problem: it supplies the laws, and checks that it can exist."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, Self, TypeAlias

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.frozen import Frozen
from symbuckle.laws.stretches import replaced
from symbuckle.numeric.compiled import compiled
from symbuckle.parsing.expressions import Written
from symbuckle.parsing.sections import SIZES, WrittenSection, read_sections
from symbuckle.parsing.units import LENGTH, read_unit
from symbuckle.parsing.values import read_values, split_unit
from symbuckle.problems.inputs.fields import (
    InNumbers,
    Input,
    Law,
    Measure,
    Read,
    Show,
    Substitution,
)
from symbuckle.problems.inputs.reader import Reader
from symbuckle.problems.inputs.section_catalogues import rolled
from symbuckle.problems.inputs.sections import Properties, properties, solid_torsion
from symbuckle.symbols import X

E, G, RHO = sp.symbols("E G rho")
ASKED = sp.Symbol("section")  # It stands for a `SectionLaw` until that is supplied.
# For each law: the material's factor, and a property's name, value and power of length.
Wanted = Mapping[str, tuple[sp.Expr, str, sp.Expr, int]]
ValuesOf = Callable[[sp.Expr], np.ndarray | None]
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
    sides: int = 0  # Those of a polygon.
    name: str = ""  # That of a rolled section.
    # A rolled section's properties over those of its plates alone. As ratios they need no unit.
    fillets: Mapping[str, sp.Expr] = Frozen()

    @property
    def arguments(self) -> Mapping[str, sp.Expr]:
        """Its sizes, after a polygon's n."""
        return {"n": sp.Integer(self.sides), **self.sizes} if self.sides else self.sizes

    @cached_property
    def properties(self) -> Properties:
        plates = properties(self.shape, self.arguments)
        return replace(plates, **{n: getattr(plates, n) * by for n, by in self.fillets.items()})

    @property
    def parts(self) -> tuple["Section", ...]:
        """Those of one shape each, from x = 0 on."""
        return (self,)

    @property
    def joints(self) -> tuple[sp.Expr, ...]:
        """Where those parts meet."""
        return ()

    def substituted(self, values: Substitution) -> Self:
        def each(expressions: Mapping[str, sp.Expr]) -> Frozen:
            return Frozen({name: sp.S(replaced(e, values)) for name, e in expressions.items()})

        return replace(self, sizes=each(self.sizes), used=each(self.used), laws=each(self.laws))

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
        laws, used = dict(self.laws), dict(self.used)
        for law, (factor, name, value, power) in wanted.items():
            used[name] = value
            degree = 2 if name.endswith("^2") else 1  # For r_0^2, the parameter is r_0.
            name, power = name.removesuffix("^2"), power // degree
            if self.unit:
                constant, shape = value.as_independent(X, as_Add=False)
                at_ends = (value_at(shape, at, length) for at in (0, 1, sp.S.Half))
                first = next((size for size in at_ends if size != 0), sp.S.One)
                size = constant * first
                if not (size.is_number and size.is_finite):
                    raise SymbuckleError("the section's sizes are not finite; correct them")
                unit = f"{self.unit}^{power}" if power > 1 else self.unit
                index = "0" if "_" in name else "_0"
                name += index * (value.has(X) and not name.endswith("0"))
                symbol = reader.preset(f"{float(size) ** (1 / degree):.15g} {unit}", name)
                value = symbol**degree * (shape / first)
            laws[law] = factor * (sp.piecewise_fold(value) if self.parts[1:] else value)
        return replace(self, laws=Frozen(laws), used=Frozen(used))

    def check(self, x: np.ndarray, values_of: ValuesOf, length: float = 0) -> None:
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


@dataclass(frozen=True, kw_only=True)
class SteppedSection(Section):
    """Sections that follow each other. Its own `sizes` are those that all of them have."""

    steps: tuple[Section, ...]
    ends: tuple[sp.Expr, ...]  # Where each but the last ends.

    @property
    def parts(self) -> tuple[Section, ...]:
        return self.steps

    @property
    def joints(self) -> tuple[sp.Expr, ...]:
        return self.ends

    @cached_property
    def properties(self) -> Properties:
        each = [
            replace(part.properties, torsion=solid_torsion(sp.Min(*sides), sp.Max(*sides)))
            if part.shape == "rectangle" and (sides := part.sizes.values())
            else part.properties
            for part in self.parts
        ]
        names = [field.name for field in fields(Properties) if field.name != "rules"]
        return Properties(**{n: _in_steps([getattr(p, n) for p in each], self.ends) for n in names})

    def substituted(self, values: Substitution) -> Self:
        steps = tuple(part.substituted(values) for part in self.parts)
        ends = tuple(sp.S(end.xreplace(values)) for end in self.ends)
        return replace(super().substituted(values), steps=steps, ends=ends)

    def check(self, x: np.ndarray, values_of: ValuesOf, length: float = 0) -> None:
        numbers = values_of(_in_steps(range(len(self.parts)), self.ends))
        gaps = [values_of(last - first) for first, last in pairwise(self.ends)]
        if any(gap is not None and (gap < 0).any() for gap in gaps):
            raise SymbuckleError("the sections must go from x = 0 onward; put them in order")
        for number, part in enumerate(self.parts if numbers is not None else ()):
            if (own := np.asarray(numbers == number)).any():
                part.check(x[own], partial(_only, values_of, own), length)


def _only(values_of: ValuesOf, chosen: np.ndarray, expression: sp.Expr) -> np.ndarray | None:
    values = values_of(expression)
    return None if values is None else values[chosen]


def _in_steps(values: Sequence[sp.Expr], ends: Sequence[sp.Expr]) -> sp.Expr:
    return sp.Piecewise(*zip(values, [*(end > X for end in ends), True], strict=True))


def value_at(law: sp.Expr, fraction: sp.Expr | int, length: sp.Expr) -> sp.Expr:
    """A law's value at a fraction of the length. Where a step's place is open, it is the first."""
    positive = {symbol: sp.Dummy(positive=True) for symbol in length.free_symbols}
    value = sp.S(law.xreplace({X: fraction * length.xreplace(positive), **positive}))
    value = value.replace(sp.Piecewise, lambda first, *_: first.expr)
    return value.xreplace({stand_in: symbol for symbol, stand_in in positive.items()})


@dataclass(frozen=True, kw_only=True)
class SectionLaw(Law):
    """A law that the section supplies if it is given as the word "section"."""

    metavar: str = "EXPR|section"

    def read(self, given: Written | None, reader: Reader) -> sp.Expr | None:
        is_asked = isinstance(given, str | sp.Symbol) and str(given).strip() == ASKED.name
        return ASKED if is_asked else super().read(given, reader)


SectionField: TypeAlias = Read[str | Section | None, Section | None]


@dataclass(frozen=True, kw_only=True)
class SectionInput(Input):
    supplies_laws = True

    help: str = (
        "rectangle(b=, h=), circle(d=), tube(d=, t=), polygon(n=, d=, t=), box(b=, h=, t=), "
        "I(h=, b=, tf=, tw=[, b2=, tf2=]), tee or channel(h=, b=, tf=, tw=), angle(b=, t=), or a "
        "name such as 'IPE 400' or W14x48, in place of STIFFNESS; the material is E, G and rho"
    )
    metavar: str = "SECTION"

    def read(self, given: Section | str | None, reader: Reader) -> Section | None:
        if given is None or isinstance(given, Section):
            return given
        written = read_sections(given)
        ends = tuple(_step(each.until, reader) for each in written[:-1])
        stretches = pairwise([sp.S.Zero, *ends, reader.length])
        parts = [_part(each, span, reader) for each, span in zip(written, stretches, strict=True)]
        parts = _in_one_unit(parts, reader)
        if not ends:
            return parts[0]
        shared = [name for name in parts[0].sizes if all(name in part.sizes for part in parts)]
        sizes = {name: _in_steps([part.sizes[name] for part in parts], ends) for name in shared}
        axis = "strong" if any(part.axis == "strong" for part in parts) else "weak"
        return SteppedSection(
            "stepped", Frozen(sizes), axis, parts[0].unit, steps=tuple(parts), ends=ends
        )

    def check(self, value: Section | None, at: InNumbers) -> None:
        if value is not None:
            x = at.stations_and_ends
            value.check(x, lambda expression: at.values_of(expression, x), at.length)

    def measures(self, value: Section | None) -> Iterator[Measure]:
        for part in value.parts if value else ():
            for name, size in part.sizes.items():
                yield Measure(f"section's {name}", size, None if part.unit else LENGTH)
        for end in value.joints if value else ():
            yield Measure("section's step", end, LENGTH)

    def substituted(self, value: Section | None, values: Substitution) -> Section | None:
        return value and value.substituted(values)

    def written(self, value: Section | None, show: Show) -> str | None:
        if value is None:
            return None
        if isinstance(value, SteppedSection):
            ends = [*(f" until {show(end)}, " for end in value.ends), ""]
            parts = (self.written(part, show) for part in value.parts)
            return "".join(f"{part}{end}" for part, end in zip(parts, ends, strict=True))
        if value.name:
            return value.name + ", axis=strong" * (value.axis == "strong")
        sizes = [f"n={value.sides}"] * bool(value.sides) + [
            f"{name}={show(size)} {value.unit}".strip()
            if size.is_Atom or not value.unit
            else f"{name}=({show(size)}) {value.unit}"
            for name, size in value.sizes.items()
        ]
        return f"{value.shape}({', '.join(sizes + ['axis=strong'] * (value.axis == 'strong'))})"


def _step(text: str, reader: Reader) -> sp.Expr:
    if position := reader.quantity(text, "s", LENGTH):
        reader.step_positions.add(position)
    return position or reader.constant(text, "section's step")


def _part(written: WrittenSection, stretch: Sequence[sp.Expr], reader: Reader) -> Section:
    if written.name:
        return _rolled_part(written, reader)
    fraction = (X - stretch[0]) / (stretch[1] - stretch[0])
    sizes = {name: _size(name, ends, fraction, reader) for name, ends in written.sizes}
    return Section(written.shape, Frozen(sizes), written.axis, sides=written.sides)


def _rolled_part(written: WrittenSection, reader: Reader) -> Section:
    name, shape, unit, numbers, listed = rolled(written.name)
    plates = properties(shape, {size: sp.Rational(str(n)) for size, n in numbers.items()})
    fillets = {key: sp.Rational(f"{n:.5g}") / getattr(plates, key) for key, n in listed.items()}
    sizes = {size: reader.preset(f"{numbers[size]:g} {unit}", size) for size in SIZES[shape]}
    return Section(shape, Frozen(sizes), written.axis, name=name, fillets=Frozen(fillets))


def _in_one_unit(parts: list[Section], reader: Reader) -> list[Section]:
    """With plain numbers for sizes, if all are quantities. Else the quantities stay parameters."""
    sizes = [size for part in parts for size in part.sizes.values()]
    symbols = sp.Tuple(*sizes).free_symbols
    quantities = [symbol for symbol in reader.quantities if symbol in symbols]
    reader.has_units |= bool(quantities)
    # A quantity that stands beside x in a formula must keep the unit of x.
    unknown = symbols - {*quantities, *reader.tables, reader.length, X}
    unknown |= symbols & (reader.in_formulas | reader.step_positions)
    if unknown or not quantities or not all(size.has(*quantities) for size in sizes):
        return parts
    for symbol in quantities:  # They become plain numbers, so no sweep will read them.
        for note in read_values(symbol.name, reader.quantities[symbol]).notes:
            reader.note(note)
    unit = read_unit(split_unit(reader.quantities[quantities[0]])[1])
    numbers = {symbol: reader.number(symbol) / unit.factor for symbol in quantities}
    return [replace(part.substituted(numbers), unit=unit.text) for part in parts]


def _size(name: str, ends: tuple[str, ...], fraction: sp.Expr, reader: Reader) -> sp.Expr:
    """`fraction` runs from 0 to 1 along a taper."""
    what = f"section's {name}"
    if len(ends) == 1:
        known = reader.table(ends[0], name, LENGTH) or reader.quantity(ends[0], name, LENGTH)
        return known or reader.law(ends[0], what, name=name, dimension=LENGTH)
    first, last = (
        reader.quantity(end, f"{name}_{side}", LENGTH) or reader.constant(end, what)
        for side, end in enumerate(ends)
    )
    has_unit = any(end in reader.quantities for end in (first, last))
    if has_unit and any(end.is_number and end != 0 for end in (first, last)):
        raise SymbuckleError(f"one end of the {what} has no unit; write it as in 300..150 mm")
    return first + (last - first) * fraction


def supplied(problem: Any, section: Section, wanted: Wanted, reader: Reader) -> dict[str, Any]:
    """The section and the laws that it supplies, as a kind's `completed` returns them."""
    if problem.stiffness is not None:
        # `dataclasses.replace` passes the section together with the laws that it supplied.
        if problem.stiffness != section.laws.get("stiffness"):
            raise SymbuckleError("the section gives the stiffness; leave out one of the two")
        wanted = {
            name: law
            for name, law in wanted.items()
            if name not in section.laws or getattr(problem, name, None) == ASKED
        }
    if not wanted:
        return {}
    section = section.supplying(wanted, problem.length, reader)
    return {"section": section, **{name: section.laws[name] for name in wanted}}
