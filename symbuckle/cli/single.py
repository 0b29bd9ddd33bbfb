"""The command of each kind of problem."""

import os
import re
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symbuckle.cli.console import progress, warn
from symbuckle.cli.flags import OUTPUTS
from symbuckle.derivation.result import Result, solve
from symbuckle.errors import SymbuckleError
from symbuckle.kinds import kind_named
from symbuckle.kinds.building import build_problem
from symbuckle.methods import method_options, named_method
from symbuckle.output import files, formats, report, terminal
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
        warnings, contents = result.warnings, {}
        for name, path in targets.items():
            relabel(f"Writing {path.name}")
            contents[path] = _content(name, result, flags["steps"], targets)
    files.write_all(contents)
    print(text, flush=True)
    for warning in warnings:
        warn(warning)
    if not flags["json"]:
        if result.parameters and not result.rows and not result.problem.undefined:
            missing = [s for s in result.parameters if s.name not in dict(result.problem.presets)]
            example = " ".join(f"--at {symbol}=VALUES" for symbol in missing)
            print(f"\nFor numbers beside the reference, add {example}", file=sys.stderr)
        if targets:
            print(f"\nWrote {', '.join(str(flags[name]) for name in targets)}")


def _solve(flags: Mapping[str, Any]) -> Result:
    kind = flags["command"]
    inputs = {name: flags[name] for name in kind_named(kind).inputs()}
    at: list[Any] = [read_assignments(flags["at"])]
    method = named_method(flags["method"], **{k: flags[k] for k in ("order", *method_options())})
    problem = build_problem(kind, inputs, at)
    return solve(
        problem, method, at, flags["modes"], flags["order"], flags["tolerance"], flags["unit"]
    )


def _targets(flags: Mapping[str, Any]) -> dict[str, Path]:
    """Checks the outputs before the work, so that none of it is wasted."""
    targets = {name: Path(flags[name]) for name in OUTPUTS if flags[name] is not None}
    for path in targets.values():
        files.check_target(path)
    if "plot" in targets:
        formats.figure_format(targets["plot"])
    targets = {n: p if str(p).startswith("/dev/") else p.resolve() for n, p in targets.items()}
    if len(set(targets.values())) < len(targets):
        raise SymbuckleError("two outputs have the same file; give each its own")
    if "pdf" in targets:
        from symbuckle.output.latex.pdf import engine

        engine()
    return targets


def _content(name: str, result: Result, steps: bool, targets: Mapping[str, Path]) -> str | bytes:
    if name == "latex":
        plot = os.path.relpath(targets.get("plot", "."), targets["latex"].parent).replace(
            os.sep, "/"
        )
        includable = re.fullmatch(r"[\w./-]+\.(pdf|png)", plot, re.ASCII)
        return formats.latex_document(result, steps, plot if includable else None)
    if name == "fragment":
        return formats.latex_fragment(result, steps)
    if name == "python":
        return formats.python_module(result)
    if name == "plot":
        return formats.figure(result, targets["plot"])
    return (
        formats.web_page(result, steps) if name == "html" else formats.pdf_document(result, steps)
    )
