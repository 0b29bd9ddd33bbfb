"""The command of each kind of problem."""

import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symbuckle.cli.console import progress, say, warn
from symbuckle.cli.flags import OUTPUTS
from symbuckle.cli.targets import Targets
from symbuckle.derivation.result import Result, solve
from symbuckle.kinds import kind_named
from symbuckle.kinds.building import build_problem
from symbuckle.methods import method_options, named_method
from symbuckle.output import formats, report, terminal
from symbuckle.parsing.values import read_assignments


def derive_one(flags: Mapping[str, Any]) -> None:
    targets = _targets(flags)
    with progress("Deriving") as relabel:
        result = _solve(flags)
        if flags["json"]:
            text = formats.json_text(result, flags["steps"])
        else:
            width = min(max(shutil.get_terminal_size((100, 24)).columns, 60), 100)
            text = terminal.render(report.report(result, flags["steps"], brief=True), width)
        warnings, contents = [*result.warnings, *targets.included_figure()[1]], {}
        for name, path in targets.paths.items():
            relabel(f"Writing {path.name}")
            contents[name] = _content(name, result, flags["steps"], targets)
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


def _solve(flags: Mapping[str, Any]) -> Result:
    kind = flags["command"]
    inputs = {name: flags[name] for name in kind_named(kind).inputs()}
    at: list[Any] = [read_assignments(flags["at"])]
    method = named_method(flags["method"], **{k: flags[k] for k in ("order", *method_options())})
    problem = build_problem(kind, inputs, at)
    return solve(
        problem, method, at, flags["modes"], flags["order"], flags["tolerance"], flags["unit"]
    )


def _targets(flags: Mapping[str, Any]) -> Targets:
    paths = {name: Path(flags[name]) for name in OUTPUTS if flags[name] is not None}
    targets = Targets.checked(paths, flags["json"])
    if "plot" in paths:
        formats.figure_format(targets.figure)
    if "pdf" in paths:
        from symbuckle.output.latex.pdf import engine

        engine()
    return targets


def _content(name: str, result: Result, steps: bool, targets: Targets) -> str | bytes:
    if name == "latex":
        return formats.latex_document(result, steps, targets.included_figure()[0])
    if name == "fragment":
        return formats.latex_fragment(result, steps)
    if name == "python":
        return formats.python_module(result)
    if name == "plot":
        return formats.figure(result, targets.figure)
    return (
        formats.web_page(result, steps) if name == "html" else formats.pdf_document(result, steps)
    )
