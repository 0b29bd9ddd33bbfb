"""The examples in the README, the docs and the notebook."""

import doctest
import json
import math
import re
import runpy
import shlex
from pathlib import Path

import pytest

import symbuckle
from symbuckle import limits

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [
        pytest.param(block, id=f"{page.name}-{number}")
        for page in PAGES
        for number, block in enumerate(pattern.findall(page.read_text(encoding="utf-8")))
    ]


@pytest.mark.parametrize("block", blocks("console"))
def test_a_command_prints_what_the_page_shows(cli, block):
    for example in block.replace("\\\n", "").split("$ symbuckle ")[1:]:
        command, _, shown = example.partition("\n")
        run = cli(*shlex.split(command))
        assert run.status == (2 if shown.startswith("error") else 0), run.err
        printed = " ".join((run.out + run.err).split())
        for passage in shown.split("...\n"):
            assert " ".join(passage.split()) in printed


@pytest.mark.parametrize("block", blocks("pycon"))
def test_a_python_session(block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(block, {"sb": symbuckle}, "example", None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0


@pytest.mark.parametrize("block", blocks("toml"))
def test_a_problem_file(cli, block):
    Path("study.toml").write_text(block, encoding="utf-8")
    assert cli("run", "study.toml").status == 0


def example_class(name):
    (block,) = (b.values[0] for b in blocks("python") if f"class {name}(" in b.values[0])
    namespace = {"__name__": "symbuckle"}
    exec(block, namespace)
    return namespace[name]


def test_the_example_of_a_new_method():
    method = example_class("Truncated")(9)
    (row,) = symbuckle.derive(symbuckle.Column(1, "pinned-pinned"), method).rows
    assert row.load == pytest.approx(math.pi**2, rel=1e-7)


@pytest.mark.parametrize("method", ["bounds", "vim", "picard", "numeric", "exact"])
def test_the_example_of_a_new_kind(method, tmp_path):
    shaft = example_class("Shaft")("GJ", "j", length="2 m")
    derivation = symbuckle.derive(shaft, method, at={"GJ": "9 kN*m^2", "j": "10 kg*m"})
    quarter_wave = math.pi / 4 * math.sqrt(9000 / 10)
    assert derivation.rows[0].reference == pytest.approx(quarter_wave)
    assert derivation.rows[0].value == pytest.approx(quarter_wave, rel=0.01)
    assert derivation.lambdify()(GJ=9000, L=2, j=10) == pytest.approx(derivation.rows[0].value)
    assert json.loads(derivation.json())["problem"]["inertia"] == "j"
    assert "shaft" in derivation.latex(steps=True, document=True)
    if method == "bounds":
        derivation.plot(tmp_path / "shaft.svg")


def test_the_packages_docstring():
    assert doctest.testmod(symbuckle) == (0, 2)


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_limit_is_stated():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.isupper():
            assert f"| {value:,} " in page, name


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = json.loads((ROOT / "derivations" / "tutorial.ipynb").read_text(encoding="utf-8"))
    namespace = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)
    assert "<math" in namespace["derivation"].steps()._repr_html_()
    assert namespace["critical_load"](a=0.5) == pytest.approx(2.1088673)


def test_the_python_reference_is_fresh():
    page = runpy.run_path(str(ROOT / "docs" / "make_api.py"))["page"]()
    assert (ROOT / "docs" / "api.md").read_text(encoding="utf-8") == page, "run: make docs"
