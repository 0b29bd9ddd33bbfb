"""Formulas as plain text: for programs in SymPy's syntax, and for the terminal."""

import keyword
import re

import sympy as sp
from sympy.core.relational import Relational
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from symbuckle.document import Label
from symbuckle.model.problem import name_of
from symbuckle.parsing.tokens import GREEK
from symbuckle.printing.terms import ordered_terms, position_first

_COMMANDS = {
    **{name: letter for letter, name in GREEK.items()},
    **{"varphi": "φ", "int": "∫", "sum": "Σ", "partial": "∂", "le": "<=", "ge": ">="},
    **{"dots": "...", "cdots": "..."},
}


class SympySyntax(StrPrinter):
    """Text that `sympify` reads back, given the parameters' names as symbols."""

    def _as_ordered_terms(self, expression: sp.Expr, order: object = None) -> list[sp.Expr]:
        return ordered_terms(expression) if len(expression.args) < 50 else list(expression.args)

    def _print_Mul(self, product: sp.Mul) -> str:
        number, *factors = product.args
        if number.is_Integer and all(
            f.is_Symbol or (f.is_Pow and f.base.is_Symbol and f.exp.is_Integer and f.exp > 0)
            for f in factors
        ):
            # SymPy sorts and classifies the factors, which is slow over thousands of monomials.
            lead = "-" if number == -1 else f"{number}*"
            return lead + "*".join(sorted(map(self._print, factors)))
        return super()._print_Mul(product)

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        name = name_of(symbol)
        return f"Symbol('{name}')" if keyword.iskeyword(name) else name

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "exp(1)"


class Readable(SympySyntax):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return _label(symbol.name) if isinstance(symbol, Label) else name_of(symbol)

    def _print_Relational(self, relation: Relational) -> str:
        left, right = map(self._print, (relation := position_first(relation)).args)
        return f"{left} {relation.rel_op.replace('==', '=')} {right}"

    def _print_Float(self, number: sp.Float) -> str:
        return f"{float(number):.7g}"

    def _print_Integral(self, integral: sp.Integral) -> str:
        ((variable, lower, upper),) = integral.limits
        integrand = self.parenthesize(integral.function, PRECEDENCE["Add"])
        return f"∫[{self._print(lower)}, {self._print(upper)}] {integrand} d{self._print(variable)}"


def _label(tex: str) -> str:
    text = re.sub(r"\\math(?:rm|cal)\{(\w+)\}", r"\1", tex).replace(r"\,", " ")
    text = re.sub(r"\\(bar|tilde)\{([\\\w]+)\}", r"\2_\1", text).replace("_tilde", "~")
    text = re.sub(r"\\sqrt\{(\w+)\}", r"sqrt(\1)", text)
    text = re.sub(r"([_^])\{(\w+)\}", r"\1\2", text)
    text = re.sub(r"\\frac\{([\w^]+)\}\{(\w+)\}", r"(\1/\2)", text)
    text = re.sub(r"\\frac\{(.*)\}\{(.*)\}", r"[\1] / [\2]", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda command: _COMMANDS.get(command[1], command[1]), text)
    return text.replace("{", "(").replace("}", ")")
