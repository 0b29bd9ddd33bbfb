"""Two-sided bounds, from the exact leading coefficients of the characteristic function."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from symbuckle.algebra.algebra import Constant
from symbuckle.document import Block, Section, equation, say
from symbuckle.engine import narration
from symbuckle.engine.iteration import Iteration
from symbuckle.engine.method import PolynomialMethod
from symbuckle.errors import UnsuitedError
from symbuckle.formulas.enclosure import bounds_formula
from symbuckle.formulas.formula import Formula
from symbuckle.methods.gvim import explain_iterates
from symbuckle.model.at_values import Instance
from symbuckle.model.problem import Problem
from symbuckle.model.system import System, natural_system
from symbuckle.model.unit_form import Member
from symbuckle.model.validity import in_tension
from symbuckle.symbols import Names


@dataclass(frozen=True)
class Bounds(PolynomialMethod):
    """A lower and an upper bound on the critical load. The load that it gives is the lower."""

    name = "bounds"
    one_load_only = True
    label = "Bounds"
    title = "Euler-Rayleigh bounds"
    source = ""

    order: int = 6

    def system(self, problem: Problem, member: Member) -> System:
        for law in ("preload", "foundation"):
            if member.has(law):
                raise UnsuitedError(
                    f"with a {law}, no iterate has exact coefficients, so bounds would not be "
                    "bounds; use the method gvim"
                )
        return natural_system(member)

    def check(self, instance: Instance) -> None:
        if in_tension(instance):
            raise UnsuitedError(
                "part of the member is in tension, so some loads are negative and the bounds "
                "do not hold; use the method gvim"
            )

    def coefficients(self, iteration: Iteration) -> Sequence[Constant | None]:
        degree = max(self.order, 2)
        return iteration.determinant(degree, degree)

    def is_exact(self, member: Member) -> bool:
        return True

    def formula(self, c: Sequence[sp.Symbol], names: Names) -> Formula:
        return bounds_formula(c, self.order, names)

    def explain(self, iteration: Iteration) -> Iterator[Section]:
        yield from explain_iterates(iteration)
        yield narration.determinant(iteration, max(self.order, 2))

    def proof(self) -> Iterator[Block]:
        yield say(
            r"Let $\mu_1 \le \mu_2 \le \dots$ be the buckling loads in unit form, or for a beam "
            "their squares. They are all positive, provided "
            "that no part of the member is in tension. Without preload or foundation, each "
            r"iteration adds one power of $\mu$, so $c_1, \dots, c_k$ are exact coefficients of "
            r"the characteristic function. That function is entire and of order $1/2$, so it is "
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
