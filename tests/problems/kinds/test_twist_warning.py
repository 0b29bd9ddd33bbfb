"""An I-section that is propped against bending twists first, at (G J + pi^2 E C_w/L^2)/r^2."""

import math
import re

import pytest

import symbuckle as sb

H, B, TF, TW = 400, 180, 13.5, 8.6
SECTION = f"I(h={H} mm, b={B} mm, tf={TF} mm, tw={TW} mm)"


def twisting_load(length):
    """In kN, from the thin-walled properties in millimetres."""
    web = H - 2 * TF
    area = 2 * B * TF + web * TW
    polar = (B * H**3 - (B - TW) * web**3 + 2 * TF * B**3 + web * TW**3) / 12
    torsion = (2 * B * TF**3 + (H - TF) * TW**3) / 3
    warping = TF * B**3 * (H - TF) ** 2 / 24
    return 210 * (torsion / 2.6 + math.pi**2 * warping / length**2) * area / polar


@pytest.mark.parametrize(
    ("supports", "free_length"), [("p-p", 9000), ("c-c", 4500), ("c-f", 18000)]
)
def test_a_propped_i_section_is_said_to_twist(supports, free_length):
    props = ["3 m", "6 m"] + ["8.9 m"] * (supports == "c-f")
    column = sb.Column(section=SECTION, supports=supports, length="9 m", props=props)
    derivation = sb.derive(column, "numeric", at={"E": "210 GPa"})
    (share,) = re.findall(r"twists at ([\d.]+)%", " ".join(derivation.warnings))
    found = float(share) / 100 * derivation.rows[0].load
    assert found == pytest.approx(twisting_load(free_length), rel=0.01)


@pytest.mark.parametrize(("section", "props"), [(SECTION, []), ("tube(d=200 mm, t=8 mm)", ["3 m"])])
def test_no_warning_where_bending_governs(section, props):
    column = sb.Column(section=section, supports="p-p", length="9 m", props=props)
    assert sb.derive(column, "numeric", at={"E": "210 GPa"}).warnings == ()
