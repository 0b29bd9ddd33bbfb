"""NAFEMS's free vibration benchmark FV5, a deep pinned beam. Its sizes are inferred."""

import math

import pytest

import symbuckle as sb


def test_the_deep_beam():
    beam = sb.Vibration(
        section="rectangle(b=2 m, h=2 m)", supports="p-p", shear="130/153*G*A", rotary="section"
    )
    at = {"E": "200 GPa", "G": f"{200 / 2.6} GPa", "rho": "8000 kg/m^3", "L": "10 m"}
    (row,) = sb.derive(beam, "numeric", at=at, modes=3).rows
    # The first published value is 0.012% above the closed form for these sizes, 42.6449.
    hertz = [value / (2 * math.pi) for value in row.values]
    assert hertz == pytest.approx([42.650, 148.15, 283.47], rel=1.5e-4)
