"""A result as its physical scale, times a fit in the groups of parameters that shape it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import sympy as sp
from numpy.polynomial.chebyshev import chebfit, chebpts2
from sympy.core.relational import Relational

from symbuckle.codegen.chebyshev import MOST_COORDINATES, TOLERANCE, Cell, Fit, NoFitError, Series
from symbuckle.codegen.closed_form import between
from symbuckle.codegen.languages.scalar import is_portable
from symbuckle.codegen.program import Assign, Branch, Guard, Remark, Return, Statement, Table, Total
from symbuckle.derivation.accurate_range import groups_of
from symbuckle.derivation.result import Result
from symbuckle.errors import SymbuckleError
from symbuckle.methods.design.solution import ROUNDING
from symbuckle.numeric.compiled import compiled
from symbuckle.parsing.names import name_of, parameter_named
from symbuckle.parsing.values import read_values
from symbuckle.problems.rescaling import unit_form
from symbuckle.problems.shape_groups import Group
from symbuckle.problems.unit_form import CoincidentSupports

Values = dict[sp.Symbol, np.ndarray]
# The load is often smoother in the logarithm of a group's distance from one of these: from 0 for
# a ratio, from 1 for a taper, and from a negative number for a spring that may be absent.
_POLES = (0, 1, -1, -10, -100)


@dataclass(frozen=True)
class Span:
    """A group's range. The fit's coordinate is the group, or a logarithm if there is a `pole`."""

    group: Group
    low: float
    high: float
    pole: int | None = None

    @property
    def is_held(self) -> bool:
        return self.high - self.low <= ROUNDING * abs(self.high)

    def coordinate(self, size: sp.Expr) -> sp.Expr:
        if self.pole is None:
            return size
        return sp.log(size - self.pole) if self.pole < self.low else -sp.log(self.pole - size)

    def size(self, u: np.ndarray) -> np.ndarray:
        if self.pole is not None:
            u = self.pole + (np.exp(u) if self.pole < self.low else -np.exp(-u))
        return np.clip(u, self.low, self.high)


class Fitted:
    """`true` is the Python module's function. `over` replaces the ranges of the result's rows."""

    def __init__(
        self,
        result: Result,
        true: Callable[..., np.ndarray],
        over: Mapping[sp.Symbol, tuple[float, float]],
    ) -> None:
        self._result, self._true = result, true
        problem, given = result.problem, _given(result, over)
        # Slightly off the middle, where round positions would meet and hide a piece.
        middle = {
            symbol: sp.Rational(v.min() + np.ptp(v) * (0.5 - count / 2003))
            for count, (symbol, v) in enumerate(given.items(), 1)
        }
        self._form = form = unit_form(
            problem, middle if len(middle) == len(result.parameters) else {}
        )
        added = [Group(s, sp.S.One) for s in result.parameters if s not in problem.parameters]
        self._measure([*groups_of(result.solution, middle), *added], form.scale, given)
        if not self._only_scales():
            self._measure([Group(s, sp.S.One) for s in result.parameters], sp.S.One, given)
        if len(self._varying) > MOST_COORDINATES:
            raise SymbuckleError(
                f"code can follow {MOST_COORDINATES} ranges at most, and here are "
                f"{len(self._varying)}; give some parameters one value, or use --python"
            )

    def _measure(self, groups: Sequence[Group], scale: sp.Expr, given: Values) -> None:
        """Finds the groups' ranges, and a valid value for each parameter to start from."""
        result, leading = self._result, {group.symbol for group in groups}
        if shaping := [g.product for g in groups if not g.product.free_symbols <= given.keys()]:
            flags = (
                f"--at {name_of(symbol)}={'0.1,0.5' if symbol in leading else '1'}"
                for symbol in result.parameters
                if symbol not in given
            )
            raise SymbuckleError(
                f"the code needs a range for {', '.join(map(str, shaping))}; add the least and "
                f"the greatest value, as in {' '.join(flags)}"
            )
        sizes = [compiled(group.product)(given) for group in groups]
        self.spans = [Span(g, v.min(), v.max()) for g, v in zip(groups, sizes, strict=True)]
        self._varying = [span for span in self.spans if not span.is_held]
        self.scale = scale
        assumed = result.problem.assumptions(self._form)
        self._guards = [c for c in self._form.conditions if c in assumed or not c.has(*leading)]
        # Ones will do for a parameter without values, unless an input relates two of them.
        guesses = np.exp(np.random.default_rng(0).normal(0, 2, (len(result.parameters), 1, 50)))
        for guess in (np.ones_like(guesses[:, :, 0]), *guesses.transpose(2, 0, 1)):
            self._base = {
                symbol: given[symbol][[np.abs(given[symbol]).argmax()]]
                if symbol in given
                else value
                for symbol, value in zip(result.parameters, guess, strict=True)
            }
            if self._is_guarded(self._base).all():
                break

    def _is_guarded(self, values: Values) -> np.ndarray:
        return np.asarray(compiled(sp.And(*self._guards, self.scale > 0))(values))

    def _placed(self, sizes: np.ndarray, base: Values | None = None) -> Values:
        """The parameters at which the varying groups have these sizes, a row for each point."""
        values = {s: np.resize(v, len(sizes)) for s, v in (base or self._base).items()}
        columns = iter(sizes.T)
        for span in self.spans:
            size = np.full(len(sizes), span.low) if span.is_held else next(columns)
            values[span.group.symbol] = size / compiled(span.group.factor)(values)
        return values

    def _logarithms(self, values: Values) -> np.ndarray:
        """Those of the loads, with the scale divided out."""
        return np.atleast_1d(np.log(self._true(*values.values()) / compiled(self.scale)(values)))

    def _only_scales(self) -> bool:
        """Whether the module confirms that the groups and the scale account for everything."""
        ends = np.array([(span.low, span.high) for span in self.spans])
        if not (np.isfinite(ends).all() and is_portable(sp.Tuple(self.scale, *self._guards))):
            return False
        chance, count = np.random.default_rng(0), 12
        sizes = np.array([chance.uniform(s.low, s.high, count) for s in self._varying])
        sizes = sizes.reshape(-1, count).T
        other = {s: v * chance.uniform(0.6, 1.6, count) for s, v in self._base.items()}
        first, second = self._placed(sizes), self._placed(sizes, other)
        found = self._logarithms(first), self._logarithms(second)
        same = np.isclose(*found, rtol=0, atol=TOLERANCE, equal_nan=True)
        return bool((same | ~self._is_guarded(second)).all())

    def _sampled(self, sizes: np.ndarray) -> np.ndarray:
        found = self._logarithms(self._placed(sizes))
        if not np.isfinite(found).all():
            raise self._refusal("the method gives no value", sizes[np.isfinite(found).argmin()])
        return found

    def _refusal(self, fault: str, sizes: np.ndarray) -> SymbuckleError:
        pairs = zip(self._varying, sizes, strict=True)
        place = ", ".join(f"{span.group.product} = {size:.6g}" for span, size in pairs)
        where = f" at {place}; narrow the range," if place else "; change the values,"
        return SymbuckleError(f"no code is written, as {fault}{where} or try another method")

    def _smoothest(self, axis: int) -> Span:
        """The span with the pole whose series falls off fastest, on a line through the middle."""
        span, nodes, tails = self._varying[axis], chebpts2(13), {}
        sizes = np.tile([(s.low + s.high) / 2 for s in self._varying], (len(nodes), 1))
        for pole in (None, *(p for p in _POLES if not span.low <= p <= span.high)):
            trial = replace(span, pole=pole)
            sizes[:, axis] = trial.size(_box([trial]).at(nodes[:, None])[:, 0])
            tail = np.abs(chebfit(nodes, self._sampled(sizes), len(nodes) - 1)[-4:]).sum()
            tails[trial] = max(tail, TOLERANCE / 10) * (1 if pole is None else 2)
        return min(tails, key=tails.__getitem__)

    def _borders(self) -> Iterator[sp.Expr]:
        """Expressions that change their sign where a step or an attachment passes another."""
        corners = np.array(np.meshgrid(*[(s.low, s.high) for s in self._varying]))
        corners = corners.reshape(len(self._varying), -1).T
        conditions = list(self._form.conditions)
        for sample in self._form.alternatives:
            if not isinstance(sample, CoincidentSupports):
                conditions += unit_form(self._result.problem, sample).conditions
                continue
            gaps = compiled(sample.symbol - sample.value)(self._placed(corners))
            if gaps.min() <= 0 <= gaps.max() and np.ptp(gaps):
                raise SymbuckleError(
                    f"no code is written, as two supports meet at {sample.symbol} = "
                    f"{sample.value}, where the result jumps; keep the range clear of that"
                )
        moving = [span.group.symbol for span in self._varying]
        for condition in dict.fromkeys(conditions):
            if isinstance(condition, Relational) and condition.has(*moving):
                yield condition.lhs - condition.rhs

    def code(self) -> tuple[tuple[Statement, ...], tuple[Table, ...]]:
        """The function's body, and its tables."""
        guards = [*self._guards, self.scale > 0]
        guards += [sp.And(*between(s.group.product, s.low, s.high)) for s in self.spans]
        body: list[Statement] = [
            Guard(guard) for guard in dict.fromkeys(guards) if guard != sp.true
        ]
        if not self._varying:
            factor = np.exp(self._sampled(np.empty((1, 0)))[0])
            return (*body, Return(sp.Float(f"{factor:.15g}") * self.scale)), ()
        spans = [self._smoothest(axis) for axis in range(len(self._varying))]

        def sizes(points: np.ndarray) -> np.ndarray:
            return np.transpose([span.size(u) for span, u in zip(spans, points.T, strict=True)])

        def evaluated(border: sp.Expr, points: np.ndarray) -> np.ndarray:
            return compiled(border)(self._placed(sizes(points)))

        borders: dict[Callable, sp.Expr] = {partial(evaluated, b): b for b in self._borders()}
        whole = _box(spans)
        try:
            pieces = list(Fit(lambda u: self._sampled(sizes(u)), whole, list(borders)).pieces())
        except NoFitError as error:
            fault = "the result is too rough to be followed to six digits"
            raise self._refusal(fault, sizes(error.args[0][None])[0]) from None
        u = [sp.Dummy(f"u_{axis}") for axis in range(1, len(spans) + 1)]
        body += [Assign((c,), s.coordinate(s.group.product)) for c, s in zip(u, spans, strict=True)]
        tables = []
        for number, (cell, series) in enumerate(pieces, 1):
            rows = zip(series.coefficients.tolist(), series.degrees.tolist(), strict=True)
            tables.append(Table(f"terms_{number}", tuple((*c, *d) for c, d in rows)))
            steps = tuple(_summed(u, cell, series, tables[-1].name, self.scale))
            inside = [
                sp.Ge(c, v) for c, v, end in zip(u, cell.low, whole.low, strict=True) if v > end
            ]
            inside += [
                sp.Le(c, v) for c, v, end in zip(u, cell.high, whole.high, strict=True) if v < end
            ]
            inside += [(sp.Gt if side else sp.Le)(borders[b], 0) for b, side in cell.borders]
            body += [Branch(sp.And(*inside), steps)] if inside else steps
        return (*body, *[Return(sp.nan)] * (len(pieces) > 1)), tuple(tables)


