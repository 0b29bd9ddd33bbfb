"""Fits a power law to the stiffness, whose column has an exact solution in Bessel functions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from symbuckle.document import Block, Label, Section, Text, equation, say, section
from symbuckle.engine.method import Method, Option
from symbuckle.engine.solution import Estimate, Export, Solution
from symbuckle.errors import SymbuckleError, UnsuitedError
from symbuckle.model.at_values import AtValues
from symbuckle.model.pieces import Sample
from symbuckle.model.problem import Problem
from symbuckle.model.unit_form import on_unit_length
from symbuckle.notices import Notice
from symbuckle.numerics.compiled import compiled
from symbuckle.parsing.expressions import Written, read_number
from symbuckle.printing.templating import fill
from symbuckle.symbols import X

# The matrix that takes the moment and its slope from x = 0 to x = 1.
TRANSFER = A, B, C, D = sp.symbols("A B C D")
_CHARACTERISTIC = {
    "clamped-free": A,
    "sliding-pinned": A,
    "free-clamped": D,
    "pinned-sliding": D,
    "pinned-pinned": B,
    "clamped-sliding": C,
    "sliding-clamped": C,
    "clamped-pinned": A - B,
    "pinned-clamped": D - B,
    "clamped-clamped": A + D - C - 2,
}


@dataclass(frozen=True)
class Fit:
    """The law f(0) (1 + b x)**k, its greatest relative error, and its loads."""

    loads: tuple[float, ...]
    exponent: float
    taper: float
    error: float
    fall: float  # The logarithm of f(1)/f(0).


@dataclass(frozen=True)
class Bessel(Method):
    """The exact loads of the power law through the stiffness at x = 0, 1/2 and 1.

    With `exponent`, the law has that power and passes through the two ends.
    """

    name = "bessel"
    label = "Bessel fit"
    title = "the Bessel solution of a fitted power law"
    source = "Fabiani"

    exponent: Written | None = Option("a fixed exponent for the fit", "K").field()

    def __post_init__(self) -> None:
        if self.exponent is not None:
            exponent = read_number(self.exponent, "the exponent")
            if not 1e-2 <= abs(exponent) <= 1e6:
                raise SymbuckleError("the exponent's size must lie between 0.01 and 1e6; change it")
            object.__setattr__(self, "exponent", exponent)

    def solve(self, problem: Problem, hint: Sample) -> "FitSolution":
        return FitSolution(problem, self, hint)

    def characteristic(self, problem: Problem) -> sp.Expr:
        if not problem.is_plain or problem.undefined:
            raise UnsuitedError(
                "bessel takes only a column with a given stiffness, a constant force, and no "
                "springs, hinges, props, shear or foundation; use the method gvim"
            )
        return _CHARACTERISTIC["-".join(problem.ends)]

    def check(self, at: AtValues) -> None:
        values = at.law("stiffness", x := np.linspace(0, 1, 257), 1 - x)
        steps = np.diff(values) * np.sign(values[-1] - values[0])
        slack = 1e-15 * values.max()
        strict = min(values[0], values[-1]) < values[128] < max(values[0], values[-1])
        if np.ptp(values) > 10 * slack and (not strict or (steps < -slack).any() or _has_step(at)):
            raise UnsuitedError(
                "the stiffness is not strictly monotonic, so no power law fits it; "
                "use the method gvim or bounds"
            )

    def fit(self, at: AtValues, modes: int) -> Fit:
        from symbuckle.numerics.bessel import bessel_loads

        function = compiled(self.characteristic(at.problem))
        with np.errstate(all="ignore"):
            loads, fall, taper = bessel_loads(
                lambda x: at.law("stiffness", x, 1 - x),
                None if self.exponent is None else float(self.exponent),
                lambda *entries: function(dict(zip(TRANSFER, entries, strict=True))),
                modes,
            )
            x = np.linspace(0, 1, 513)[1:-1]
            share = np.log(1 - x + x * np.exp(taper)) / taper if abs(taper) > 1e-7 else x
            first, last = at.law("stiffness", np.array([0.0, 1.0]))
            fitted = first * np.exp(fall * share) if first else last * np.exp(fall * (share - 1))
            error = np.abs(fitted / at.law("stiffness", x) - 1).max()
            exponent = fall / taper if abs(taper) > 1e-9 else np.inf if fall else 0.0
        factor = float(at.law("axial", np.zeros(1))[0]) * at.length**2
        scaled = tuple(load / factor for load in loads)
        return Fit(scaled, float(exponent), float(np.expm1(taper)), float(error), float(fall))

    def explain(self, problem: Problem) -> Iterator[Block]:
        if self.exponent is None:
            yield say(r"The law $f_0 (1 + b x)^k$ is fitted through $x = 0$, $1/2$ and $1$:")
            yield equation(
                r"\frac{\ln(1 + b/2)}{\ln(1 + b)}", r"\frac{\ln(f(1/2)/f_0)}{\ln(f(1)/f_0)}"
            )
        else:
            yield say(
                r"The law $f_0 (1 + b x)^k$, with {}, is fitted through both ends:",
                sp.Eq(Label("k"), self.exponent),
            )
        yield equation("(1 + b)^k", "f(1)/f_0")
        yield say(
            r"Here $x$ is the fraction of the length, and $\omega^2$ is the compressive force "
            r"times the squared length over $f_0$. The bending moment obeys "
            r"$(1 + b x)^k M'' + \omega^2 M = 0$. With $t = 1 + b x$, two solutions are"
        )
        yield equation("u", r"\sqrt{t}\,J_\nu(z)")
        yield equation("v", r"\sqrt{t}\,Y_\nu(z)")
        yield say(
            r"where $\nu = 1/|2 - k|$ and $z = 2 \nu \omega t^{1 - k/2}/|b|$. For $k = 2$ they are "
            r"$\sqrt{t} \cos(\mu \ln t)$ and $\sqrt{t} \sin(\mu \ln t)$, with "
            r"$\mu^2 = \omega^2/b^2 - 1/4$. For the law $f_0 e^{r x}$, which is the limit of large "
            r"$k$, they are $J_0(z)$ and $Y_0(z)$, with $z = 2 \omega e^{-r x/2}/|r|$. For a "
            r"uniform column they are $\cos \omega x$ and $\sin \omega x$. The {} supports give "
            "the characteristic equation",
            "-".join(problem.ends),
        )
        characteristic = self.characteristic(problem)
        yield equation(characteristic, 0)
        yield say("where")
        entries: tuple[str, ...] = ("u(1) v'(0) - v(1) u'(0)", "v(1) u(0) - u(1) v(0)")
        entries += ("u'(1) v'(0) - v'(1) u'(0)", "v'(1) u(0) - u'(1) v(0)")
        for symbol, entry in zip(TRANSFER, entries, strict=True):
            if characteristic.has(symbol):
                yield equation(symbol, rf"\frac{{{entry}}}{{u(0) v'(0) - v(0) u'(0)}}")


class FitSolution(Solution):
    method: Bessel

    def __init__(self, problem: Problem, method: Bessel, hint: Sample) -> None:
        self.problem, self.method, self._hint = problem, method, hint
        self.characteristic = method.characteristic(problem)

    def estimate(self, values: Sample, at: AtValues, modes: int) -> Estimate:
        fit = self.method.fit(at, modes)
        if not fit.loads:
            text = "the fitted power law has no load; use the method gvim"
            return Estimate(notices=(Notice("no-root", text),))
        details = {"exponent": fit.exponent, "taper": fit.taper, "fit_error": fit.error}
        return Estimate(fit.loads, details=details)

    def load(self) -> sp.Expr | None:
        if self.problem.parameters:
            return None
        loads = self.estimate({}, AtValues(self.problem, {}), 1).loads
        return sp.Float(loads[0]) if loads else sp.nan

    def detail_cells(self, details: Mapping[str, float]) -> Mapping[Text, str]:
        return {
            say("fitted $k$"): f"{round(details['exponent'], 9) + 0.0:.5g}",
            say("fitted $b$"): f"{round(details['taper'], 9) + 0.0:.5g}",
            say("fit error (%)"): f"{100 * details['fit_error']:.4f}",
        }

    def working(self) -> Iterator[Section]:
        yield section("Characteristic equation", *self.method.explain(self.problem))

    def steps(self) -> Iterator[Section]:
        if set(self.problem.parameters) <= set(self._hint):
            fit = self.method.fit(AtValues(self.problem, self._hint), 1)
            yield section("The equation of this column", *self._own_equation(fit))

    def _own_equation(self, fit: Fit) -> Iterator[Block]:
        where = "At the first values, the" if self._hint else "The"
        yield say(
            r"Let $x$ be the fraction of the length, and $\omega^2$ the compressive force times "
            "the squared length over $f(0)$. {} fitted law is",
            where,
        )
        law, pair = _fitted_solutions(fit)
        yield equation("f(x)/f(0)", law)
        yield say("With it, the bending moment is a combination of")
        yield from (equation(name, solution) for name, solution in zip("uv", pair, strict=True))
        u0, u1, v0, v1, du0, du1, dv0, dv1 = (
            Label(f"{name}({side})") for name in ("u", "v", "u'", "v'") for side in (0, 1)
        )
        entries = (
            u1 * dv0 - v1 * du0,
            v1 * u0 - u1 * v0,
            du1 * dv0 - dv1 * du0,
            dv1 * u0 - du1 * v0,
        )
        shares = dict(zip(TRANSFER, entries, strict=True))
        constant, rest = self.characteristic.as_coeff_Add()
        yield say("The supports allow such a moment where")
        yield equation(rest.xreplace(shares) + constant * (u0 * dv0 - v0 * du0), 0)

    def export(self, shared: Mapping[str, Any]) -> Export:
        from symbuckle.printing.numpy_code import NumPyCode

        laws, length, code = self.problem.laws, self.problem.span, NumPyCode()
        body = fill(
            "bessel.py.j2",
            **shared,
            stiffness=code.statement("return ", on_unit_length(laws["stiffness"], length)),
            characteristic=code.code(self.characteristic),
            exponent=None if self.method.exponent is None else float(self.method.exponent),
            factor=code.code(laws["axial"] * length**2),
            length=code.code(length),
        )
        return Export(body, [say("The stiffness must be positive and strictly monotonic.")])


def _fitted_solutions(fit: Fit) -> tuple[sp.Expr, list[sp.Expr]]:
    """The fitted law over f(0), and two solutions of its equation, with six digits."""
    omega, k, b = Label(r"\omega"), fit.exponent, fit.taper
    if k == 0:
        return sp.S.One, [sp.cos(omega * X), sp.sin(omega * X)]
    if np.isinf(k):
        rate = sp.Float(fit.fall, 6)
        argument = 2 * omega / abs(rate) * sp.exp(-rate * X / 2)
        return sp.exp(rate * X), [sp.besselj(0, argument), sp.bessely(0, argument)]
    line = 1 + sp.Float(b, 6) * X
    if abs(k - 2) < 1e-6:
        angle = sp.sqrt(omega**2 / sp.Float(b, 6) ** 2 - sp.Rational(1, 4)) * sp.log(line)
        return line**2, [sp.sqrt(line) * wave(angle) for wave in (sp.cos, sp.sin)]
    order = sp.Float(1 / abs(2 - k), 6)
    argument = 2 * order * omega / abs(b) * line ** sp.Float(1 - k / 2, 6)
    pair = [sp.sqrt(line) * kind(order, argument) for kind in (sp.besselj, sp.bessely)]
    return line ** sp.Float(k, 6), pair


def _has_step(at: AtValues) -> bool:
    """Whether the stiffness is constant on one of its pieces."""
    edges = np.array(at.breaks)
    inner = edges[:-1] + np.diff(edges) * np.array([[0.25], [0.75]])
    return bool((np.ptp(at.law("stiffness", inner), axis=0) == 0).any())
