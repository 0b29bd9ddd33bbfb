"""Each whole output of one result. A format's libraries load only when it is asked for."""

import json
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from symbuckle.derivation.result import Result
from symbuckle.errors import SymbuckleError, quoted
from symbuckle.methods.design.ranges import Ranges
from symbuckle.report import lettering
from symbuckle.report import outline as report
from symbuckle.report.document import Figure, Section, say, section
from symbuckle.report.formats import terminal
from symbuckle.report.shapes import MOST_LINES, table_lines
from symbuckle.report.sources import cited


@dataclass(frozen=True, repr=False)
class Shown:
    """A report that shows itself as text, and in Jupyter as a page and as LaTeX."""

    _result: Result
    steps: bool
    full: bool = False
    plain: bool = False

    def __repr__(self) -> str:
        return terminal.render(
            [
                *report.report(self._result, self.steps, brief=True, full=self.full),
                *_warnings(self._result),
            ],
            most_lines=None if self.steps else _most_lines(self._result),
            plain=self.plain,
            full=self.full,
        )

    def _repr_html_(self) -> str:
        from symbuckle.report.formats import html

        return html.fragment(_illustrated(self._result, self.steps, full=self.full), {}, self.full)

    def _repr_latex_(self) -> str:
        from symbuckle.report.formats.latex import document as latex

        return latex.notebook(_for_a_paper(self._result, self.steps, self.full), self.full)


def screen(
    result: Result, width: int, *, steps: bool, plain: bool, full: bool, wrote_files: bool
) -> str:
    """The terminal's text. It leaves room on the screen for what the command says after it."""
    reserved = len(result.warnings) + 2 * wrote_files + 2 * (not result.points)
    most_lines = None if steps else _most_lines(result) - reserved
    sections = report.report(result, steps, brief=True, full=full)
    return terminal.render(sections, width, most_lines=most_lines, plain=plain, full=full)


def json_text(result: Result, steps: bool = False, full: bool = False) -> str:
    from symbuckle.report.formats.json_data import as_data

    # The encoder knows no numbers longer than floats, so they pass through it as marked text.
    text = json.dumps(as_data(result, steps, full), indent=2, allow_nan=False, default=_marked)
    return re.sub(r'"\\u0000([-+.\dE]+)"', r"\1", text)


def _marked(number: object) -> str:
    return f"\0{Decimal(str(number))}"


def csv_text(result: Result) -> str:
    from symbuckle.report.formats import csv_table as spreadsheet
    from symbuckle.report.formats import json_data as data

    if not result.points:
        raise SymbuckleError(
            "an undefined function gives no rows; write its law instead"
            if result.problem.undefined
            else f"a CSV table needs values; add them, as in --at {result.parameters[0]}=0.2,0.4"
        )
    unit = result.sweep.load_unit
    units = {**result.sweep.units, "load": unit.text if unit else None}
    return spreadsheet.csv_text(data.row_data(result), units)


def csv_file(result: Result) -> bytes:
    """Excel reads a file as UTF-8 only if it begins with the byte-order mark."""
    text = csv_text(result)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def python_module(result: Result, with_shape: bool = True) -> str:
    from symbuckle.report.formats import python

    return python.module(result, with_shape)


def code(result: Result, language: str, stem: str, over: Ranges | None) -> str:
    from symbuckle.report.formats.code import source

    return source(result, language, stem, over)


def check_code_file(path: Path) -> None:
    from symbuckle.codegen.languages import language_of

    language_of(path).function_name(path.stem)


def latex_fragment(result: Result, steps: bool, full: bool = False) -> str:
    from symbuckle.report.formats.latex import document as latex

    values = [dict(point.case.shown) for point in result.points]
    identity = repr((result.problem, result.method, values))
    return latex.fragment(_for_a_paper(result, steps, full), full, identity)


def latex_document(
    result: Result, steps: bool, figure_name: str | None = None, full: bool = False
) -> str:
    from symbuckle.report.formats.latex import document as latex

    return latex.document(result.problem.title, _illustrated(result, steps, figure_name), full)


