"""Exercise sheets, and the keys with which an author shapes a problem file's tables."""

from pathlib import Path

from typesetting import faults, needs_tex, table_rows

SHEET = r"""version = 1
layout = "exercises"
[[problem]]
description = "Take $\pi^2 \approx 9.87$, and not $\input{a}$."
column = "1"
supports = "pinned-pinned"
method = { name = "picard", order = 1 }
[[problem]]
column = "k"
at = { P = 1 }
solve = "k"
method = "exact"
"""


@needs_tex
def test_the_sheet_asks_and_only_the_solutions_answer(cli, tmp_path):
    Path("week.toml").write_text(SHEET)
    assert r"'$\input{a}$' is set as text" in cli("run", "week.toml").err
    sheet, solutions = (Path(f"latex_out/week{end}.tex").read_text() for end in ("", "-solutions"))
    # The load 48/5 of Ike and others (2018), and the stiffness 4/π².
    for answer in (r"\frac{48}{5}", "0.40528"):
        assert answer in solutions
        assert answer not in sheet
    for given in (r"$\pi^2 \approx 9.87$", "Exercise 2", "$x (1 - x)$", r"$P_{\mathrm{cr}} = 1$"):
        assert given in sheet
    assert faults(sheet, tmp_path) == faults(solutions, tmp_path) == []
    assert cli("run", "week.toml", "--check").status == 0
    Path("latex_out/week-solutions.tex").unlink()
    assert cli("run", "week.toml", "--check").status == 1


def test_a_table_is_shaped_floats_and_keeps_the_published_zeros(cli):
    Path("a.toml").write_text(
        'version = 1\nfloats = true\n[[problem]]\ncolumn = "a"\nat = { a = [1, 2] }\ntable = true\n'
        'columns = ["load", "published"]\ndecimals = 1\nlabel = "mine"\n'
        'method = { name = "gvim", order = 1, published = [2.00, "4.0"] }'
    )
    assert cli("run", "a.toml").status == 0
    whole, alone = (Path(f"latex_out/a{end}.tex").read_text() for end in ("", "-table-1"))
    expected = [["a", "load", "published"], ["1", "2.0", "2.00"], ["2", "4.0", "4.0"]]
    assert table_rows(whole) == table_rows(alone) == expected
    assert r"\begin{table}" in whole
    assert r"\label{tab:mine}" in alone
