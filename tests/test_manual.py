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
from symbuckle.problems.kinds import KINDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOK = ROOT / "derivations" / "tutorial.ipynb"
# A table is saved under the name that the text before it gives.
NAMED_TABLE = re.compile(r"`(\w+\.csv)`[^`]*```csv\n([^`]*)```")


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [
        pytest.param(block, id=f"{page.name}-{number}")
        for page in PAGES
        for number, block in enumerate(pattern.findall(page.read_text(encoding="utf-8")))
    ]


@pytest.mark.parametrize("block", blocks("console"))
def test_a_command_prints_what_the_page_shows(cli, block):
    for page in PAGES:
        for name, table in NAMED_TABLE.findall(page.read_text(encoding="utf-8")):
            Path(name).write_text(table, encoding="utf-8")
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


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in [*PAGES, NOTEBOOK]:
        text = page.read_text(encoding="utf-8")
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("command", [*KINDS, "run"])
def test_every_flag_is_in_the_manual(cli, command):
    flag = re.compile(r"--[a-z]+(?:-[a-z]+)*")
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    offered = set(flag.findall(cli(command, "--help").out))
    assert offered - set(flag.findall(manual)) <= {"--help"}


def test_every_limit_is_stated():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.isupper():
            assert f"| {value:,} " in page, name


def test_the_notebook_runs_and_its_text_is_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    for shown in (names["picard"].steps(), names["derivation"], names["design"]):
        assert "<math" in shown._repr_html_()
    assert names["picard"].lambdify()(EI=1, L=1) / math.pi**2 == pytest.approx(0.973, abs=5e-4)
    assert all(abs(row.error) < 0.006 for row in names["derivation"].rows)
    assert all(row.lower < row.reference < row.upper for row in names["bounded"].rows)
    guarantee = json.loads(names["design"].json())["guarantee"]
    assert guarantee["proved"]
    assert -0.005 <= guarantee["error"][0] <= guarantee["error"][1] <= 0
    in_kilonewtons = names["critical_load"](EI=1750, L=3, a=0.3)
    assert in_kilonewtons == pytest.approx(names["design"].rows[1].load)


def test_the_python_reference_is_fresh():
    page = runpy.run_path(str(ROOT / "docs" / "make_api.py"))["page"]()
    assert (ROOT / "docs" / "api.md").read_text(encoding="utf-8") == page, "run: make docs"
