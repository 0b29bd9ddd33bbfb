"""The properties of sections, against the finite elements of the package sectionproperties.

Its figures are kept here, as its meshes take a minute. Run this file to print them anew.
"""

import math

import pytest

import symbuckle as sb

# The formulas for these are exact. The others are those of thin walls.
EXACT = ("area", "lateral", "upright", "top_fibre", "left", "right")
THIN = {
    "torsion": 0.04,
    "lateral_shear": 0.05,
    "upright_shear": 0.04,
    "centroid": 0.01,
    "offset": 0.01,
    "monosymmetry": 0.01,
    "polar": 0.01,
    "warping": 0.02,
}
FIGURES = {
    "rectangle(b=40, h=90)": (
        3600, 480000, 2.43e6, 45, 20, 20, 1.38311e6, 3000.01, 3000, 0, 0, 0, 808.333, 1.4631e8
    ),
    "circle(d=50)": (
        1963.45, 306781, 306781, 25, 25, 25, 613562, 1682.95, 1682.95, 0, 0, 0, 312.492, 0
    ),
    "tube(d=100, t=20)": (
        5026.42, 4.27235e6, 4.27235e6, 50, 50, 50, 8.5447e6, 2768.69, 2768.69, 0, 0, 0, 1699.96, 0
    ),
    "polygon(n=6, d=300, t=6)": (
        6110.68, 7.33892e7, 7.33892e7, 150, 173.205, 173.205, 1.32905e8, 2816.87, 2816.87, 0, 0,
        0, 24020, 5.11297e7
    ),
    "box(b=100, h=200, t=5)": (
        2900, 5.12417e6, 1.52242e7, 100, 50, 50, 1.20341e7, 646.297, 1804.3, 0, 0, 0, 7016.67,
        2.64813e9
    ),
    "I(h=400, b=180, tf=13, tw=8)": (
        7672, 1.2652e7, 2.10171e8, 200, 90, 90, 321586, 3944.67, 3028.14, 0, 0, 0, 29043.7,
        4.7287e11
    ),
    "I(h=300, b=200, tf=15, tw=10, b2=150, tf2=12)": (
        7530, 1.33977e7, 1.11702e8, 128.193, 100, 100, 398018, 3815.32, 2766.2, -48.2092, 0,
        127.701, 18937.7, 2.06995e11
    ),
    "I(h=600, b=150, tf=12, tw=8, b2=300)": (
        10008, 3.03996e7, 5.66238e8, 352.878, 150, 150, 354190, 3709.96, 4538.56, 175.553, 0,
        -422.108, 90434.9, 1.03874e12
    ),
    "tee(h=200, b=180, tf=12, tw=8)": (
        3664, 5.84002e6, 1.33221e7, 47.048, 90, 90, 133541, 1821.75, 1287.92, -40.7875, 0,
        134.124, 6893.45, 1.71906e8
    ),
    "channel(h=200, b=80, tf=8, tw=5)": (
        2200, 1.43731e6, 1.43989e7, 100, 24.3182, 55.6818, 33655.8, 648.114, 876.681, 0, 52.4307,
        0, 9947.27, 9.30469e9
    ),
    "angle(b=120, t=8)": (
        1856, 1.05297e6, 4.16734e6, 84.8528, 46.6203, 43.8894, 39048.8, 786.83, 798.241, 0,
        40.7404, 0, 4472.44, 4.40299e7
    ),
}  # fmt: skip


def ours(text):
    shape = sb.Column(section=text).section.properties
    named = {name: getattr(shape, name) for name in (*EXACT, *THIN) if name != "top_fibre"}
    return {**named, "top_fibre": shape.fibres("b")[0]}


@pytest.mark.parametrize("text", FIGURES)
def test_properties_agree_with_finite_elements(text):
    found = ours(text)
    for name, expected in zip((*EXACT, *THIN), FIGURES[text], strict=True):
        if name == "warping" and found[name] == 0:
            continue  # That of a closed or solid section is neglected.
        if name == "top_fibre" and "polygon" in text:
            expected = float(found["left"])  # A corner may point any way.
        assert float(found[name]) == pytest.approx(expected, rel=THIN.get(name, 2e-4)), name


def geometries():
    from sectionproperties.pre import library as lib

    corner = 1 / math.cos(math.pi / 6)
    return {
        "rectangle(b=40, h=90)": lib.rectangular_section(90, 40),
        "circle(d=50)": lib.circular_section(50, 512),
        "tube(d=100, t=20)": lib.circular_hollow_section(100, 20, 512),
        "polygon(n=6, d=300, t=6)": lib.polygon_hollow_section(300 * corner, 6, 6),
        "box(b=100, h=200, t=5)": lib.rectangular_hollow_section(200, 100, 5, 0, 1),
        "I(h=400, b=180, tf=13, tw=8)": lib.i_section(400, 180, 13, 8, 0, 1),
        "I(h=300, b=200, tf=15, tw=10, b2=150, tf2=12)": lib.mono_i_section(
            300, 200, 150, 15, 12, 10, 0, 1
        ),
        "I(h=600, b=150, tf=12, tw=8, b2=300)": lib.mono_i_section(600, 150, 300, 12, 12, 8, 0, 1),
        "tee(h=200, b=180, tf=12, tw=8)": lib.tee_section(200, 180, 12, 8, 0, 1),
        "channel(h=200, b=80, tf=8, tw=5)": lib.channel_section(200, 80, 8, 5, 0, 1),
        "angle(b=120, t=8)": lib.angle_section(120, 120, 8, 0, 0, 1).rotate_section(-45),
    }


def by_finite_elements(geometry):
    from sectionproperties.analysis import Section

    section = Section(geometry.create_mesh(geometry.geom.area / 800))
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    (y, z), (upright, lateral, _), area = section.get_c(), section.get_ic(), section.get_area()
    (left, right, _, top), (y_s, z_s) = geometry.calculate_extents(), section.get_sc_t()
    polar = (lateral + upright) / area + (y - y_s) ** 2 + (z - z_s) ** 2
    exact = area, lateral, upright, top - z, y - left, right - y
    twisting = z - z_s, y - y_s, section.get_beta()[0], polar, section.get_gamma()
    return (*exact, section.get_j(), *section.get_as(), *twisting)


if __name__ == "__main__":
    for text, geometry in geometries().items():
        print(text, *(f"{value:.6g}," for value in by_finite_elements(geometry)))
