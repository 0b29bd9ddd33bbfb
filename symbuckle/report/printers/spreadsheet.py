"""A formula as a spreadsheet takes it."""

import re
from collections.abc import Mapping, Sequence

import sympy as sp
from sympy.core.relational import Relational

from symbuckle.codegen.program import Assign, Branch, Guard, Return, Statement, Total
from symbuckle.report.printers.plain import SympySyntax

_NAMES = {"log": "LN", "floor": "INT"}
_RELATIONS = {"==": "=", "!=": "<>"}
# What Excel takes for a cell, a row, a column or a truth value, in any letter case.
_RESERVED = re.compile(r"[A-Z]{1,3}\d+|R\d*(C\d*)?|C\d*|TRUE|FALSE", re.IGNORECASE)


class _Spreadsheet(SympySyntax):
    """`cells` has the text for each symbol, or for a table's column."""

    printmethod = ""  # Or a table's column would print itself.

    def __init__(self, cells: Mapping[sp.Basic, str]) -> None:
        super().__init__()
        self._cells = cells

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return self._cells.get(symbol) or str(symbol.name)

    _print_Dummy = _print_Indexed = _print_Symbol

    def _print_Function(self, function: sp.Function) -> str:
        name = type(function).__name__
        return f"{_NAMES.get(name, name.upper())}({self.stringify(function.args, ',')})"

    _print_And = _print_Or = _print_Not = _print_LatticeOp = _print_Function

    def _print_sec(self, call: sp.Function) -> str:
        return f"(1/COS({self._print(call.args[0])}))"

    def _print_log1p(self, call: sp.Function) -> str:
        return "IF(ABS({0})<1E-8,{0},LN(1+({0})))".format(self._print(call.args[0]))

    def _print_Relational(self, relation: Relational) -> str:
        return _RELATIONS.get(relation.rel_op, relation.rel_op).join(
            map(self._print, relation.args)
        )

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        text = "NA()"
        for value, case in reversed(cases.args):
            own = self._print(value)
            text = own if case == sp.true else f"IF({self._print(case)},{own},{text})"
        return text

    def _print_NaN(self, _: sp.Expr) -> str:
        return "NA()"

    def _print_Infinity(self, _: sp.Expr) -> str:
        return "1E307"

    def _print_Pi(self, _: sp.Expr) -> str:
        return "PI()"

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "EXP(1)"

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if abs(power.exp) == sp.S.Half:
            return f"{'1/' if power.exp < 0 else ''}SQRT({self._print(power.base)})"
        return str(super()._print_Pow(power))


def new_names(formula: sp.Expr) -> dict[sp.Symbol, str]:
    """With a trailing underscore, as Excel's own are, for the names that it would misread.

    It also takes d and D for one name.
    """
    symbols = sorted(formula.free_symbols, key=lambda symbol: symbol.name)
    taken, seen, found = {symbol.name.lower() for symbol in symbols}, set(), {}
    for symbol in symbols:
        name = symbol.name
        if _RESERVED.fullmatch(name) or name.lower() in seen:
            while name.lower() in taken:
                name += "_"
            taken.add(name.lower())
            found[symbol] = name
        seen.add(name.lower())
    return found


def spreadsheet(formula: sp.Expr) -> str:
    return "=" + in_one_cell([Return(formula)], new_names(formula))


def in_one_cell(statements: Sequence[Statement], cells: Mapping[sp.Basic, str]) -> str:
    """A function's body as one formula, without its "=". It gives #N/A in place of NaN."""

    def text(value: object) -> str:
        written = _Spreadsheet(cells).doprint(value).replace("**", "^").replace(" ", "")
        # A spreadsheet reads -a^2 as (-a)^2, so a leading sign becomes a factor of its own.
        return re.sub(r"(?<![^=(,<>])-(?![\d.]+(?![\d.^]))", "-1*", written)

    first, *rest = statements
    match first:
        case Return(value):
            return text(value)
        case Assign((name,), value):
            return in_one_cell(rest, {**cells, name: f"({text(value)})"})
        case Total((name,), _, term):
            return in_one_cell(rest, {**cells, name: f"SUMPRODUCT({text(term)})"})
        case Guard(condition):
            return f"IF({text(condition)},{in_one_cell(rest, cells)},NA())"
        case Branch(condition, body):
            return f"IF({text(condition)},{in_one_cell(body, cells)},{in_one_cell(rest, cells)})"
    return in_one_cell(rest, cells)
