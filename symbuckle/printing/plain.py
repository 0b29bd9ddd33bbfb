"""Formulas as plain text: for programs in SymPy's syntax, and for people to paste."""

import keyword

import sympy as sp
from flint import fmpq
from sympy.core.relational import Relational
from sympy.printing.str import StrPrinter

from symbuckle.document import Label
from symbuckle.parsing.names import name_of
from symbuckle.printing.notation import bracketed, digits_of, from_latex
from symbuckle.printing.terms import ordered_terms, position_first

_COMMANDS = {
    **{"varphi": "phi", "le": "<=", "ge": ">=", "leq": "<=", "geq": ">=", "ne": "!=", "to": "->"},
    **{"dots": "...", "cdots": "...", "ldots": "...", "times": "*", "cdot": "*", "approx": "~"},
    **{"pm": "+/-", "infty": "inf", "partial": "d", "int": "integral"},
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
            lead = "-" if number == -1 else f"{self._print(number)}*"
            return lead + "*".join(sorted(map(self._print, factors)))
        return super()._print_Mul(product)

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        name = name_of(symbol)
        return f"Symbol('{name}')" if keyword.iskeyword(name) else name

    def _print_Rational(self, number: sp.Rational) -> str:
        # Python itself refuses to print more than 4,300 digits.
        return str(fmpq(number.p, number.q))

    _print_Integer = _print_Rational

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "exp(1)"


class Readable(SympySyntax):
    """SymPy's syntax in ASCII, which also spells the notation of our own labels."""

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        if not isinstance(symbol, Label):
            return name_of(symbol)
        return from_latex(symbol.name, _COMMANDS, lambda sign, script: sign + bracketed(script))

    _print_Dummy = _print_Symbol

    def _print_Relational(self, relation: Relational) -> str:
        left, right = map(self._print, (relation := position_first(relation)).args)
        return f"{left} {relation.rel_op.replace('==', '=')} {right}"

    def _print_Float(self, number: sp.Float) -> str:
        return digits_of(number)
