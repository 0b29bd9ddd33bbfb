"""A design formula leaves only if fresh references confirm its error."""

from dataclasses import replace

import pytest
import sympy as sp

import symbuckle as sb
from symbuckle.derivation.stated_error import confirm

a, EI = sp.symbols("a EI")


@pytest.fixture(scope="module")
def design():
    method = sb.DesignFormula(over={"a": (0, 0.5)}, tolerance=0.02)
    return method.solve(sb.Column("EI*(1-a*x)"), {})


@pytest.mark.parametrize("slip", [1 + a**4, 1 + a * (1 - 2 * a), EI], ids=str)
def test_a_false_error_is_refused_and_a_false_proof_is_a_fault(design, slip):
    confirm(design, {})
    wrong = replace(design, formula=design.formula * slip)
    with pytest.raises(RuntimeError, match="against a proof"):
        confirm(replace(wrong, nodes=9), {})
    with pytest.raises(sb.SymbuckleError, match="narrow the range"):
        confirm(replace(wrong, nodes=None), {})


def test_every_design_formula_passes_through_it(design, monkeypatch):
    wrong = replace(design, formula=design.formula * 1.1, nodes=None)
    monkeypatch.setattr(sb.DesignFormula, "solve", lambda *_: wrong)
    with pytest.raises(sb.SymbuckleError, match="errs by"):
        sb.derive(design.problem, sb.DesignFormula(over={"a": (0, 0.5)}))
