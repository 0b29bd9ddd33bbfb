"""On random problems, every way to a number gives the same number.

SYMBUCKLE_SEEDS=FIRST:LAST runs other seeds than the few that the quick tests take.
"""

import json
import os
import warnings

import pytest
import sympy as sp
from random_problems import drawn

import symbuckle as sb
from symbuckle.errors import UnsuitedError

SEEDS = range(*map(int, os.environ.get("SYMBUCKLE_SEEDS", "0:16").split(":")))


def written_value(data, a):
    """The formula in the JSON, evaluated as a user would, or None if there is none in full."""
    if not data["formula"] or data["integrals"] or "outside-conditions" in data["warning_codes"]:
        return None
    known = {sp.Symbol("a"): sp.Rational(str(a))}
    for name, text in [*data["formula"]["definitions"], ("result", data["formula"]["load"])]:
        value = sp.sympify(text, {symbol.name: symbol for symbol in known})
        known[sp.Symbol(name)] = value.xreplace(known).evalf(80, maxn=2000)
    return float(sp.re(known[sp.Symbol("result")]))


@pytest.mark.parametrize("seed", SEEDS)
def test_table_formula_module_bounds_and_reference_agree(seed):
    case = drawn(seed)
    problem, at = case.problem, {"a": case.a}
    default = sb.derive(problem, at=at)
    (row,) = default.rows
    assert row.value == pytest.approx(row.reference, rel=0.01), case
    numeric = sb.derive(problem, sb.Numeric(), at=at)
    assert numeric.rows[0].value == pytest.approx(row.reference, rel=1e-6), case
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of the range that is within 1%, which is not at stake.
        assert default.lambdify()(a=case.a) == pytest.approx(row.value, rel=1e-6), case
    written = written_value(json.loads(default.json()), case.a)
    assert written is None or written == pytest.approx(row.value, rel=1e-6), case
    try:
        (bounded,) = sb.derive(problem, sb.Bounds(4), at=at).rows
    except UnsuitedError:
        return
    assert bounded.lower * (1 - 1e-8) <= row.reference <= bounded.upper * (1 + 1e-8), case
