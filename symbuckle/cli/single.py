"""The command of each kind of problem."""

import shutil
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from symbuckle.cli.console import progress, say, warn
from symbuckle.cli.flags import OUTPUTS
from symbuckle.cli.spelling import spelt_for
from symbuckle.cli.targets import Targets
from symbuckle.derivation.result import Result, completed, solve
from symbuckle.methods import method_options, named_method
from symbuckle.methods.design.ranges import Ranges
from symbuckle.parsing.values import read_assignments
from symbuckle.problems.building import build_problem
from symbuckle.problems.kinds import kind_named
from symbuckle.report.formats import whole as formats
from symbuckle.report.methods import rounding


def derive_one(flags: Mapping[str, Any]) -> None:
    targets, over = _targets(flags), None
    # Beside another method than design, --over is the range of the code alone.
    if flags["code"] and flags["over"] and (flags["method"] or "design").lower() != "design":
        over, flags = Ranges(flags["over"]), {**flags, "over": None}
    with progress("Deriving") as relabel:
        result = _solve(flags, over).with_digits(flags["digits"], flags["solve"])
        result = result.with_places(flags["points"])
        contents = {}
        for name, path in targets.paths.items():
            relabel(f"Writing {path.name}")
            contents[name] = _content(name, result, flags["steps"], flags["full"], targets, over)
        text = "" if targets.piped else _printed(result, flags, bool(contents))
        warnings = [*result.warnings, *targets.included_figure()[1], *_about_letters(contents)]
        shown = [text, *contents.values()]
        if "pdf" in contents:  # Its words can be searched only in its source.
            note = formats.latex_note(result, flags["steps"], flags["full"])
            shown.append(
                note or formats.latex_document(result, flags["steps"], None, flags["full"])
            )
        warnings += (notice.text for notice in rounding.notices(result, shown))
    targets.write(contents)
    if not targets.piped:
        say(text, sys.stdout)
    for warning in warnings:
        warn(warning)
    if not (flags["json"] or targets.piped):
        if result.parameters and not result.rows and not result.problem.undefined:
            missing = [s for s in result.parameters if s.name not in dict(result.problem.presets)]
            example = " ".join(f"--at {symbol}=VALUES" for symbol in missing)
            say(f"\nFor numbers beside the reference, add {example}", sys.stderr)
        if targets.paths:
            say(f"\nWrote {', '.join(map(str, targets.paths.values()))}", sys.stdout)


def _solve(flags: Mapping[str, Any], over: Ranges | None) -> Result:
    kind = flags["command"]
    inputs = {name: flags[name] for name in kind_named(kind).inputs()}
    at: list[Any] = [completed(read_assignments(flags["at"]), over.as_values if over else {})]
    given = {k: flags[k] for k in ("order", *method_options()) if flags[k] is not None}
    method = named_method(flags["method"], **given) if given else flags["method"]
    problem = build_problem(kind, inputs, at)
    options = {name: flags[name] for name in ("modes", "order", "tolerance", "unit", "above")}
    return solve(problem, method, at, **options, sought=flags["solve"])


def _targets(flags: Mapping[str, Any]) -> Targets:
    paths = {name: Path(flags[name]) for name in OUTPUTS if flags[name] is not None}
    targets = Targets.checked(paths, flags["json"])
    if "plot" in paths:
        formats.figure_format(targets.figure)
    if "code" in paths:
        formats.check_code_file(paths["code"])
    if "pdf" in paths:
        from symbuckle.report.formats.latex.pdf import engine

        engine()
    return targets


def _printed(result: Result, flags: Mapping[str, Any], wrote_files: bool) -> str:
    if flags["json"]:
        return formats.json_text(result, flags["steps"], flags["full"])
    width = min(max(shutil.get_terminal_size((100, 24)).columns, 60), 100)
    options = {name: flags[name] for name in ("steps", "plain", "full")}
    # Where the stream has no radical sign, SymPy's syntax is the clearer spelling.
    options["plain"] |= spelt_for("√₁", getattr(sys.stdout, "encoding", None) or "utf-8") != "√₁"
    return formats.screen(result, width, wrote_files=wrote_files, **options)


def _content(
    name: str, result: Result, steps: bool, full: bool, targets: Targets, over: Ranges | None
) -> str | bytes:
    if name == "latex":
        return formats.latex_document(result, steps, targets.included_figure()[0], full)
    if name == "fragment":
        return formats.latex_fragment(result, steps, full)
    if name == "python":
        return formats.python_module(result)
    if name == "code":
        return formats.code(result, targets.paths[name].suffix, targets.paths[name].stem, over)
    if name == "csv":
        return formats.csv_file(result)
    if name == "plot":
        return formats.figure(result, targets.figure)
    if name == "docx":
        return formats.word_document(result, steps, full)
    if name == "xlsx":
        return formats.workbook(result, full)
    if name == "html":
        return formats.web_page(result, steps, full)
    return formats.pdf_document(result, steps, full)


def _about_letters(contents: Mapping[str, str | bytes]) -> Iterator[str]:
    for name in ("latex", "fragment"):
        if isinstance(source := contents.get(name), str):
            from symbuckle.report.formats.latex import alphabets

            yield from filter(None, [alphabets.warning(source)])
