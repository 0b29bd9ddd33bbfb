"""Runs a study, and sets out its results as a LaTeX document with figures."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from symbuckle.derivation.result import Result, solve
from symbuckle.document import Figure, Section, Table, Text, say
from symbuckle.errors import SymbuckleError
from symbuckle.output import formats, report, tables
from symbuckle.output.latex import document as latex
from symbuckle.studies.study import Entry, Study


@dataclass(frozen=True)
class Documents:
    """`figures` are drawn only on demand, as a check for staleness needs their names alone."""

    source: str
    figures: dict[str, Result]
    warnings: int

    def drawn(self) -> dict[str, bytes]:
        return {name: formats.figure(result, Path(name)) for name, result in self.figures.items()}


def stem_of(path: Path) -> str:
    """The outputs' name. It comes from the file's own name, never from what the file says."""
    return re.sub(r"[^\w-]", "-", path.stem).lstrip("-") or "study"


def documents(study: Study, stem: str, announce: Callable[[str], None]) -> Documents:
    sections = [Section("", (Text((study.description,)),))] if study.description else []
    figures, warnings = {}, 0
    every: list[Result] = []
    for number, entry in enumerate(study.entries, 1):
        announce(f"problem {number} of {len(study.entries)}")
        try:
            results = list(_results(entry))
            every += results
            sections += _sections(entry, results)
            if entry.plot:
                if not results[-1].points:
                    raise SymbuckleError("a plot needs parameter values; add them under at")
                name = f"{re.sub(r'[^A-Za-z0-9_-]', lambda m: str(ord(m[0])), stem)}-{number}.pdf"
                figures[name] = results[-1]
                sections.append(Section("", (Figure(name),)))
        except SymbuckleError as error:
            raise SymbuckleError(f"{entry.title[:40] or f'problem {number}'}: {error}") from None
        notes = list(_notes(results))
        sections.append(Section("", tuple(notes)))
        warnings += len(notes)
    # Each proof stands once, for the highest order at which it is used.
    by_order = sorted(every, key=lambda result: result.solution.order or 0)
    proofs = {s.title: s for result in by_order for s in result.solution.justification()}
    sections += [replace(proof, level=1) for proof in proofs.values()]
    return Documents(latex.document(study.title, sections), figures, warnings)


def _results(entry: Entry) -> Iterator[Result]:
    first: Result | None = None
    for run in entry.runs:
        if (
            first
            and run.method
            and run.tolerance is None
            and run.method.parameters(entry.problem) == first.parameters
        ):
            result = first.with_method(run.method)
        else:
            result = solve(
                entry.problem,
                run.method,
                entry.at,
                entry.modes,
                run.order,
                run.tolerance,
                entry.unit,
            )
        first = first or result
        if result.parameters != first.parameters:
            raise SymbuckleError("a trial with a parameter of its own needs its own problem")
        needed = len(result.points) * entry.modes
        if run.published and len(run.published) != needed:
            raise SymbuckleError(
                f"published has {len(run.published)} value(s) for {needed} row(s); "
                'give one for each, with "none" for a gap'
            )
        yield result if run.formulas or entry.steps else result.numbers_only()


def _sections(entry: Entry, results: Sequence[Result]) -> Iterator[Section]:
    opening = [Text((entry.description,))] if entry.description else []
    blocks = (*opening, *entry.problem.describe())
    yield Section(entry.title or entry.problem.title, blocks, level=1)
    for run, result in zip(entry.runs, results, strict=True):
        if entry.steps:
            yield Section(_heading(result), (report.method_text(result.method),))
            yield from (
                replace(section, level=3) for section in report.report(result, steps=True)[1:]
            )
        elif run.formulas:
            yield Section(_heading(result), tuple(result.solution.fragment()))
    tabulated = entry.steps and len(results) == 1 and not entry.runs[0].published
    if results[0].points and not tabulated:
        headed = entry.steps or any(run.formulas for run in entry.runs)
        yield Section(
            entry.problem.unknown.plural.capitalize() if headed else "",
            (_comparison(entry, results),),
        )


def _heading(result: Result) -> str:
    return _label(result).replace(result.method.name, result.method.label, 1)


def _label(result: Result) -> str:
    options = {key: value for key, value in vars(result.method).items() if value is not None}
    return ", ".join([result.method.name, *(f"{key} {value}" for key, value in options.items())])


def _comparison(entry: Entry, results: Sequence[Result]) -> Table:
    lines = []
    for index, mode in itertools.product(range(len(results[0].rows)), range(entry.modes)):
        for run, result in zip(entry.runs, results, strict=True):
            row = result.rows[index]
            printed = run.published[index * entry.modes + mode] if run.published else None
            lines.append(
                {
                    **tables.place(result, row, mode),
                    say("method"): _label(result),
                    say("published"): None if printed is None else f"{printed:.10g}",
                    **tables.comparison(result, row, mode, entry.squared),
                }
            )
    return tables.table(lines)


def _notes(results: Sequence[Result]) -> Iterator[Text]:
    """The warnings that the table does not show by itself, each once."""
    seen = set()
    for result in results:
        for notice in result.notices:
            if notice.code not in ("poor", "more-rows") and notice not in seen:
                seen.add(notice)
                yield Text((f"Note on {_label(result)}: {notice.text}.",))
