"""Compiles LaTeX with the TeX on the PATH."""

import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from symbuckle.errors import TeXError

_ENGINES = ("pdflatex", "lualatex", "xelatex")


def engine() -> str:
    for name in _ENGINES:
        if path := shutil.which(name):
            return path
    raise TeXError(
        "a PDF needs pdflatex on the PATH; install TeX Live (on Debian or Ubuntu: apt install "
        "texlive-latex-recommended), MacTeX or MiKTeX, or ask for --latex or --html instead"
    )


def compile_pdf(source: str, files: Mapping[str, bytes]) -> bytes:
    """`files` are the figures that the source includes."""
    command = [
        engine(),
        "-no-shell-escape",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "main.tex",
    ]
    with TemporaryDirectory() as name:
        folder = Path(name)
        for file, content in {**files, "main.tex": source.encode()}.items():
            (folder / file).write_bytes(content)
        confined = {**os.environ, "openin_any": "p", "openout_any": "p"}
        # A citation or a reference gets its number on the second pass.
        for _ in range(2 if r"\cite{" in source or r"\eqref{" in source else 1):
            run = subprocess.run(
                command,
                cwd=folder,
                env=confined,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=False,
            )
        if run.returncode or not (folder / "main.pdf").exists():
            log = run.stdout.decode(errors="replace").splitlines()
            reason = next((line for line in log if line.startswith("!")), "it gave no reason")
            remedy = (
                "it needs amsmath, booktabs, geometry and graphicx"
                if "not found" in reason
                else "write the source with --latex to see where"
            )
            raise TeXError(f"TeX failed ({reason}); {remedy}")
        return (folder / "main.pdf").read_bytes()