_ANGLES = tuple(sp.Dummy(f"angle_{axis + 1}") for axis in range(MOST_COORDINATES))
_TOTALS = sp.Dummy("series"), sp.Dummy("second_series")


def _summed(
    u: Sequence[sp.Symbol], cell: Cell, series: Series, table: str, scale: sp.Expr
) -> Iterator[Statement]:
    """The statements that give the result in one cell."""
    count, columns = series.coefficients.shape
    for angle, coordinate, low, high in zip(_ANGLES, u, cell.low, cell.high, strict=False):
        within = sp.Min(1, (2 * coordinate - low - high) / (high - low), evaluate=False)
        yield Assign((angle,), sp.acos(sp.Max(-1, within, evaluate=False), evaluate=False))
    waves = [sp.cos(sp.Indexed(table, columns + i) * _ANGLES[i]) for i in range(len(u))]
    for column in range(columns):
        yield Total((_TOTALS[column],), count, sp.Mul(sp.Indexed(table, column), *waves))
    value, product = _TOTALS
    if series.has_two_roots:
        yield Remark("The lower root of a quadratic, which can follow a change of mode.")
        value -= sp.sqrt(sp.Max(0, value**2 - product, evaluate=False))
    yield Return(scale * sp.exp(value))


def _box(spans: Sequence[Span]) -> Cell:
    ends = [[float(s.coordinate(sp.Float(end))) for end in (s.low, s.high)] for s in spans]
    return Cell(*np.transpose(ends))


def _given(result: Result, over: Mapping[sp.Symbol, tuple[float, float]]) -> Values:
    """The parameters' values in each row, and at each end of the ranges `over`."""
    presets = {
        parameter_named(name, result.parameters): read_values(name, value).in_base_units[0]
        for name, value in result.problem.presets
    }
    rows = [dict(point.case.values) for point in result.points] or [presets]
    for symbol, ends in over.items():
        rows = [row | {symbol: end} for row in rows for end in ends]
    return {symbol: np.array([float(row[symbol]) for row in rows]) for symbol in rows[0]}
