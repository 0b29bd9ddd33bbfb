"""A problem file that is set out as a handbook."""

import pytest

from symbuckle import SymbuckleError
from symbuckle.studies.documents import documents
from symbuckle.studies.study import read_study

FILE = """
version = 1
layout = "handbook"

[[problem]]
column = "(1-a*x)**4"
supports = ["pinned-pinned", "clamped-free"]
"""


def source(tmp_path, text):
    path = tmp_path / "table.toml"
    path.write_text(text)
    return documents(read_study(path), "table", lambda _: None).sources["table"]


def test_a_row_is_exact_where_it_can_be_and_else_derived_and_fitted(tmp_path):
    lines = source(tmp_path, FILE + "method = { over = { a = [0, 0.3] } }").splitlines()
    (exact,) = (line for line in lines if line.startswith("pinned-pinned &"))
    (derived,) = (line for line in lines if line.startswith("clamped-free &"))
    fitted = lines[lines.index(derived) + 1]
    assert r"\pi^{2}" in derived and "derived, order" in derived and "0.3" in derived
    assert r"\pi^{2}" in exact and "exact" in exact and "fitted" not in exact
    assert "fitted" in fitted and "proved" in fitted and "0.3" in fitted


def test_a_handbook_needs_ranges(tmp_path):
    with pytest.raises(SymbuckleError, match="one design formula for each problem"):
        source(tmp_path, FILE)
