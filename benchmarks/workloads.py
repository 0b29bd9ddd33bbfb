"""Times one derivation. Usage: python workloads.py symbuckle|sympy WORKLOAD ORDER

Prints, as JSON, the seconds from the problem to its characteristic polynomial with imports left
out, and that polynomial's smallest positive root at a = 1/2, b = 1/5.
"""

import gc
import json
import resource
import sys
import time

import mpmath
import sympy as sp

import symbuckle as sb

LAWS = {
    "exponential": "exp(-a*x)",
    "cone": "(1-a*x)**4",
    "wedge": "(1-a*x)**3",
    "double-taper": "(1-a*x)*(1-b*x)**3",
    "classical": "(1-a*x)**3",
}
TERMS = 9
x, P, a, b = sp.symbols("x P a b", positive=True)


def derivation_of(workload: str, order: int) -> "sb.Derivation":
    if workload == "classical":
        return sb.derive(sb.Column(LAWS[workload], "clamped-clamped"), sb.VIM(order, TERMS))
    return sb.derive(sb.Column(LAWS[workload]), sb.GeneralizedVIM(order))


def with_sympy(workload: str, order: int) -> sp.Expr:
    """What a careful user writes: integrals term by term, and Poly where all is polynomial."""
    taper = 1 - a * x
    if workload == "classical":
        return _classical(taper**3, order)
    laws = {"exponential": sp.exp(-a * x), "cone": taper**4, "wedge": taper**3}
    stiffness = laws.get(workload, taper * (1 - b * x) ** 3)
    moment, polynomial = sp.S.One, sp.S.One
    for power in range(1, order + 1):
        moment = -_integral(_integral(moment / stiffness))
        polynomial += P**power * moment.subs(x, 1)
    return polynomial


def _integral(integrand: sp.Expr) -> sp.Expr:
    parts = [sp.integrate(sp.factor(term), x) for term in sp.Add.make_args(sp.expand(integrand))]
    return sp.Add(*parts) - sp.Add(*parts).subs(x, 0)


def _classical(f: sp.Expr, order: int) -> sp.Expr:
    shear, bending, load = (
        sp.series(law / f, x, 0, TERMS).removeO() for law in (2 * f.diff(x), f.diff(x, 2), 1)
    )
    third, second = sp.Poly(shear, x), sp.Poly(bending + P * load, x)
    ends = []
    for start in (sp.Poly(x**2, x), sp.Poly(x**3, x)):
        w = start
        for _ in range(order):
            w = start - (third * w.diff((x, 3)) + second * w.diff((x, 2))).integrate((x, 4))
        ends += [w.eval(1), w.diff().eval(1)]
    return sp.expand(ends[0] * ends[3] - ends[1] * ends[2])


def smallest_root(polynomial: sp.Expr) -> float | None:
    values = {"a": sp.Rational(1, 2), "b": sp.Rational(1, 5)}
    expression = polynomial.as_expr()
    known = {s: values[s.name] for s in expression.free_symbols if s.name in values}
    (load,) = expression.free_symbols - set(known)
    numbers = sp.Poly(sp.expand(expression.xreplace(known)), load).all_coeffs()
    with mpmath.workdps(60):
        descending = [mpmath.mpmathify(c.evalf(60, maxn=2000)).real for c in numbers]
        roots = mpmath.polyroots(descending, maxsteps=2000, extraprec=600)
        real = [float(r.real) for r in roots if abs(r.imag) < 1e-30 and r.real > 0]
    return min(real, default=None)


def main(tool: str, workload: str, order: int) -> None:
    sb.derive  # noqa: B018  The package imports its parts at first use.
    gc.collect()  # Or the imports' garbage is collected on the clock.
    start = time.perf_counter()
    derivation = derivation_of(workload, order) if tool == "symbuckle" else None
    polynomial = derivation.polynomial if derivation else with_sympy(workload, order)
    seconds = time.perf_counter() - start
    measured = {"seconds": seconds, "megabytes": resource.getrusage(0).ru_maxrss / 1024}
    if tool == "symbuckle":
        fractions = polynomial.rep.to_list() if polynomial.domain.is_FractionField else []
        measured["terms"] = sum(len(c.numer) + len(c.denom) for c in fractions)
    if "--export" in sys.argv:
        start = time.perf_counter()
        derivation.lambdify()
        measured |= {"export": time.perf_counter() - start}
        measured["lines"] = derivation.python().count("\n")
    if "--root" in sys.argv:
        measured["root"] = smallest_root(polynomial)
    print(json.dumps(measured))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
