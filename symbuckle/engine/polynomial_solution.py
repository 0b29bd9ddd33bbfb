"""The solution of a method that gives a polynomial: its formula, and its numbers."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import starmap
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import sympy as sp
from flint import arb, ctx, fmpq

from symbuckle import limits
from symbuckle.algebra.enclosed import number_at, to_accuracy
from symbuckle.algebra.nested import Definition, names_in, needed
from symbuckle.algebra.polys import as_poly, expression_poly
from symbuckle.algebra.sampled import PANELS
from symbuckle.document import Block, Deferred, Section
from symbuckle.engine import polynomial_report
from symbuckle.engine.characteristic import Characteristic
from symbuckle.engine.closed_form import ClosedForm
from symbuckle.engine.digits import to_digits
from symbuckle.engine.integrals import (
    NestedIntegral,
    WrittenIntegral,
    numeric_function,
    written_out,
)
from symbuckle.engine.solution import Estimate, Export, Solution
from symbuckle.errors import SymbuckleError, UnsuitedError
from symbuckle.formulas.balls import BITS, middle
from symbuckle.formulas.formula import Definitions, Formula, inlined
from symbuckle.formulas.roots import SmallestRoot, enclosed_roots, isolated_roots
from symbuckle.model.at_values import AtValues
from symbuckle.model.pieces import Sample, holds
from symbuckle.model.valid_range import ValidRange, valid_range
from symbuckle.notices import Notice
from symbuckle.numerics.compiled import as_floats, compiled

if TYPE_CHECKING:
    from symbuckle.engine.polynomial_method import PolynomialMethod

DIVERGENT = Notice("divergent", "the integrals diverge, or do not settle to nine digits")


class PolynomialSolution(Solution):
    method: "PolynomialMethod"
    # Whether its coefficients are the first of an endless series, whose roots are all positive.
    is_bounding: ClassVar[bool] = False

    def __init__(self, characteristic: Characteristic, quick: bool = False) -> None:
        self.characteristic, self._quick = characteristic, quick
        self.problem, self.method = characteristic.problem, characteristic.method
        self.form = characteristic.form

    @property
    def order(self) -> int:
        return self.method.order

    def at_order(self, order: int) -> "PolynomialSolution":
        """Its numbers come by quadrature alone, which suits a search."""
        return type(self)(self.characteristic.at_order(order), quick=True)

    def holds_at(self, values: Sample) -> bool:
        return holds(self.form.conditions, values)

    @property
    def remedy(self) -> str:
        return "raise the order, or give a tolerance"

    def shortfall(self, estimate: Estimate, values: Sample, at: AtValues, unit: float) -> str:
        order, name = self.order, self.method.name
        if estimate.loads and self.method.one_load_only:
            noun = self.problem.unknown.noun
            return f"{name} gives one {noun} only; use the method gvim for higher modes"
        if estimate.loads:
            return f"order {order} has only {len(estimate.loads)} positive root(s); {self.remedy}"
        if estimate.notices and not estimate.complex_root:
            return ""
        text = f"order {order} has no real positive root"
        if estimate.complex_root:
            root = estimate.complex_root / unit**self.form.power
            text += f", only complex pairs such as {root.real:.6g} ± {root.imag:.6g}i"
        for other in (*range(order + 1, min(order + 9, limits.ORDER)), *range(order - 1, 0, -1)):
            with suppress(UnsuitedError):
                if self.at_order(other).estimate(values, at, 1).loads:
                    return f"{text}; order {other} has one"
        return f"{text}; use another method"

    @property
    def _closed(self) -> ClosedForm | None:
        if self._quick:
            return None
        if self.characteristic.closed is None:
            self.characteristic.check_length()
        return self.characteristic.closed

    @property
    def is_closed(self) -> bool:
        return self._closed is not None

    @cached_property
    def integrals(self) -> tuple[Definition, ...]:
        if self.is_closed:
            return ()
        c = [value for _, value in self.coefficient_definitions]
        return needed(self.characteristic.nested.definitions, c)

    @cached_property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """What the formula assumes of the parameters, beyond a valid member."""
        closed = self._closed
        whole = [sp.Eq(sp.floor(n), n, evaluate=False) for n in self.characteristic.system.whole]
        form = self.form if closed else self.characteristic.cut_system.form
        return (*form.conditions, *(closed.conditions if closed else ()), *whole)

    @cached_property
    def c(self) -> tuple[sp.Symbol, ...]:
        form = self._closed or self.characteristic.nested
        return self._named(len(form.c))

    def _named(self, count: int) -> tuple[sp.Symbol, ...]:
        return tuple(self.characteristic.names(f"c_{k}") for k in range(1, count + 1))

    @cached_property
    def coefficient_definitions(self) -> Definitions:
        """The c, after any denominators that they share."""
        closed = self._closed
        if closed is None:
            return tuple(zip(self.c, self._mixed(self.characteristic.nested.c), strict=True))
        names = self.characteristic.names
        return (*closed.denominators(names), *zip(self.c, closed.tidied(names), strict=True))

    @property
    def shown_definitions(self) -> Sequence[tuple[sp.Symbol, sp.Expr | Deferred]]:
        """As `coefficient_definitions`, but long ones are only built if someone asks for them."""
        closed = self._closed
        if closed is None or not closed.is_long:
            return self.coefficient_definitions

        def deferred(name: sp.Symbol) -> Deferred:
            return Deferred(lambda: dict(self.coefficient_definitions)[name])

        denominators = closed.denominators(self.characteristic.names)
        return [(name, deferred(name)) for name in (*dict(denominators), *self.c)]

    @property
    def singular_definitions(self) -> Definitions:
        """Definitions that hold every denominator and logarithm of the c."""
        closed, names = self._closed, self.characteristic.names
        if closed is None or not closed.is_long:
            return self.coefficient_definitions
        return (*closed.denominators(names), (self.c[0], closed.singular_parts(names)))

    @cached_property
    def unit_formula(self) -> Formula | None:
        """The eigenvalue in unit form, in terms of the c."""
        return self.method.formula(self.c, self.characteristic.names)

    @cached_property
    def top_formula(self) -> Formula | None:
        """The load, with the named parts that stand between it and the c."""
        if self.unit_formula is None:
            return None
        load, upper = self.unit_formula.load, self.unit_formula.upper
        return Formula(
            self.unit_formula.definitions,
            self._as_load(load),
            None if upper is None else self._as_load(upper),
        )

    @cached_property
    def formula(self) -> Formula | None:
        top = self.top_formula
        return top and replace(top, definitions=(*self.coefficient_definitions, *top.definitions))

    @cached_property
    def written_c(self) -> tuple[sp.Expr, ...]:
        """The c in the parameters alone. Very long nests of integrals keep their names."""
        closed = self.characteristic.closed
        if closed is not None:
            definitions = self.coefficient_definitions
            named = dict(definitions[: -len(closed.c)])
            return tuple(c.xreplace(named) for _, c in definitions[-len(closed.c) :])
        return self._with_integrals(WrittenIntegral)

    def _with_integrals(self, kind: type) -> tuple[sp.Expr, ...]:
        nested = self.characteristic.nested
        c = written_out(nested.definitions, nested.c, self.characteristic.names, kind)
        return self._mixed(c or nested.c)

    def _mixed(self, nested: Sequence[sp.Expr]) -> tuple[sp.Expr, ...]:
        leading = () if self._quick else self.characteristic.leading
        return (*leading, *nested[len(leading) :])

    @cached_property
    def _evaluable_c(self) -> tuple[sp.Expr, ...]:
        """As `written_c`, with functions of the parameters for what is too long to write out."""
        if self.is_closed:
            return self.written_c
        c = self._with_integrals(NestedIntegral)
        if self.problem.undefined:
            return c
        parameters, source = self.characteristic.parameters, self.characteristic.source()
        names = {definition.name.name for definition in self.characteristic.nested.definitions}

        def evaluable(index: int, written: sp.Expr) -> sp.Expr:
            if not names & names_in(written):
                return written
            return numeric_function(self.c[index].name, source, index, *parameters)

        return tuple(starmap(evaluable, enumerate(c)))

    def coefficients(self, c: Sequence[sp.Expr] | None = None) -> list[sp.Expr]:
        """The physical polynomial, ascending."""
        scale = self.form.eigenvalue_scale
        return [sp.S.One, *(v * (-1 / scale) ** k for k, v in enumerate(c or self.written_c, 1))]

    def polynomial(self) -> sp.Poly:
        variable, closed = self.problem.unknown.symbol**self.form.power, self.characteristic.closed
        if closed is None:
            return expression_poly(self.coefficients(self._evaluable_c), variable)
        factor = -closed.scale.inverse()
        scaled = [c * factor**k for k, c in enumerate(closed.c, 1)]
        if self.form.eigenvalue_scale != 1:
            scaled = [c.cancelled() for c in scaled]
        while scaled and not scaled[-1]:
            scaled.pop()
        return as_poly([closed.scale.ring.one, *scaled], variable)

    def load(self, upper: bool = False) -> sp.Expr:
        formula, c = self.unit_formula, self._evaluable_c
        if formula is None:
            return self._as_load(SmallestRoot(*c, evaluate=False))
        top = self._as_load(formula.upper if upper else formula.load)
        return inlined(top, [*zip(self.c, c, strict=True), *formula.definitions])

    def headline(self) -> Iterator[Block]:
        return polynomial_report.headline(self)

    def steps(self) -> Iterator[Section]:
        yield polynomial_report.governing(self.form)
        yield from self.method.explain(
            (self.characteristic.closed or self.characteristic.nested).iteration
        )

    def working(self) -> Iterator[Section]:
        return polynomial_report.working(self)

    def special_cases(self, samples: Sequence[Sample]) -> Iterator[Block]:
        return polynomial_report.special_cases(self, samples)

    def fragment(self) -> Iterator[Block]:
        return polynomial_report.fragment(self)

    def data(self) -> dict[str, Any]:
        return polynomial_report.data(self)

    def export(self, shared: Mapping[str, Any]) -> Export:
        from symbuckle.engine.polynomial_export import export

        return export(self, shared)

    def estimate(self, values: Sample, at: AtValues, modes: int) -> Estimate:
        c = self._numbers(values)
        if c is None and values:
            return self._estimate_apart(values, at, modes)
        if c is None and self.is_closed:
            return self.at_order(self.order).estimate(values, at, modes)
        if c is None:
            return Estimate(notices=(DIVERGENT,))
        estimate = self._from_coefficients(c, values, modes)
        if self.characteristic.system.may_cancel and not (self.is_closed or self._quick):
            again = _exact(self.characteristic.by_quadrature(values, PANELS - 5)) or c
            checked = estimate.beside(self._from_coefficients(again, values, modes))
            if checked != estimate:
                balls = to_accuracy(lambda: self._enclosed(values, proved=True), 80)
                if balls is None:
                    return checked
                return self._from_coefficients(list(map(middle, balls)), values, modes)
        return estimate

    def precise(
        self, values: Sample, at: AtValues, modes: int, digits: int
    ) -> tuple[sp.Float, ...]:
        if special := self.special(values):
            return special.precise({}, at, modes, digits)
        return to_digits(lambda bits: self._enclosed_loads(values, modes, bits), digits)

    def special(self, values: Sample) -> "PolynomialSolution | None":
        """The solution for these values alone, if the general formula does not hold there."""
        return self._apart(values) if values and self._numbers(values) is None else None

    def _apart(self, values: Sample) -> "PolynomialSolution":
        problem, method = self.problem.substituted(values), self.method.substituted(values)
        return type(self)(Characteristic(problem, method, {}), self._quick)

    def _estimate_apart(self, values: Sample, at: AtValues, modes: int) -> Estimate:
        """At a singular point, or with steps in another order, the values need their own form."""
        try:
            special = self._apart(values)
        except UnsuitedError as error:
            return Estimate(notices=(Notice("unsuited", str(error)),))
        except TypeError:
            text = "a step's position is no real number; correct it"
            return Estimate(notices=(Notice("unsuited", text),))
        return special.estimate({}, at, modes)

    def _enclosed(self, values: Sample, proved: bool) -> Sequence[arb]:
        """The c as balls of the working precision."""
        closed = self._closed.at(values, ctx.prec) if self._closed else None
        return closed or self.characteristic.enclosed(values, proved)

    def _enclosed_loads(self, values: Sample, modes: int, bits: int) -> list[arb]:
        roots = enclosed_roots(self._enclosed(values, proved=False), modes, bits + 2)
        return self._scaled(roots, values)

    def _scaled(self, eigenvalues: Sequence[arb], values: Sample) -> list[arb]:
        scale = number_at(self.form.scale, values)
        return [scale * eigenvalue.root(self.form.power) for eigenvalue in eigenvalues]

    def _from_coefficients(self, c: Sequence[fmpq], values: Sample, modes: int) -> Estimate:
        notices = tuple(self.method.notices(self.characteristic.system, values))
        scale, root = self._scale(values), 1 / self.form.power
        roots = isolated_roots(c)
        loads = tuple(scale * value**root for value in roots.positive[:modes])
        pair = roots.complex and roots.complex * scale**self.form.power
        return Estimate(loads, complex_root=pair, notices=notices)

    def substitution(self, values: Sample) -> list[tuple[sp.Symbol, float]]:
        """The named parts at these values. Empty where the formula is singular."""
        c = self._numbers(values)
        known = as_floats(dict(zip(self.c, c or (), strict=False)))
        for name, part in self.unit_formula.definitions if c and self.unit_formula else ():
            with np.errstate(all="ignore"):
                known[name] = compiled(part)(known)
        return [(name, float(value)) for name, value in known.items() if np.isfinite(value)]

    def regimes(self) -> list["PolynomialSolution"]:
        """This solution, and one for each other order in which symbolic steps may lie."""
        found, closed = [self], self.characteristic.closed
        # Where one closed form is long, several would take long and help nobody.
        quick = closed is None or sum(len(c.top) for c in closed.c) > 500
        for hint in self.form.alternatives:
            with suppress(SymbuckleError):
                found.append(type(self)(Characteristic(self.problem, self.method, hint), quick))
        return found

    def valid_range(self) -> ValidRange:
        """Where the formula holds."""
        system = self.characteristic.system
        found = valid_range(self.form, self.is_bounding, may_vanish=not system.uncut)
        return replace(
            found, conditions=tuple(dict.fromkeys([*found.conditions, *self.conditions]))
        )

    def _as_load(self, eigenvalue: sp.Expr) -> sp.Expr:
        if self.form.power == 2:
            above, below = (part.as_base_exp() for part in sp.fraction(eigenvalue))
            eigenvalue = above[0] ** (above[1] / 2) / below[0] ** (below[1] / 2)
        return self.form.scale * eigenvalue

    def _numbers(self, values: Sample) -> Sequence[fmpq] | None:
        if not holds(self.conditions, values):
            return None
        if self._closed:
            balls = self._closed.at(values, BITS)
            return balls and list(map(middle, balls))
        return _exact(self.characteristic.by_quadrature(values))

    def _scale(self, values: Sample) -> float:
        with np.errstate(all="ignore"):
            return float(compiled(self.form.scale)(as_floats(values)))


def _exact(floats: Sequence[float]) -> list[fmpq] | None:
    return [fmpq(*c.as_integer_ratio()) for c in floats] if np.isfinite(floats).all() else None
