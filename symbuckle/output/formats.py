"""Each whole output of one result. A format's libraries load only when it is asked for."""

import json
from dataclasses import dataclass
from pathlib import Path

from symbuckle.derivation.result import Result
from symbuckle.document import Figure, Section, section
from symbuckle.errors import SymbuckleError, quoted
from symbuckle.output import report, terminal


@dataclass(frozen=True, repr=False)
class Shown:
    """A report that shows itself as text, and in Jupyter as a page."""

    _result: Result
    steps: bool

    def __repr__(self) -> str:
        return terminal.render(_sections(self._result, self.steps))

    def _repr_html_(self) -> str:
        from symbuckle.output import html

        return html.fragment(_sections(self._result, self.steps), {})


def json_text(result: Result, steps: bool = False) -> str:
    from symbuckle.output.data import as_data

    return json.dumps(as_data(result, steps), indent=2, allow_nan=False)


def python_module(result: Result) -> str:
    from symbuckle.output.export import module as python

    return python.module(result)


def latex_fragment(result: Result, steps: bool) -> str:
    from symbuckle.output.latex import document as latex

    return (
        latex.headed(_sections(result, True))
        if steps
        else latex.fragment(result.solution.fragment())
    )


def latex_document(result: Result, steps: bool, figure_name: str | None = None) -> str:
    from symbuckle.output.latex import document as latex

    return latex.document(result.problem.title, _sections(result, steps, figure_name))


def pdf_document(result: Result, steps: bool) -> bytes:
    from symbuckle.output.latex import pdf

    figures = {"figure.pdf": figure(result, Path("figure.pdf"))} if result.points else {}
    return pdf.compile_pdf(latex_document(result, steps, next(iter(figures), None)), figures)


def web_page(result: Result, steps: bool) -> str:
    from symbuckle.output import html

    figures = {"figure.svg": figure(result, Path("figure.svg")).decode()} if result.points else {}
    sections = _sections(result, steps, next(iter(figures), None))
    return html.page(result.problem.title, sections, figures)


def figure(result: Result, path: Path) -> bytes:
    from symbuckle.output import plots

    return plots.picture(result, figure_format(path))


def figure_format(path: Path) -> str:
    ending = path.suffix.lower().removeprefix(".")
    if ending not in ("pdf", "svg", "png"):
        raise SymbuckleError(
            f"{quoted(path.name)} is no figure's name; end it in .pdf, .svg or .png"
        )
    return ending


def _sections(result: Result, steps: bool, figure_name: str | None = None) -> list[Section]:
    """The report, with the warnings that the terminal would show beside it."""
    sections = report.report(result, steps)
    if figure_name:
        sections.append(section("", Figure(figure_name)))
    if result.warnings:
        sections.append(section("Warnings", *map(report.sentence, result.notices)))
    return sections
