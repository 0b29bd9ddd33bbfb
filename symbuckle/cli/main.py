"""The commands and their flags. SymPy is imported only once there is work to do."""

import gc
import os
import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from symbuckle import __version__
from symbuckle.cli.console import guarded

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def _text(help: str, metavar: str = "EXPR") -> typer.models.OptionInfo:
    return typer.Option(help=help, metavar=metavar, show_default=False)


Stiffness = Annotated[str, typer.Argument(help="The bending stiffness in x, such as '(1-a*x)^3'.")]
Length = Annotated[
    str | None, _text("x runs from 0 to L. Default: 1, or L if a law holds it.", "L")
]
Name = Annotated[
    str | None,
    _text("gvim, vim, hpm, picard, bessel or bounds. Default: one that suits.", "NAME"),
]
Order = Annotated[int | None, _text("The method's order.", "K")]
Tolerance = Annotated[
    float | None, _text("Take the lowest order with a smaller relative error.", "T")
]
Terms = Annotated[int | None, _text("vim, hpm: cut coefficients to x^0 ... x^(N-1).", "N")]
Trial = Annotated[str | None, _text("picard: the first shape.")]
Exponent = Annotated[str | None, _text("bessel: a fixed exponent for the fit.", "K")]
At = Annotated[
    list[str] | None,
    _text("Values, as in a=0.2,0.4 or a=0:0.8:5 or 'E=210 GPa'. Repeat it.", "NAME=VALUES"),
]
Modes = Annotated[int, _text("Give the lowest M loads.", "M")]
Unit = Annotated[
    str | None, typer.Option("--unit", help="The load's unit. Default: kN.", metavar="UNIT")
]
Steps = Annotated[bool, typer.Option("--steps", help="Show the whole derivation.")]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Latex = Annotated[Path | None, _text("Write a LaTeX document.", "FILE")]
Fragment = Annotated[Path | None, _text("Write the formula alone, for a paper to \\input.", "FILE")]
Pdf = Annotated[Path | None, _text("Write a PDF. Needs TeX.", "FILE")]
Html = Annotated[Path | None, _text("Write a self-contained web page.", "FILE")]
Python = Annotated[Path | None, _text("Write a standalone NumPy module.", "FILE")]
Plot = Annotated[Path | None, _text("Write a figure: .pdf, .svg or .png.", "FILE")]


def _version(wanted: bool) -> None:
    if wanted:
        print(f"symbuckle {__version__}")
        raise typer.Exit


@app.callback(epilog='Example: symbuckle column "(1-a*x)^3" --at a=0.2,0.4 --latex out.tex')
def options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Closed-form buckling loads of non-uniform columns and beams."""


@app.command()
def column(
    context: typer.Context,
    stiffness: Stiffness,
    supports: Annotated[
        str,
        typer.Option(help="Two of clamped, pinned, free, sliding; x = 0 first.", metavar="ENDS"),
    ] = "clamped-free",
    axial: Annotated[str, _text("The force is P*axial + preload. Default: 1.")] = "1",
    preload: Annotated[str, _text("A fixed compressive force.")] = "0",
    spring: Annotated[
        list[str] | None, _text("lateral@POSITION=VALUE or rotation@POSITION=VALUE.", "SPRING")
    ] = None,
    foundation: Annotated[str, _text("The modulus of a Winkler foundation.")] = "0",
    length: Length = None,
    method: Name = None,
    order: Order = None,
    tolerance: Tolerance = None,
    terms: Terms = None,
    trial: Trial = None,
    exponent: Exponent = None,
    at: At = None,
    modes: Modes = 1,
    unit: Unit = None,
    steps: Steps = False,
    json: Json = False,
    latex: Latex = None,
    fragment: Fragment = None,
    pdf: Pdf = None,
    html: Html = None,
    python: Python = None,
    plot: Plot = None,
) -> None:
    """Derive the critical load of a column."""
    from symbuckle.cli.single import derive_one

    laws = {"axial": axial, "preload": preload, "foundation": foundation, "springs": spring or ()}
    derive_one("column", laws, context.params)


@app.command()
def beam(
    context: typer.Context,
    stiffness: Stiffness,
    supports: Annotated[
        str, typer.Option(help="fork-fork, clamped-free or free-clamped.", metavar="ENDS")
    ] = "fork-fork",
    torsion: Annotated[str | None, _text("The torsional stiffness. Default: STIFFNESS.")] = None,
    moment: Annotated[str, _text("The bending moment is P*moment. Default: 1.")] = "1",
    length: Length = None,
    method: Name = None,
    order: Order = None,
    tolerance: Tolerance = None,
    terms: Terms = None,
    trial: Trial = None,
    exponent: Exponent = None,
    at: At = None,
    modes: Modes = 1,
    unit: Unit = None,
    steps: Steps = False,
    json: Json = False,
    latex: Latex = None,
    fragment: Fragment = None,
    pdf: Pdf = None,
    html: Html = None,
    python: Python = None,
    plot: Plot = None,
) -> None:
    """Derive the lateral-torsional buckling load of a narrow beam."""
    from symbuckle.cli.single import derive_one

    derive_one("beam", {"torsion": torsion, "moment": moment}, context.params)


@app.command()
def run(
    paths: Annotated[list[Path], typer.Argument(help="TOML problem files, or folders of them.")],
    out: Annotated[Path, typer.Option(help="The folder for the documents.")] = Path("latex_out"),
    pdf: Annotated[bool, typer.Option("--pdf", help="Compile each document too.")] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; fail if the documents are stale.")
    ] = False,
) -> None:
    """Turn problem files into LaTeX documents."""
    from symbuckle.cli.batch import run_studies

    raise typer.Exit(run_studies(paths, out, pdf, check))


def main() -> None:
    # A short run is mostly imports. Collecting their objects, during the run or after it, and
    # starting threads for matrices this small, would add a third to it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)
    status = invoke(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def invoke(arguments: list[str]) -> int:
    """Runs the command, and returns its exit status."""
    # An expression may start with a minus sign, which must not be taken for a flag.
    spaced = [f" {a}" if re.match(r"-[^-]", a) and a != "-h" else a for a in arguments]
    return guarded(
        lambda: app(
            spaced or ["--help"],
            "symbuckle",
            standalone_mode=False,
            help_option_names=["--help", "-h"],
        )
    )
