"""Bradford and Cuk (1988), figure 6(a), as PyLTB's tests read it off the graph, to 1%.

Towards the supports, the top flange narrows and the bottom one widens. The flanges stay straight,
so the shear centre moves from one to the other.
"""

import pytest

import symbuckle as sb


def test_flanges_that_taper_in_opposite_ways():
    ratio, published = 0.3, 613
    narrow, plates = f"{31.6 * ratio:.2f}", "h=75.91 mm, tf=3.11 mm, tw=2.13 mm"
    widens, narrows = f"{narrow}..31.6 mm", f"31.6..{narrow} mm"
    beam = sb.Beam(
        section=f"I({plates}, b={widens}, b2={narrows}) until L/2, "
        f"I({plates}, b={narrows}, b2={widens})",
        length="1524 mm",
        load="point@L/2",
        height=f"{72.8 * ratio**3 / (1 + ratio**3):.4f} mm",  # The middle of the top flange.
    )
    (row,) = sb.derive(beam, "numeric", at={"E": "65160 MPa", "G": "25650 MPa"}, unit="N").rows
    assert row.load == pytest.approx(published, rel=0.01)
    assert row.load == pytest.approx(row.reference, rel=1e-8)
