"""Draws the pictures of docs/gallery.md by running its commands."""

import re
import shlex
import sys
from contextlib import chdir
from pathlib import Path

from symbuckle.cli.main import invoke

DOCS = Path(__file__).resolve().parent

if __name__ == "__main__":
    page = (DOCS / "gallery.md").read_text(encoding="utf-8").replace("\\\n", "")
    with chdir(DOCS / "gallery"):
        commands = re.findall(r"^\$ symbuckle (.*)", page, re.MULTILINE)
        sys.exit(max(invoke(shlex.split(command)) for command in commands))
