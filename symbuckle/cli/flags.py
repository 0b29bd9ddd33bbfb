"""The commands and their flags.

This uses argparse, because Typer's imports alone take a quarter as long as SymPy's.
"""

from argparse import ArgumentParser
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NoReturn

from symbuckle import __version__
from symbuckle.errors import SymbuckleError, printable

_LENGTH = "x runs from 0 to L (default: 1, or L if a law holds that name)"
OUTPUTS = {
    "latex": "a LaTeX document",
    "fragment": "the formula alone, for a paper to \\input",
    "python": "a standalone NumPy module",
    "html": "a self-contained web page",
    "plot": "a figure: .pdf, .svg or .png",
    "pdf": "a PDF, which needs TeX",
}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SymbuckleError(f"{printable(message)[:200]}; see {self.prog} --help")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        flags, unknown = super().parse_known_args(args, namespace)
        if unknown and unknown[0].startswith("--"):
            flag, known = unknown[0].partition("=")[0], self._option_string_actions
            nearest = get_close_matches(flag, known, n=1, cutoff=0.75)
            self.error(f"unknown flag {flag}" + (f" (for {nearest[0]}?)" if nearest else ""))
        if unknown:
            self.error(f"'{unknown[0].strip()}' is left over; put each expression in quotes")
        return flags, unknown


def parser() -> ArgumentParser:
    top = _Parser(
        prog="symbuckle",
        description="Closed-form buckling loads of non-uniform columns and beams.",
        epilog='Example: symbuckle column "(1-a*x)^3" --at a=0.2,0.4 --latex out.tex',
    )
    top.add_argument("--version", action="version", version=f"symbuckle {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    _column(command("column", "Derive the critical load of a column."))
    _beam(command("beam", "Derive the lateral-torsional buckling load of a narrow beam."))
    _run(command("run", "Turn problem files into LaTeX documents."))
    return top


def _column(command: ArgumentParser) -> None:
    add = command.add_argument_group("the column").add_argument
    add("stiffness", metavar="STIFFNESS", help="the bending stiffness in x, such as '(1-a*x)^3'")
    add(
        "--supports",
        default="clamped-free",
        metavar="ENDS",
        help="two of clamped, pinned, free and sliding, x = 0 first (default: clamped-free)",
    )
    add("--axial", default="1", metavar="EXPR", help="the force is P*axial + preload (default: 1)")
    add("--preload", default="0", metavar="EXPR", help="a fixed compressive force")
    add(
        "--spring",
        action="append",
        default=[],
        dest="springs",
        metavar="SPRING",
        help="lateral@POSITION=VALUE or rotation@POSITION=VALUE; repeat it for several",
    )
    add("--foundation", default="0", metavar="EXPR", help="the modulus of a Winkler foundation")
    add("--length", metavar="L", help=_LENGTH)
    _derivation(command)


def _beam(command: ArgumentParser) -> None:
    add = command.add_argument_group("the beam").add_argument
    add("stiffness", metavar="STIFFNESS", help="the weak-axis bending stiffness in x")
    add(
        "--supports",
        default="fork-fork",
        metavar="ENDS",
        help="fork-fork (the default), clamped-free or free-clamped",
    )
    add("--torsion", metavar="EXPR", help="the torsional stiffness (default: STIFFNESS)")
    add("--moment", default="1", metavar="EXPR", help="the moment is P*moment (default: 1)")
    add("--length", metavar="L", help=_LENGTH)
    _derivation(command)


def _derivation(command: ArgumentParser) -> None:
    add = command.add_argument_group("the method").add_argument
    add(
        "--method",
        metavar="NAME",
        help="gvim, vim, hpm, picard, bessel or bounds (default: one that suits)",
    )
    add("--order", type=int, metavar="K", help="the method's order")
    add(
        "--tolerance",
        type=float,
        metavar="T",
        help="take the lowest order with a smaller relative error",
    )
    add("--terms", type=int, metavar="N", help="vim, hpm: cut coefficients to x^0 ... x^(N-1)")
    add("--trial", metavar="EXPR", help="picard: the first shape")
    add("--exponent", metavar="K", help="bessel: a fixed exponent for the fit")

    add = command.add_argument_group("the numbers").add_argument
    add(
        "--at",
        action="append",
        default=[],
        metavar="NAME=VALUES",
        help="as in a=0.2,0.4 or a=0:0.8:5 or 'E=210 GPa'; repeat it for each parameter",
    )
    add("--modes", type=int, default=1, metavar="M", help="give the lowest M loads")
    add("--unit", help="the load's unit, where values have units (default: kN)")

    add = command.add_argument_group("the outputs").add_argument
    add("--steps", action="store_true", help="show the whole derivation")
    add("--json", action="store_true", help="print only JSON")
    for name, purpose in OUTPUTS.items():
        add(f"--{name}", type=Path, metavar="FILE", help=f"write {purpose}")


def _run(command: ArgumentParser) -> None:
    add = command.add_argument
    add("paths", nargs="+", type=Path, metavar="FILE_OR_FOLDER", help="TOML problem files")
    add("--out", type=Path, default=Path("latex_out"), help="their folder (default: latex_out)")
    add("--pdf", action="store_true", help="compile each document too")
    add("--check", action="store_true", help="write nothing, and fail if a document is stale")
