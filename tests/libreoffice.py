"""Opens files in LibreOffice, with a profile of its own."""

import shutil
import subprocess

import pytest

needs_office = pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")),
    reason="LibreOffice and Poppler are not installed",
)


def converted(paths, ending):
    """The folder that holds them in the other format. A workbook is recalculated on the way."""
    folder = paths[0].parent
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", folder / "out"]
    subprocess.run([*command, *paths], capture_output=True, check=True, timeout=300)
    return folder / "out"


def pages(pdf):
    """The text of each."""
    run = subprocess.run(["pdftotext", pdf, "-"], capture_output=True, check=True)
    return [" ".join(page.split()) for page in run.stdout.decode().split("\f")[:-1]]
