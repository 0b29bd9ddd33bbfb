"""Turns a SymPy expression into a function of its symbols, without generating source code."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from types import MappingProxyType
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

Compiled: TypeAlias = Callable[[Mapping[Any, Any]], Any]
Arithmetic: TypeAlias = Mapping[str, Callable[..., Any]]


def _select(*branches: tuple[Any, Any]) -> Any:
    result: Any = np.nan
    for value, condition in reversed(branches):
        result = np.where(condition, value, result)
    return result


def _erf(argument: Any) -> Any:
    from scipy.special import erf

    return erf(argument)


def _float(number: sp.Expr) -> np.float64:
    try:
        return np.float64(number.p / number.q if number.is_Rational else number)
    except OverflowError:
        return np.float64(math.inf if number > 0 else -math.inf)


# Keyed by the name of the SymPy class.
NUMPY: Arithmetic = MappingProxyType(
    {
        **{
            name: getattr(np, name)
            for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sign", "floor")
        },
        **{
            f"a{name}": getattr(np, f"arc{name}")
            for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        },
        "number": _float,
        # A value put in for a parameter can leave these, as H = 0 does in x/H.
        **dict.fromkeys(("ComplexInfinity", "ImaginaryUnit"), lambda: np.float64(np.nan)),
        "Pow": operator.pow,
        "Abs": np.abs,
        "atan2": np.arctan2,
        "erf": _erf,
        "cot": lambda u: 1 / np.tan(u),
        "coth": lambda u: 1 / np.tanh(u),
        "Heaviside": np.heaviside,
        "Min": lambda *values: reduce(np.minimum, values),
        "Max": lambda *values: reduce(np.maximum, values),
        "Piecewise": _select,
        "ExprCondPair": lambda value, condition: (value, condition),
        "BooleanTrue": lambda: True,
        "BooleanFalse": lambda: False,
        "And": lambda *conditions: reduce(np.logical_and, conditions),
        "Or": lambda *conditions: reduce(np.logical_or, conditions),
        "StrictLessThan": operator.lt,
        "LessThan": operator.le,
        "StrictGreaterThan": operator.gt,
        "GreaterThan": operator.ge,
        "Equality": operator.eq,
        "Unequality": operator.ne,
    }
)


def compiled(expression: sp.Basic, arithmetic: Arithmetic = NUMPY) -> Compiled:
    """A function from {symbol: value} to the expression's value in the given arithmetic."""
    if expression.is_Symbol or isinstance(expression, AppliedUndef):
        return operator.itemgetter(expression)
    if expression.is_Number or expression.is_NumberSymbol:
        if arithmetic is NUMPY:
            value = _float(expression)
            return lambda _: value
        return lambda _: arithmetic["number"](expression)
    parts = [compiled(argument, arithmetic) for argument in expression.args]
    if expression.is_Add or expression.is_Mul:
        combine = operator.add if expression.is_Add else operator.mul
        return lambda values: reduce(combine, [part(values) for part in parts])
    function = arithmetic[type(expression).__name__]
    return lambda values: function(*[part(values) for part in parts])


def as_floats(values: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Basic, Any]:
    """NumPy's floats, which give inf or NaN where Python's would raise. Arrays stay as they are."""
    return {
        symbol: value if isinstance(value, np.ndarray) else np.float64(float(value))
        for symbol, value in values.items()
    }
