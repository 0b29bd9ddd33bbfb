"""Compiles LaTeX for the tests that need TeX."""

import re
import shutil
import subprocess

import pytest

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def faults(source, folder, two_columns=False):
    """TeX's errors and overfull boxes."""
    if two_columns:
        source = re.sub(r"\\usepackage\[.*\]\{geometry\}", "", source).replace(
            "a4paper", "twocolumn"
        )
    (folder / "page.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "page.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = run.stdout.decode(errors="replace")
    return re.findall(r"^(?:!|Overfull).*", log, re.MULTILINE) + ["failed"] * bool(run.returncode)


def table_rows(source):
    """The cells of the first table, as a reader sees them."""
    body = source.partition("\\toprule\n")[2].partition(r"\bottomrule")[0]
    body = re.sub(r"\\phantom\{.*?\}", "", body)
    lines = (line for line in body.splitlines() if line.endswith(r"\\"))
    return [[cell.strip(" $") for cell in line[:-2].split("&")] for line in lines]
