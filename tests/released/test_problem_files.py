"""Version 1 of the problem files. `version-1.toml` holds every key, and must never change."""

import copy
import json
import tomllib
from pathlib import Path

import pytest

SAMPLE = Path(__file__).with_name("version-1.toml")
# Each key with another value, by the problem that it stands in. A key that is read changes the
# document.
CHANGES = [
    *((0, key, "Other") for key in ("title", "description")),
    (0, "column", "EI*(1 - a*x/L)^2"),
    (0, "supports", "clamped-pinned"),
    (0, "length", "2 m"),
    (0, "axial", "1"),
    (0, "preload", "2*N0"),
    (0, "foundation", "2*k"),
    (0, "springs", ["rotation@L=2*c"]),
    (0, "modes", 1),
    (0, "unit", "kN"),
    (0, "formulas", True),
    (0, "method", {"name": "gvim", "tolerance": 1e-6}),
    (1, "beam", "2 + b*x"),
    (1, "torsion", "3"),
    (1, "moment", "1"),
    (1, "at", {"b": [0.1, 0.2, 0.4]}),
    (1, "squared", False),
    (1, "steps", False),
    (2, "plot", False),
]
METHOD_CHANGES = [
    (1, 0, "name", "vim"),
    (1, 0, "order", [1, 2]),
    (1, 0, "terms", 3),
    (1, 0, "published", [[1, 2, 3], [4, 5, 6]]),
    (2, 0, "exponent", 3),
    (2, 1, "trial", "x^3"),
    (2, 1, "formulas", True),
]


def inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {inline(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else json.dumps(value)


def document(cli, text):
    Path("study.toml").write_text(text, encoding="utf-8")
    run = cli("run", "study.toml")
    assert run.status == 0, run.err
    return Path("latex_out/study.tex").read_text(encoding="utf-8")


def differs(cli, number, change):
    problem = tomllib.loads(SAMPLE.read_text(encoding="utf-8"))["problem"][number]
    if number == 0:
        problem["supports"] = problem["supports"][:1]
    changed = copy.deepcopy(problem)
    change(changed)
    before, after = (f"version = 1\nproblem = [{inline(p)}]" for p in (problem, changed))
    return document(cli, before) != document(cli, after)


def test_the_sample_opens_whole(cli):
    source = document(cli, SAMPLE.read_text(encoding="utf-8"))
    for passage in (
        *("Every key", "About the study", "About the column", "rotational spring", "foundation"),
        *("(MN)", "published", "homotopy", "fitted", "includegraphics"),
    ):
        assert passage in source


@pytest.mark.parametrize(("number", "key", "value"), CHANGES, ids=[c[1] for c in CHANGES])
def test_each_key_of_a_problem_is_read(cli, number, key, value):
    assert differs(cli, number, lambda problem: problem.update({key: value}))


@pytest.mark.parametrize(
    ("number", "run", "key", "value"), METHOD_CHANGES, ids=[c[2] for c in METHOD_CHANGES]
)
def test_each_key_of_a_method_is_read(cli, number, run, key, value):
    assert differs(cli, number, lambda problem: problem["method"][run].update({key: value}))
