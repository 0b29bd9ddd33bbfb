"""The benchmark of AISC 360-16, figure C-C2.2: a pinned W14x48 under 2.92 kN/m and an axial force.

The published moments include shear deformation. The others solve the equation without it.
"""

import pytest

import symbuckle as sb


def test_the_moments_at_mid_span():
    member = sb.BeamColumn("E*I", "p-p", length="8.53 m", lateral="2.92 kN/m")
    at = {"E": "200 GPa", "I": "484 in^4", "P": "667,1334,2001 kN"}
    moments = [row.value for row in sb.derive(member, at=at).rows]
    assert moments == pytest.approx([30.4, 35.4, 42.4], abs=0.06)
    assert moments == pytest.approx([30.354754, 35.381681, 42.349115], rel=1e-7)