def pdf_document(result: Result, steps: bool, full: bool = False) -> bytes:
    from symbuckle.report.formats.latex import pdf

    if source := latex_note(result, steps, full):
        return pdf.compile_pdf(source, {})
    figures = {"figure.pdf": figure(result, Path("figure.pdf"))} if result.points else {}
    return pdf.compile_pdf(latex_document(result, steps, next(iter(figures), None), full), figures)


def latex_note(result: Result, steps: bool, full: bool) -> str | None:
    """The source of the calculation note, if that is what a PDF would be."""
    from symbuckle.report.formats.latex import document as latex

    sections = _note(result, steps, full)
    return latex.document(result.problem.title, sections, one_page=True) if sections else None


def word_document(result: Result, steps: bool, full: bool = False) -> bytes:
    from symbuckle.report.formats import word

    if sections := _note(result, steps, full):
        return word.document(result.problem.title, sections, {})
    figures = {"figure.png": figure(result, Path("figure.png"))} if result.points else {}
    sections = _illustrated(result, steps, next(iter(figures), None), full)
    return word.document(result.problem.title, sections, figures, full)


def workbook(result: Result, full: bool = False) -> bytes:
    from symbuckle.report.formats import workbook

    return workbook.workbook(result, full)


def web_page(result: Result, steps: bool, full: bool = False) -> str:
    """The sliders' drawing takes the place of the figure, unless the page is to be `full`."""
    from symbuckle.report.formats import html, live

    sliders, are_live = live.panel(result, patient=full)
    has_figure = result.points and (full or not are_live)
    figures = {"figure.svg": figure(result, Path("figure.svg")).decode()} if has_figure else {}
    sections = _illustrated(result, steps, next(iter(figures), None))
    folded = {part.title for part in sections[2:] if steps} - {"", "Warnings"}
    return html.page(result.problem.title, html.fragment(sections, figures, full, folded, sliders))


def figure(result: Result, path: Path) -> bytes:
    from symbuckle.report.figures import drawing, plots

    kind = figure_format(path)
    return drawing.picture(plots.panels(result), kind)


def figure_is_current(result: Result, pdf: bytes) -> bool:
    from symbuckle.report.figures import drawing, plots

    return drawing.shows(pdf, plots.panels(result))


def figure_format(path: Path) -> str:
    ending = path.suffix.lower().removeprefix(".")
    if ending not in ("pdf", "svg", "png"):
        raise SymbuckleError(
            f"{quoted(path.name)} is no figure's name; end it in .pdf, .svg or .png"
        )
    return ending


def figure_block(result: Result, name: str) -> Figure:
    caption = "Results by {}. The shapes are those of the independent reference, which the errors "
    return Figure(name, say(caption + "are measured against.", result.method.title))


def _most_lines(result: Result) -> int:
    """One screen, and the lines of the table that follow its first row."""
    shapes = min(table_lines(result) + 4, MOST_LINES) if result.places else 0
    return terminal.ONE_SCREEN + sum(point.modes for point in result.points[1:]) + shapes


def _for_a_paper(result: Result, steps: bool, full: bool) -> list[Section]:
    if steps:
        return [*report.report(result, steps), *_warnings(result)]
    blocks = report.formula(result, full)
    if (source := result.method.source) and report.shows_method(result, full):
        blocks.append(say("This follows from {} ({}).", result.method.title, cited(source)))
    return [section("", *blocks)]


def _illustrated(
    result: Result, steps: bool, figure_name: str | None = None, full: bool = True
) -> list[Section]:
    """The report with its pictures, and the warnings that the terminal would show beside it."""
    from symbuckle.report.figures.sketch import sketch

    problem, *others = report.report(result, steps, full=full)
    drawn = lettering.lettered(sketch(result), result.problem)
    sections = [replace(problem, blocks=(*problem.blocks, *drawn)), *others]
    if figure_name:
        sections.append(section("", figure_block(result, figure_name)))
    return sections + _warnings(result)


def _note(result: Result, steps: bool, full: bool) -> list[Section]:
    """Empty where the long document is wanted."""
    from symbuckle.report import note

    return [] if steps or full or not note.is_in_numbers(result) else note.note(result)


def _warnings(result: Result) -> list[Section]:
    return [section("Warnings", *map(report.sentence, result.notices))] if result.notices else []
