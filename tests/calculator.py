"""Types printed formulas into plain Python floats, as a reader would."""

import ast
import math

import numpy as np

FUNCTIONS = {
    **{name: getattr(math, name) for name in dir(math) if not name.startswith("_")},
    **{"Abs": abs, "Min": min, "Max": max, "cot": lambda u: 1 / math.tan(u)},
    **{"Eq": lambda a, b: a == b, "Ne": lambda a, b: a != b, "sign": np.sign},
    "chosen": lambda value: value,
}


def typed(text, definitions=(), **values):
    """The value of a formula in SymPy's syntax, or NaN where it has no real one."""
    known = FUNCTIONS | {name: float(value) for name, value in values.items()}
    for name, value in definitions:
        known[name] = _value(value, known)
    return _value(text, known)


def _value(text, known):
    try:
        value = eval(_with_branches(text) if "Piecewise" in text else text, known)
        return math.nan if isinstance(value, complex) else float(value)
    except (ArithmeticError, ValueError):
        return math.nan


def _with_branches(text):
    """A case that does not apply may have no value, so each Piecewise becomes if and else."""
    tree = ast.parse(text, mode="eval")
    for call in [node for node in ast.walk(tree) if isinstance(node, ast.Call)]:
        if call.func.id == "Piecewise":
            chosen = ast.Constant(math.nan)
            for value, case in reversed([pair.elts for pair in call.args]):
                chosen = ast.IfExp(case, value, chosen)
            call.func.id, call.args = "chosen", [chosen]
    return compile(ast.fix_missing_locations(tree), "formula", "eval")


def lowest_root(coefficients, **values):
    """Of the polynomial whose ascending coefficients are given as text."""
    numbers = [typed(text, **values) for text in coefficients]
    if not np.isfinite(numbers).all():
        return math.nan
    reciprocals = np.roots(numbers)
    largest = reciprocals.real[reciprocals.imag == 0].max(initial=0)
    if not largest:
        return math.nan
    # NumPy's roots can be poor where the coefficients span many powers of ten.
    root, polynomial = 1 / largest, np.polynomial.Polynomial(numbers)
    return root - polynomial(root) / polynomial.deriv()(root)


def inside(ranges, **values):
    """Whether the values lie in a box of the JSON, such as {"k*L**4/EI": [0, 100]}."""
    return all(low <= typed(text, **values) <= high for text, (low, high) in ranges.items())
