"""Independent answers, by integrating the differential equations with SciPy."""

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

X = sp.Symbol("x")
ZERO_AT = {"clamped": (0, 1), "pinned": (0, 3), "sliding": (1, 2), "free": (2, 3)}


def function_of(law):
    return sp.lambdify(X, sp.sympify(law))


def _carried(slope, state, start, end):
    return solve_ivp(slope, (start, end), state, method="DOP853", rtol=1e-12, atol=1e-20).y[:, -1]


def cantilever_coefficients(stiffness, order, breaks=()):
    """The coefficients of M(1) in powers of P, where theta' = M/f and M' = -P theta."""
    f = function_of(stiffness)

    def slope(x, y):
        theta, moment = y[:order], np.concatenate([[1.0], y[order:]])
        return np.concatenate([moment[:-1] / f(x), -theta])

    state = np.zeros(2 * order)
    for start, end in zip((0, *breaks), (*breaks, 1), strict=True):
        state = _carried(slope, state, start, end)
    return [1.0, *state[order:]]


def column_load(
    near, stiffness, supports, axial=1, preload=0, foundation=0, springs=(), breaks=(), length=1
):
    """The buckling load within 5% of `near`, by shooting. A spring is (kind, position, value)."""
    f, n, n0, k = map(function_of, (stiffness, axial, preload, foundation))
    first, last = supports.split("-")
    edges = sorted({0, length, *breaks, *(position for _, position, _ in springs)})

    def residual(load):
        def slope(x, y):
            w, theta, shear, moment = y.reshape(4, 2)
            force = load * n(x) + n0(x)
            return np.concatenate([-theta, moment / f(x), k(x) * w, shear - force * theta])

        y = np.delete(np.eye(4), ZERO_AT[first], axis=1)
        for index, edge in enumerate(edges):
            if index:
                y = _carried(slope, y.ravel(), edges[index - 1] + 1e-14, edge - 1e-14).reshape(4, 2)
            for kind, position, value in springs:
                row = 2 if kind == "lateral" else 3
                y[row] += value * y[row - 2] * (position == edge)
        return np.linalg.det(y[list(ZERO_AT[last])])

    return brentq(residual, 0.95 * near, 1.05 * near, xtol=1e-300, rtol=1e-13)


def value_of(expression, **values):
    """An expression of the product's, at exact values and in high precision."""
    known = {s: sp.Rational(str(values[s.name])) for s in expression.free_symbols}
    return complex(expression.xreplace(known).evalf(30, maxn=20000))
