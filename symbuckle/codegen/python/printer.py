"""Formulas as NumPy code, laid out to fit a line."""

import keyword
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.printing.str import StrPrinter

from symbuckle.parsing.tokens import canonical_name
from symbuckle.terms import ordered_terms

WIDTH = 88
# A short module may use longer lines, so that its formula is seen at a glance.
WIDE = 100
# Names that generated functions use beside the user's parameters.
_RESERVED = frozenset(
    [
        *("np", "partial", "special", "float", "zip", "abs", "warnings", "hasattr", "Rounded"),
        *("over_arrays", "eigenvalues", "least_along", "bessel_loads", "checked_roots"),
        *("any", "map", "sum", "tuple", "TypeError", "Decimal", "Context", "localcontext"),
    ]
)
_FUNCTIONS = {
    **{
        name: f"np.arc{name[1:]}"
        for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh", "atan2")
    },
    **{"Abs": "abs", "Heaviside": "np.heaviside", "erf": "special.erf"},
    **{"Min": "np.minimum", "Max": "np.maximum"},
}
_LARGEST_EXACT = 2**53


def legal_name(name: str) -> str:
    name = unicodedata.normalize("NFKC", canonical_name(name))
    return f"{name}_" if keyword.iskeyword(name) or name in _RESERVED or name[0] == "_" else name


class NumPyCode(StrPrinter):
    """`names` spells some expressions. With `tracked`, constants carry their rounding error."""

    printmethod = "_numpy_code"

    def __init__(self, names: Mapping[sp.Basic, str] | None = None, tracked: bool = False) -> None:
        super().__init__()
        self._names, self._tracked = names or {}, tracked

    def code(self, expression: sp.Basic) -> str:
        return self._print(expression)

    def statement(
        self, lead: str, *expressions: sp.Basic, around: tuple[str, str] = ("", "")
    ) -> str:
        """A line in a function's body, such as `c_1 = ...`, or several lines if it is long."""
        return wrapped(lead, ", ".join(map(self.code, expressions)), *around)

    def _print(self, node: Any, **settings: Any) -> str:
        if self._names and node in self._names:
            return self._names[node]
        if isinstance(node, sp.Piecewise):
            return self._cases(node.args)
        if isinstance(node, sp.Function | sp.Min | sp.Max):
            return self._call(node)
        if isinstance(node, sp.NumberSymbol):
            text = {sp.pi: "np.pi", sp.E: "np.e"}.get(node, repr(float(node)))
            return f"Rounded({text})" if self._tracked else text
        return super()._print(node, **settings)

    def _as_ordered_terms(self, expression: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        return ordered_terms(expression)

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return legal_name(symbol.name)

    def _print_Rational(self, number: sp.Rational) -> str:
        return self._print_Float(number) if _is_long(number) else str(number)

    _print_Integer = _print_Rational

    def _print_Float(self, number: sp.Expr) -> str:
        return repr(float(number)).replace("inf", "np.inf").replace("nan", "np.nan")

    _print_Infinity = _print_NegativeInfinity = _print_NaN = _print_Float

    def _print_ComplexInfinity(self, _: sp.Expr) -> str:
        return "np.nan"

    def _print_Mul(self, product: sp.Mul) -> str:
        number, rest = product.as_coeff_Mul()
        if number.is_Rational and _is_long(number):
            return f"{self._print_Float(number)}*{self.parenthesize(rest, 50, strict=True)}"
        return super()._print_Mul(product)

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if abs(power.exp) is sp.S.Half:
            return f"{'1/' * bool(power.exp < 0)}np.sqrt({self._argument(power.base)})"
        if power.base.is_Rational:
            return f"({self._argument(power.base)})**({self._print(power.exp)})"
        return super()._print_Pow(power)

    def _print_Relational(self, relation: Relational) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op} {self._print(relation.rhs)}"

    def _print_And(self, node: sp.And | sp.Or) -> str:
        sign = " & " if isinstance(node, sp.And) else " | "
        return sign.join(f"({self._print(part)})" for part in node.args)

    _print_Or = _print_And

    def _argument(self, argument: sp.Expr) -> str:
        text = self._print(argument)
        return f"Rounded({text})" if self._tracked and argument.is_Rational else text

    def _cases(self, branches: Any) -> str:
        if not branches:
            return "np.nan"
        (value, case), *others = branches
        if case == sp.true:
            return self._print(value)
        return f"np.where({self._print(case)}, {self._print(value)}, {self._cases(others)})"

    def _call(self, node: sp.Basic) -> str:
        name, first = type(node).__name__, node.args[0]
        if isinstance(node, AppliedUndef):
            return f"{legal_name(name)}({', '.join(map(self._print, node.args))})"
        if isinstance(node, sp.Min | sp.Max) and len(node.args) > 2:
            inner = self._print(node.func(*node.args[1:], evaluate=False))
            return f"{_FUNCTIONS[name]}({self._print(first)}, {inner})"
        if name == "polylog":
            return f"special.spence({self._argument(1 - node.args[1])})"
        if name == "log" and first.is_Add and 1 in first.args:
            return f"np.log1p({self._print(first - 1)})"
        if name in ("cot", "coth"):
            return f"(1/np.tan{name[3:]}({self._argument(first)}))"
        return f"{_FUNCTIONS.get(name, f'np.{name}')}({', '.join(map(self._argument, node.args))})"


def wrapped(lead: str, code: str, opening: str = "", closing: str = "", width: int = WIDTH) -> str:
    """An indented statement. A long one breaks before a sign or after a comma, inside brackets."""
    line = f"    {lead}{opening}{code}{closing}"
    if len(line) <= width:
        return line
    lines = [""]
    for term in re.split(r"(?= [-+&|] )|(?<=,)(?= )", code):
        for part in re.split(r"(?<![*])(?=[*/](?![*]))", term) if len(term) > width - 8 else [term]:
            if lines[-1] and len(lines[-1] + part) > width - 8:
                lines.append("")
            lines[-1] += part
    body = "".join(f"        {line.strip()}\n" for line in lines)
    return f"    {lead}{opening or '('}\n{body}    {closing or ')'}"


def _is_long(number: sp.Rational) -> bool:
    return max(abs(number.p), number.q) >= _LARGEST_EXACT
