"""Code_Aster's validation case SSLL103, an angle as a strut."""

import pytest

import symbuckle as sb


def test_the_angle_bends_and_twists():
    strut = sb.Column(section="angle(b=120, t=8)", supports="p-p", length=1200, twist=True)
    (row,) = sb.derive(strut, "numeric", at={"E": 210000, "G": 210000 / 2.6}).rows
    # Its properties are those of the legs' middle lines, which put the shear centre 0.1% further.
    assert row.load == pytest.approx(692531.71, rel=2e-4)
    assert row.mode_kinds == ("flexural-torsional",)
