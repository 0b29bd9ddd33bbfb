"""Runs a study, and sets out its results as a LaTeX document with figures."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from symbuckle.derivation.result import Result, solve
from symbuckle.errors import SymbuckleError, counted
from symbuckle.report import lettering
from symbuckle.report import outline as report
from symbuckle.report.abridging import abridged
from symbuckle.report.document import Block, Section, Text, listed, say
from symbuckle.report.figures.sketch import sketch
from symbuckle.report.formats import whole as formats
from symbuckle.report.formats.latex import document as latex
from symbuckle.report.formats.latex.blocks import BUDGET, LONGEST
from symbuckle.report.shapes import shape_sections
from symbuckle.report.sources import cited
from symbuckle.studies.comparison import (
    Solved,
    comparison,
    explanations,
    justifications,
    short_name,
)
from symbuckle.studies.handbook import handbook
from symbuckle.studies.study import Entry, Study


@dataclass(frozen=True)
class Documents:
    """`figures` are drawn only on demand, as a check for staleness needs their data alone."""

    source: str
    figures: dict[str, Result]
    warnings: int

    def drawn(self) -> dict[str, bytes]:
        return {name: formats.figure(result, Path(name)) for name, result in self.figures.items()}


def stem_of(path: Path) -> str:
    """The outputs' name. It comes from the file's own name, never from what the file says."""
    return re.sub(r"[^\w-]", "-", path.stem).lstrip("-") or "study"


def documents(
    study: Study, stem: str, announce: Callable[[str], None], full: bool = False
) -> Documents:
    if study.layout == "handbook":
        table, cautions = handbook(study, announce)
        return Documents(latex.document(study.title, table, full), {}, cautions)
    every = study.each(lambda entry: Solved(entry, list(_results(entry))), announce)
    announce("the document")
    results = [result for solved in every for result in solved.results]
    opening = [Text((study.description,))] if study.description else []
    sections = [Section("", (*opening, *_methods(results)))]
    figures: dict[str, Result] = {}
    drawn, explained = set(), set()
    number = warnings = 0
    for family in _grouped_by_member(every):
        problem = family[0].entry.problem
        sections += _sections(family, full, sketched=problem in drawn)
        drawn.add(problem)
        new = [note for note in explanations(family) if note not in explained]
        explained.update(new)
        closing: list[Block] = [*lettering.lettered(new, problem)]
        for solved in family:
            number += 1
            if solved.entry.plot:
                name = f"{re.sub(r'[^A-Za-z0-9_-]', lambda m: str(ord(m[0])), stem)}-{number}.pdf"
                figures[name] = solved.results[-1]
                closing.append(formats.figure_block(figures[name], name))
        notes = list(_notes(family))
        sections.append(Section("", (*closing, *notes)))
        warnings += len(notes)
    sections += justifications(results)
    return Documents(latex.document(study.title, sections, full), figures, warnings)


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
                sought=entry.solve,
                above=entry.above,
            )
        first = first or result
        if result.parameters != first.parameters:
            raise SymbuckleError("a trial with a parameter of its own needs its own problem")
        if entry.plot and not result.points:
            raise SymbuckleError("a plot needs parameter values; add them under at")
        if not (run.formulas or entry.steps):
            result = result.numbers_only()
        result = result.with_digits(entry.digits, entry.solve).with_places(entry.points)
        needed = len(result.rows) * entry.modes
        if run.published and len(run.published) != needed:
            raise SymbuckleError(
                f"published has {counted(len(run.published), 'value')} for "
                f'{counted(needed, "row")}; give one for each, with "none" for a gap'
            )
        yield result


def _grouped_by_member(every: Sequence[Solved]) -> list[list[Solved]]:
    """Neighbours that differ in their supports alone share a section and a table."""
    families: list[list[Solved]] = []
    for solved in every:
        family = families[-1] if families else []
        is_new = all(other.entry.problem.ends != solved.entry.problem.ends for other in family)
        if family and is_new and _without_supports(family[0]) == _without_supports(solved):
            family.append(solved)
        else:
            families.append([solved])
    return families


def _without_supports(solved: Solved) -> tuple:
    """All that two entries must share to be the same member."""
    entry, problem = solved.entry, solved.entry.problem
    inputs = {name: getattr(problem, name) for name in problem.inputs() if name != "supports"}
    runs = [replace(run, published=()) for run in entry.runs]
    values = [row.at for row in solved.results[0].rows]
    options = (entry.modes, entry.unit, entry.squared, entry.steps, entry.digits, entry.points)
    return problem.kind, inputs, entry.member_title, runs, values, options


def _sections(family: Sequence[Solved], full: bool, sketched: bool) -> Iterator[Section]:
    first, others = family[0].entry, [solved.entry for solved in family[1:]]
    descriptions = dict.fromkeys(e.description for e in (first, *others) if e.description)
    blocks = [*(Text((text,)) for text in descriptions), *lettering.described(first.problem)]
    if others:
        ends = listed([say("{}", entry.supports) for entry in others])
        blocks.append(say("The same member is also taken with the supports {}.", ends))
    title = first.member_title if others else first.title
    untitled = first.problem.title.replace(f" {first.supports}" * bool(others), "", 1)
    if not sketched:
        blocks += lettering.lettered(sketch(family[0].results[0]), first.problem)
    yield Section(title or untitled, tuple(blocks), level=1)
    for solved in family:
        prefix = f"{solved.entry.supports.capitalize()}: " * bool(others)
        wanted = any(run.formulas for run in first.runs) and not first.steps
        has_own = any(result.is_exact for result in solved.results)
        if wanted and not has_own and (exact := report.exact(solved.results[0])):
            yield Section(f"{prefix}Exact", tuple(exact))
        for run, result in zip(solved.entry.runs, solved.results, strict=True):
            heading = prefix + _label(result)
            if first.steps:
                steps = report.report(result, steps=True)[1:]
                parts = [Section(heading, ()), *(replace(part, level=3) for part in steps)]
            else:
                parts = [Section(heading, tuple(report.formula(result)))] if run.formulas else []
            # Each result names its parts afresh, so each is abridged by itself.
            yield from parts if full else abridged(parts, LONGEST, BUDGET)
    tabulated = first.steps and len(first.runs) == 1 and not first.runs[0].published and not others
    if family[0].results[0].points and not tabulated:
        headed = first.steps or any(run.formulas for run in first.runs)
        heading = first.problem.unknown.plural.capitalize() if headed else ""
        yield Section(heading, lettering.lettered(comparison(family), first.problem))
    for solved in family if first.points and not first.steps else ():
        last = solved.results[-1]
        for part in shape_sections(last, last.solution, with_formula=False):
            yield replace(part, title=part.title + f", {solved.entry.supports}" * bool(others))


def _methods(results: Sequence[Result]) -> Iterator[Text]:
    """A sentence for each method of the study, that spells it out and cites it."""
    for method in {r.method.name: r.method for r in results if r.method.source}.values():
        short = short_name(method)
        title = method.title[0].upper() + method.title[1:]
        title += "" if short == method.title else f" ({short})"
        yield say("{} follows {}.", title, cited(method.source))


def _label(result: Result) -> str:
    return ", ".join(report.settings(result).values())


def _notes(family: Sequence[Solved]) -> Iterator[Text]:
    """The warnings that the table does not show by itself, each once."""
    seen: set[Hashable] = set()
    for solved in family:
        where = f"{solved.entry.supports}, " if len(family) > 1 else ""
        for result in solved.results:
            for notice in result.notices:
                # The table says "none" in each such cell, so one order needs explaining once.
                key = (where, result.solution.order) if notice.code == "no-root" else notice
                if notice.code not in ("poor", "more-rows") and key not in seen:
                    seen.add(key)
                    yield Text((f"Note on {where}{_label(result)}: {notice.text}.",))
