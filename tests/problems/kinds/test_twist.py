"""Columns that twist, against the closed forms of Timoshenko and Gere's chapter 5."""

import json
import math
import pickle
import re

import numpy as np
import pytest

import symbuckle as sb

E, G = 210e3, 81e3
STEEL = {"E": E, "G": G}
CHANNEL, TEE = "channel(h=200, b=80, tf=8, tw=5)", "tee(h=200, b=180, tf=12, tw=8)"
I_SECTION = "I(h=400, b=180, tf=13.5, tw=8.6)"


def textbook(section, effective_length):
    """The three loads of one half wave, from the determinant in both sways and the twist."""
    shape, k = sb.Column(section=section).section.properties, (math.pi / effective_length) ** 2
    y, z, polar = map(float, (shape.offset, shape.centroid, shape.polar))
    stiffness = [
        E * shape.lateral * k,
        E * shape.upright * k,
        G * shape.torsion + E * shape.warping * k,
    ]
    work = [[1, 0, z], [0, 1, y], [z, y, polar]]
    return sorted(np.linalg.eigvals(np.linalg.solve(work, np.diag(np.array(stiffness, float)))))


def row(section, modes=1, at=STEEL, points=None, **inputs):
    column = sb.Column(section=section, **{"twist": True, "supports": "p-p", **inputs})
    return sb.derive(column, "numeric", at=at, modes=modes, points=points).rows[0]


@pytest.mark.parametrize(
    ("section", "supports", "length", "factor", "kinds"),
    [
        (CHANNEL, "p-p", 2000, 1, ("flexural-torsional", "flexural")),
        (CHANNEL, "f-c", 2000, 2, ("flexural", "flexural-torsional")),
        (TEE, "c-c", 4000, 0.5, ("flexural-torsional",)),
        ("tee(h=80, b=200, tf=12, tw=8)", "p-p", 1000, 1, ("flexural", "flexural-torsional")),
        (I_SECTION, "p-p", 3000, 1, ("flexural", "torsional")),
    ],
)
def test_the_loads_and_the_kinds_of_a_prismatic_strut(section, supports, length, factor, kinds):
    found = row(section, len(kinds), supports=supports, length=length)
    expected = pytest.approx(textbook(section, factor * length)[: len(kinds)], rel=1e-9)
    assert (found.loads, found.references, found.mode_kinds) == (expected, expected, kinds)


@pytest.mark.parametrize(("section", "modes"), [(CHANNEL, 2), (TEE, 1), (I_SECTION, 2)])
def test_the_closed_form(section, modes):
    column = sb.Column(section=section, supports="c-p", length=2000, preload=1e5, twist=True)
    found = sb.derive(column, "exact", at=STEEL, modes=modes)
    expected = np.array(textbook(section, 2000 * math.pi / 4.493409457909064)[:modes]) - 1e5
    assert found.rows[0].loads == pytest.approx(expected, rel=1e-9)
    assert float(found.load.subs(STEEL)) == pytest.approx(expected[0], rel=1e-9)


@pytest.mark.parametrize("method", [sb.GeneralizedVIM(9), sb.VIM(9)], ids=["gvim", "vim"])
def test_the_iterations(method):
    column = sb.Column(section=TEE, length=500, twist=True)
    found = sb.derive(column, method, at=STEEL).rows[0].load
    assert found == pytest.approx(textbook(TEE, 1000)[0], rel=1e-3)


def test_props_leave_an_i_section_to_twist(cli):
    run = cli(
        *("column", "--section", I_SECTION, "--supports", "p-p", "--length", 9000, "--twist"),
        *("--prop", 3000, "--prop", 6000, "--at", f"E={E}", "--at", f"G={G}", "--points", 3),
        *("--method", "numeric", "--json"),
    )
    (found,) = json.loads(run.out)["rows"]
    assert found["load"] == pytest.approx(textbook(I_SECTION, 9000)[1], rel=1e-9)
    assert found["mode_kinds"] == ["torsional"]
    radius = math.sqrt(sb.Column(section=I_SECTION).section.properties.polar)
    assert found["shapes"][0]["twist"] == pytest.approx([0, 1 / radius, 0])


@pytest.mark.parametrize(
    ("section", "inputs"),
    [
        ("I(h=600..300, b=200, tf=12, tw=8)", {"props": [1500], "axial": "2 - x/3000"}),
        (TEE, {"springs": ["lateral@1000=500"], "hinges": ["2000=9e8"], "foundation": 0.1}),
        (CHANNEL, {"supports": "clamped-sliding", "preload": 1e5}),
    ],
)
def test_the_system_agrees_with_the_energy(section, inputs):
    found = row(section, 2, length=3000, points=3, **inputs)
    assert found.loads == pytest.approx(found.references, rel=1e-8)
    assert max(shape.error for shape in found.shapes) < 1e-6
    assert any("torsional" in kind for kind in found.mode_kinds)


@pytest.mark.parametrize("section", [TEE, CHANNEL, "angle(b=120, t=8)"])
def test_without_twist_an_open_section_is_warned_of_it(section):
    column = sb.Column(section=section, supports="p-p", length=1200)
    found = sb.derive(column, "numeric", at={"E": 2.6 * G})
    (share,) = re.findall(r"twists at ([\d.]+)%", " ".join(found.warnings))
    expected = textbook(section, 1200)[0] / found.rows[0].load
    assert float(share) / 100 == pytest.approx(expected, abs=0.003)


def test_a_tapered_tee_gets_an_estimate_alone():
    tapered = {"section": "tee(h=300..200, b=180, tf=12, tw=8)", "supports": "p-p", "length": 3000}
    assert "may twist" in sb.derive(sb.Column(**tapered), "numeric", at={"E": E}).warnings[0]
    with pytest.raises(sb.SymbuckleError, match="one axis of symmetry"):
        sb.Column(**tapered, twist=True)


def test_a_closed_section_only_bends():
    found = row("circle(d=10)", length=1000)
    assert found.load == pytest.approx(math.pi**3 * E * 10**4 / 64 / 1000**2)
    assert found.mode_kinds == ("flexural",)


@pytest.mark.parametrize(
    ("kind", "inputs", "message"),
    [
        (sb.Column, {"stiffness": 1}, "comes from a section"),
        (sb.Column, {"section": TEE, "shear": "section"}, "a column that shears"),
        (sb.Column, {"section": f"{I_SECTION} until 1/2, circle(d=1)"}, "closed in part"),
        (sb.Column, {"section": TEE, "supports": "f-f", "foundation": 1}, "both are free"),
        (sb.PostBuckling, {"section": TEE}, "leave out .*twist"),
    ],
)
def test_what_cannot_twist_is_refused(kind, inputs, message):
    with pytest.raises(sb.SymbuckleError, match=message):
        kind(**inputs, twist=True)


def test_it_can_be_pickled():
    column = sb.Column(section=CHANNEL, twist=True)
    assert pickle.loads(pickle.dumps(column)) == column
