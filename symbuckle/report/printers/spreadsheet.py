"""A formula as a spreadsheet takes it."""

import re

import sympy as sp

from symbuckle.report.printers.plain import SympySyntax

_NAMES = {"log": "LN"}


class _Spreadsheet(SympySyntax):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return str(symbol.name)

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


def spreadsheet(formula: sp.Expr) -> str:
    text = "=" + _Spreadsheet({"full_prec": False}).doprint(formula)
    text = text.replace("**", "^").replace(" ", "")
    # A spreadsheet reads -a^2 as (-a)^2, so a leading sign becomes a factor of its own.
    return re.sub(r"(?<=[=(])-(?![\d.]+(?![\d.^]))", "-1*", text)
