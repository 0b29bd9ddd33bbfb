"""The `run` command. One bad study costs none of the others."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from symbuckle.cli.console import FAILURE, INTERRUPTED, guarded, progress
from symbuckle.errors import SymbuckleError, printable, quoted
from symbuckle.output import files
from symbuckle.output.latex import pdf as tex
from symbuckle.studies.documents import Documents, documents, stem_of
from symbuckle.studies.study import read_study


def run_studies(paths: Sequence[Path], out: Path, pdf: bool, check: bool) -> int:
    """The worst exit status of the studies."""
    if pdf:
        tex.engine()
    if os.path.exists(out) and not out.is_dir():
        raise SymbuckleError(f"{quoted(out)} is a file; give a folder for --out")
    studies = list({os.path.realpath(f): f for path in paths for f in _files(path)}.values())
    owners: dict[str, Path] = {}
    worst = 0
    for number, path in enumerate(studies, 1):
        label = f"[{number}/{len(studies)}] {printable(path.name)}"
        status = guarded(
            partial(_run, path, label, owners, out, pdf, check), f"{printable(str(path))}: "
        )
        if status == INTERRUPTED:
            return status
        worst = max(worst, status)
    return worst


def _files(path: Path) -> list[Path]:
    if not os.path.isdir(path):
        return [path]
    found = [f for f in path.iterdir() if f.suffix.lower() == ".toml" and f.name[0] != "."]
    return sorted(found) or [path]


def _run(path: Path, label: str, owners: dict[str, Path], out: Path, pdf: bool, check: bool) -> int:
    if os.path.isdir(path):
        raise SymbuckleError("the folder holds no .toml file; give one that does")
    stem = stem_of(path)
    with progress(label) as relabel:
        made = documents(read_study(path), stem, lambda stage: relabel(f"{label}, {stage}"))
        for name in (f"{stem}.tex", f"{stem}.pdf", *made.figures):
            if owners.setdefault(name.lower(), path) != path:
                raise SymbuckleError(
                    f"{owners[name.lower()]} writes {name} too; rename one of the two"
                )
        if not check:
            relabel(f"{label}, figures")
            _write(made, out, stem, pdf)
    target = out / f"{stem}.tex"
    if check:
        fresh = target.is_file() and target.read_text("utf-8", "replace") == made.source
        fresh = fresh and all((out / name).is_file() for name in made.figures)
        print(f"{label}: {target} is {'up to date' if fresh else 'stale; run without --check'}")
        return 0 if fresh else FAILURE
    print(f"{label}: wrote {target}" + (f", with {made.warnings} note(s)" if made.warnings else ""))
    return 0


def _write(made: Documents, out: Path, stem: str, pdf: bool) -> None:
    figures = made.drawn()
    contents: dict[str, str | bytes] = {**figures, f"{stem}.tex": made.source}
    if pdf:
        contents[f"{stem}.pdf"] = tex.compile_pdf(made.source, figures)
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SymbuckleError(
            f"cannot create {quoted(out)}: {error.strerror}; choose another folder"
        ) from None
    files.write_all({out / name: content for name, content in contents.items()})
