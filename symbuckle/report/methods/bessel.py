"""The Bessel fit, step by step: for any column, and for the one at hand."""

from collections.abc import Iterator, Mapping

import numpy as np
import sympy as sp

from symbuckle.methods.bessel import TRANSFER, Bessel, Fit, FitSolution
from symbuckle.problems.at_values import AtValues
from symbuckle.problems.problem import Problem
from symbuckle.report.document import Block, Section, Text, equation, say, section
from symbuckle.report.methods.account import Account
from symbuckle.symbols import Label, X

_SCALING = (
    r"Let $x$ be the fraction of the length, and $\omega^2$ the compressive force times the "
    "squared length over $f(0)$."
)


class BesselAccount(Account[FitSolution]):
    method: Bessel

    def headline(self) -> Iterator[Block]:
        return iter(())

    def detail_cells(self, details: Mapping[str, float]) -> Mapping[Text, str]:
        return {
            say("fitted $k$"): f"{round(details['exponent'], 9) + 0.0:.5g}",
            say(r"fitted $\beta$"): f"{round(details['taper'], 9) + 0.0:.5g}",
            say("fit error (%)"): f"{100 * details['fit_error']:.4f}",
        }

    def working(self) -> Iterator[Section]:
        blocks = _in_general(
            self.solution.problem, self.method.exponent, self.solution.characteristic
        )
        yield section("The characteristic equation in general", *blocks)

    def steps(self) -> Iterator[Section]:
        if set(self.solution.problem.parameters) <= set(self.solution.sample_values):
            fit = self.method.fit(
                self.solution.problem,
                AtValues(self.solution.problem, self.solution.sample_values),
                1,
            )
            blocks = _of_this_column(
                fit, bool(self.solution.sample_values), self.solution.characteristic
            )
            yield section("The equation of this column", *blocks)

    def validity(self) -> Iterator[Text]:
        yield say("The stiffness must be positive and strictly monotonic.")


def _in_general(
    problem: Problem, exponent: sp.Expr | None, characteristic: sp.Expr
) -> Iterator[Block]:
    fitted = _SCALING + r" The stiffness is replaced by $f(0) (1 + \beta x)^k$"
    if exponent is None:
        yield say(fitted + ", which equals it at $x = 0$, $1/2$ and $1$ if")
        yield equation(
            r"\frac{\ln(1 + \beta/2)}{\ln(1 + \beta)}", r"\frac{\ln(f(1/2)/f(0))}{\ln(f(1)/f(0))}"
        )
    else:
        yield say(
            fitted + ", with {}, which equals it at both ends if", sp.Eq(Label("k"), exponent)
        )
    yield equation(r"(1 + \beta)^k", "f(1)/f(0)")
    yield say(
        r"The bending moment then obeys $(1 + \beta x)^k M'' + \omega^2 M = 0$. "
        "Two solutions are"
    )
    if exponent is None:
        yield equation("u", r"\sqrt{1 + \beta x}\,J_\nu(\zeta)")
        yield equation("v", r"\sqrt{1 + \beta x}\,Y_\nu(\zeta)")
        yield say(
            r"where $\nu = 1/|2 - k|$ and $\zeta = 2 \nu \omega (1 + \beta x)^{1 - k/2}/|\beta|$. "
            r"For $k = 2$, the cosine and the sine of $\sqrt{\omega^2/\beta^2 - 1/4}\,"
            r"\ln(1 + \beta x)$ take the place of the Bessel functions. An exponential stiffness "
            r"is the limit of large $k$, where $\nu = 0$."
        )
    else:
        pair = _of_a_power(1 + Label(r"\beta") * X, Label(r"\beta"), exponent)
        yield from (equation(name, solution) for name, solution in zip("uv", pair, strict=True))
    yield say("The {} supports allow such a moment where", "-".join(problem.ends))
    yield _condition(characteristic)


def _of_this_column(fit: Fit, has_values: bool, characteristic: sp.Expr) -> Iterator[Block]:
    law, pair = _fitted_solutions(fit)
    yield say(
        _SCALING + " {} fitted stiffness is", "In the first row, the" if has_values else "The"
    )
    yield equation("f(x)/f(0)", law)
    yield say("With it, the bending moment is a combination of")
    yield from (equation(name, solution) for name, solution in zip("uv", pair, strict=True))
    yield say(r"The lowest positive $\omega$ is sought at which")
    yield _condition(characteristic)


def _condition(characteristic: sp.Expr) -> Block:
    """The characteristic equation times the Wronskian of u and v, which is never zero."""
    u0, u1, v0, v1, du0, du1, dv0, dv1 = (
        Label(f"{name}({side})") for name in ("u", "v", "u'", "v'") for side in (0, 1)
    )
    entries = (u1 * dv0 - v1 * du0, v1 * u0 - u1 * v0, du1 * dv0 - dv1 * du0, dv1 * u0 - du1 * v0)
    constant, rest = characteristic.as_coeff_Add()
    written = rest.xreplace(dict(zip(TRANSFER, entries, strict=True)))
    return equation(written + constant * (u0 * dv0 - v0 * du0), 0)


def _fitted_solutions(fit: Fit) -> tuple[sp.Expr, list[sp.Expr]]:
    """The fitted law over f(0), and two solutions of its equation."""
    omega = Label(r"\omega")
    if fit.exponent == 0:
        return sp.S.One, [sp.cos(omega * X), sp.sin(omega * X)]
    if np.isinf(fit.exponent):
        rate = _rounded(fit.fall)
        argument = 2 * omega / abs(rate) * sp.exp(-rate * X / 2)
        return sp.exp(rate * X), [sp.besselj(0, argument), sp.bessely(0, argument)]
    taper, exponent = _rounded(fit.taper), _rounded(fit.exponent)
    line = 1 + taper * X
    return line**exponent, _of_a_power(line, taper, exponent)


def _of_a_power(line: sp.Expr, taper: sp.Expr, exponent: sp.Expr) -> list[sp.Expr]:
    omega = Label(r"\omega")
    if exponent == 2:
        angle = sp.sqrt(omega**2 / taper**2 - sp.Rational(1, 4)) * sp.log(line)
        return [sp.sqrt(line) * wave(angle) for wave in (sp.cos, sp.sin)]
    order = 1 / abs(2 - exponent)
    argument = 2 * order * omega / abs(taper) * line ** (1 - exponent / 2)
    return [sp.sqrt(line) * kind(order, argument) for kind in (sp.besselj, sp.bessely)]


def _rounded(value: float) -> sp.Expr:
    """Six digits, or a whole number where those show one."""
    shown = float(f"{value:.6g}")
    return sp.Integer(int(shown)) if shown.is_integer() else sp.Float(shown, 6)
