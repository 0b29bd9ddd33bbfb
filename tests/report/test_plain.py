"""Plain text that SymPy reads back."""

import pytest
import sympy as sp

from symbuckle.report.printers.plain import SympySyntax

a, b = sp.symbols("a b")
LONG = sp.Add(*((-1) ** k * k * a**k for k in range(1, 60)))


@pytest.mark.parametrize(
    "product", [-3 * b * LONG / (7 * a**2 * (1 - b)), -1 / LONG, sp.log(b) * LONG / sp.sqrt(a * b)]
)
def test_a_product_with_a_long_sum_keeps_its_value(product):
    at = {a: sp.Rational(1, 3), b: sp.Rational(2, 7)}
    read = sp.sympify(SympySyntax().doprint(product))
    assert float(read.subs(at)) == pytest.approx(float(product.subs(at)), rel=1e-12)
