"""LTBeamN's validation, as PyLTB's tests quote it.

Its loads are up to 0.8% lower. Beside each stands that of an independent program, for the same
plates with the thin-walled torsion constant.
"""

import pytest

import symbuckle as sb

STEEL = {"E": "210 GPa", "G": "210/2.6 GPa"}


def check(published, independent, **inputs):
    (row,) = sb.derive(sb.Beam(**inputs), "numeric", at=STEEL).rows
    assert row.load == pytest.approx(published, rel=0.01)
    assert (row.load, row.reference) == pytest.approx((independent, independent), rel=1e-8)


def test_a_full_brace_at_the_middle():
    section = "I(h=500 mm, b=280 mm, tf=19 mm, tw=12.5 mm)"
    check(21.00, 21.1183961, section=section, length="18 m", load="uniform", brace="full@9 m")


def test_two_spans_with_unequal_flanges():
    section = "I(h=300 mm, b=200 mm, tf=15 mm, tw=10 mm, b2=150 mm, tf2=12 mm)"
    check(92.33, 93.0616900, section=section, length="19.5 m", load="point@4.875 m", prop="9.75 m")
