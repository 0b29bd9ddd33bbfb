"""A formula as a spreadsheet takes it."""

import re

import sympy as sp

from symbuckle.report.printers.plain import SympySyntax

_NAMES = {"log": "LN"}
# What Excel takes for a cell, a row, a column or a truth value, in any letter case.
_RESERVED = re.compile(r"[A-Z]{1,3}\d+|R\d*(C\d*)?|C\d*|TRUE|FALSE", re.IGNORECASE)


class _Spreadsheet(SympySyntax):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return str(self._renamed.get(symbol, symbol).name)

    def _print_Function(self, function: sp.Function) -> str:
        name = type(function).__name__
        return f"{_NAMES.get(name, name.upper())}({self.stringify(function.args, ',')})"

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
    names = {symbol: sp.Symbol(name) for symbol, name in new_names(formula).items()}
    text = "=" + _Spreadsheet(names).doprint(formula)
    text = text.replace("**", "^").replace(" ", "")
    # A spreadsheet reads -a^2 as (-a)^2, so a leading sign becomes a factor of its own.
    return re.sub(r"(?<=[=(])-(?![\d.]+(?![\d.^]))", "-1*", text)
