"""Two-sided bounds, from the exact leading coefficients of the characteristic function."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import sympy as sp
from flint import arb, fmpq

from symbuckle.algebra.algebra import Constant
from symbuckle.algebra.enclosed import to_accuracy
from symbuckle.errors import SymbuckleError, UnsuitedError
from symbuckle.formula import Formula
from symbuckle.laws.pieces import Sample, holds
from symbuckle.methods.gvim import explain_iterates
from symbuckle.methods.numeric.digits import to_digits
from symbuckle.methods.polynomial.characteristic import Characteristic
from symbuckle.methods.polynomial.formulas import Effort
from symbuckle.methods.polynomial.iteration import Iteration
from symbuckle.methods.polynomial.method import PolynomialMethod
from symbuckle.methods.polynomial.power_sums import bounds_formula
from symbuckle.methods.polynomial.solution import PolynomialSolution
from symbuckle.methods.polynomial.workload import Workload, workload
from symbuckle.methods.solution import Estimate
from symbuckle.notices import Notice
from symbuckle.numeric.balls.arithmetic import BITS, Evaluator
from symbuckle.numeric.balls.precision import precision
from symbuckle.numeric.floats.roots import safe_bounds
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.unit_form import UnitForm
from symbuckle.report.document import Block, Section, equation, say, section
from symbuckle.report.methods import narration
from symbuckle.symbols import Names
from symbuckle.system.linear_system import EigenSystem

_UNPROVED = Notice(
    "unproved",
    "a law is singular or has a kink, or the order is very high, so the integrals in the bounds "
    "are only checked to nine digits, and not enclosed with proof",
)
# Keeps a bound on its side when it becomes a float, and when that changes units.
_ROUNDING = 2e-15


@dataclass(frozen=True)
class Bounds(PolynomialMethod):
    """A lower and an upper bound on the critical load. The load that it gives is the lower."""

    name = "bounds"
    one_load_only = True
    label = "Bounds"
    title = "Euler-Rayleigh bounds"
    source = ""

    order: int = 6

    def solution(self, characteristic: Characteristic) -> "BoundsSolution":
        return BoundsSolution(characteristic)

    def system(self, form: UnitForm, hint: Sample) -> EigenSystem:
        system = form.problem.system(form)
        _refuse(system.not_positive)
        if not system.is_graded:
            raise UnsuitedError(
                f"with {system.fixed_terms}, no iterate has exact coefficients, so bounds would "
                "not be bounds; use the method gvim"
            )
        # The coefficients are the same either way, but large jumps would cancel in them.
        return system.folded(lambda stiffness: bool(stiffness.is_number and stiffness <= 1000))

    def check(self, at: AtValues) -> None:
        _refuse(at.problem.not_positive_at(at))

    def coefficients(self, iteration: Iteration) -> Sequence[Constant | None]:
        degree = self._degree(iteration)
        found = iteration.determinant(degree, degree)
        # With point masses alone, the function is a polynomial, which may end before that degree.
        return [*found, *[None] * (degree + 1 - len(found))]

    def workload(self, system: EigenSystem) -> Workload:
        return workload(system, self.order, degree=self.order)

    def is_exact(self, system: EigenSystem) -> bool:
        return True

    def formula(self, c: Sequence[sp.Symbol], names: Names) -> Formula:
        return bounds_formula(c, self.order, names)

    def explain(self, iteration: Iteration) -> Iterator[Section]:
        yield from explain_iterates(iteration)
        yield narration.determinant(iteration, self._degree(iteration))

    def proof(self) -> Iterator[Block]:
        yield say(
            r"Let $\mu_1 \le \mu_2 \le \dots$ be the roots of the exact characteristic equation, "
            "which for this problem are all positive. Each iteration adds one power of "
            r"$\mu$, so $c_1, \dots, c_k$ are exact coefficients of "
            r"the characteristic function. That function is entire, of order below 1, so it is "
            r"the product of the factors $1 - \mu/\mu_n$. Newton's identities then give the sums "
            r"$s_m = \sum_n \mu_n^{-m}$. Since $s_k \ge \mu_1^{-k}$ and "
            r"$s_k \le s_{k-1}/\mu_1$, term by term,",
        )
        yield equation("s_k^{-1/k}", r"\mu_1", "s_{k-1}/s_k", relation="<=")
        if self.order >= 4:
            yield say(
                r"For any numbers $\alpha$ and $\beta$, the sum of "
                r"$(\alpha + \beta/\mu_n)^2 \mu_n^{3-k} (1 - \mu_1/\mu_n)$ has no negative term. "
                r"So $H_0 - \mu_1 H_1$ is positive semidefinite, where $H_0$ and $H_1$ are the "
                r"Hankel matrices of size 2 that start at $s_{k-3}$ and $s_{k-2}$. Hence $\mu_1$ "
                r"is at most the smaller root of $\det(H_0 - \mu H_1) = 0$, which is the upper "
                "bound from order 4 on."
            )
        if self.order == 1:
            yield say("At order 1 the upper bound takes $k = 2$, as it needs two sums.")

    def _degree(self, iteration: Iteration) -> int:
        return max(self.order, 2) + iteration.system.zero_roots


class BoundsSolution(PolynomialSolution):
    method: Bounds
    is_bounding = True

    def bounds(self) -> tuple[sp.Expr, sp.Expr]:
        return self.load(), self.load(upper=True)

    def justification(self) -> Iterator[Section]:
        yield section("Why the bounds hold", *self.method.proof())

    def estimate(self, values: Sample, at: AtValues, modes: int) -> Estimate:
        """The bounds enclose the load with all rounding included, or else carry a notice."""
        if self.effort is not Effort.ROUGH and holds(self.conditions, values):
            for upper in (1, 2):
                if balls := to_accuracy(partial(self._pair, values, upper, proved=True), 44):
                    return _outward(*balls)
        return super().estimate(values, at, modes)

    def precise(
        self, values: Sample, at: AtValues, modes: int, digits: int
    ) -> tuple[sp.Float, ...]:
        """The lower and the upper bound, each moved outward by more than its error."""
        if special := self.special(values):
            return special.precise({}, at, modes, digits)
        try:
            lower, upper = to_digits(lambda _: self._pair(values, 1, proved=False), digits)
        except SymbuckleError:
            lower, upper = to_digits(lambda _: self._pair(values, 2, proved=False), digits)
        margin = sp.Rational(1, 10 ** (digits + 7))
        return lower * (1 - margin), upper * (1 + margin)

    def _pair(self, values: Sample, upper: int, proved: bool) -> list[arb]:
        """Upper bound 1 is the closer. Bound 2 serves where that is zero over zero."""
        names = self._named(max(self.order, 2))
        balls = self._bracket.at(dict(zip(names, self._enclosed(values, proved), strict=True)))
        return self._scaled([balls[0], balls[upper]], values)

    def _from_coefficients(self, c: Sequence[fmpq], values: Sample, modes: int) -> Estimate:
        names = self._named(max(self.order, 2))
        with precision(4 * BITS):
            balls = self._bracket.at(dict(zip(names, map(arb, c), strict=True)))
        scale, root = self._scale(values), 1 / self.form.power
        lower, upper = (scale * float(bound) ** root for bound in safe_bounds(*map(float, balls)))
        if self.effort is Effort.ROUGH:
            return Estimate((lower,), upper)
        return Estimate((lower * (1 - 1e-9),), upper * (1 + 1e-9), notices=(_UNPROVED,))

    @cached_property
    def _bracket(self) -> Evaluator:
        formula = self.method.formula(self._named(max(self.order, 2)), self.characteristic.names)
        return Evaluator(formula.definitions, (formula.load, formula.upper, formula.simple_upper))


def _outward(lower: arb, upper: arb) -> Estimate:
    """Close bounds are parted as in the exported module, which lacks the balls to do better."""
    with precision(BITS):
        low, high = float(lower.lower()), float(upper.upper())
    margin = 3e-10 if high < low * (1 + 1e-7) else _ROUNDING
    return Estimate((low * (1 - margin),), high * (1 + margin))


def _refuse(reason: str) -> None:
    if reason:
        raise UnsuitedError(f"{reason}, and the bounds do not hold; use the method gvim")
