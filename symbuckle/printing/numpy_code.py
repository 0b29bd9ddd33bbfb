"""Formulas as NumPy code, laid out to fit a line."""

import keyword
import unicodedata
from collections.abc import Mapping

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symbuckle.parsing.tokens import canonical_name
from symbuckle.printing.terms import fraction_parts, ordered_terms, without_sign

_WIDTH = 88
_RESERVED = frozenset(
    [
        "np",
        "partial",
        "special",
        "float",
        "zip",
        "over_arrays",
        "eigenvalues",
        "least_along",
        "bessel_loads",
        "Rounded",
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

# Code is text, or a list of the pieces between which a line may break, with its brackets.
Code = str | tuple[str, list["Code"], str]


def legal_name(name: str) -> str:
    name = unicodedata.normalize("NFKC", canonical_name(name))
    return f"{name}_" if keyword.iskeyword(name) or name in _RESERVED or name[0] == "_" else name


class NumPyCode:
    """`names` spells some expressions. With `tracked`, constants carry their rounding error."""

    def __init__(self, names: Mapping[sp.Basic, str] | None = None, tracked: bool = False) -> None:
        self._names, self._tracked = names or {}, tracked

    def statement(
        self, lead: str, *expressions: sp.Basic, around: tuple[str, str] = ("", "")
    ) -> str:
        """A line in a function's body, such as `c_1 = ...`, or several lines if it is long."""
        parts = [self.code(expression) for expression in expressions]
        code = parts[0] if len(parts) == 1 and not around[0] else _listed(*around, parts)
        if len(f"    {lead}{flat(code)}") > _WIDTH and (isinstance(code, str) or not code[0]):
            code = ("(", [code] if isinstance(code, str) else code[1], ")")
        return "\n".join(_laid_out(_led(lead, code), "    "))

    def code(self, node: sp.Basic) -> Code:
        if node in self._names:
            return self._names[node]
        if node.is_Symbol:
            return legal_name(node.name)
        if node.is_Integer:
            return str(node) if abs(node) < 2**53 else repr(float(node)).replace("inf", "np.inf")
        if node.is_NumberSymbol:
            text = {sp.pi: "np.pi", sp.E: "np.e"}.get(node, repr(float(node)))
            return f"Rounded({text})" if self._tracked else text
        if node.is_Add:
            (minus, first), *others = map(without_sign, ordered_terms(node))
            rest = [_led("- " if negative else "+ ", self._term(term)) for negative, term in others]
            return "", [_led("-" * minus, self._term(first)), *rest], ""
        if (
            node.is_Mul
            or node.is_Rational
            or (node.is_Pow and node.exp.is_Rational and node.exp < 0)
        ):
            return self._product(node)
        if node.is_Pow:
            return self._power(node)
        if isinstance(node, Relational):
            return "", [self.code(node.lhs), _led(f"{node.rel_op} ", self.code(node.rhs))], ""
        if isinstance(node, sp.And | sp.Or):
            sign = "& " if isinstance(node, sp.And) else "| "
            parts = [_bracketed(self.code(part)) for part in node.args]
            return "", [parts[0], *(_led(sign, part) for part in parts[1:])], ""
        return self._call(node)

    def _term(self, term: sp.Expr) -> Code:
        return _bracketed(self.code(term)) if term.is_Add else self.code(term)

    def _product(self, product: sp.Expr) -> Code:
        minus, rest = without_sign(product)
        if rest.is_Rational and max(rest.p, rest.q) >= 2**53:
            return repr(float(product)).replace("inf", "np.inf")
        number, others = rest.as_coeff_Mul()
        above, below = fraction_parts(rest if max(number.p, number.q) < 2**53 else others)
        if max(number.p, number.q) >= 2**53:
            above.insert(0, number)
        first, *more = [self._term(factor) for factor in above] or ["1"]
        parts = [_led("-" * minus, first), *(_led("* ", factor) for factor in more)]
        if below:
            first, *more = map(self._term, below)
            group = ("(", [first, *(_led("* ", factor) for factor in more)], ")")
            parts.append(_led("/ ", group if more else first))
        return parts[0] if len(parts) == 1 else ("", parts, "")

    def _power(self, power: sp.Pow) -> Code:
        if power.exp == sp.S.Half:
            return _listed("np.sqrt(", ")", [self._argument(power.base)])
        base, exponent = self._argument(power.base), flat(self.code(power.exp))
        simple = (
            power.base.is_Symbol
            or power.base.is_Function
            or (power.base.is_Integer and power.base > 0)
        )
        exponent = exponent if exponent.replace("_", "").isalnum() else f"({exponent})"
        base = base if simple else _bracketed(base)
        return _trailed(
            base,
            f"**{exponent}" if power.base.is_Symbol and exponent.isalnum() else f" ** {exponent}",
        )

    def _argument(self, argument: sp.Expr) -> Code:
        code = self.code(argument)
        return _listed("Rounded(", ")", [code]) if self._tracked and argument.is_Rational else code

    def _call(self, node: sp.Basic) -> Code:
        name = type(node).__name__
        if isinstance(node, sp.Piecewise):
            (value, case), *others = node.args
            if case == sp.true:
                return self.code(value)
            otherwise = self.code(sp.Piecewise(*others, evaluate=False)) if others else "np.nan"
            return _listed("np.where(", ")", [self.code(case), self.code(value), otherwise])
        if node in (sp.true, sp.false, sp.nan):
            return "np.nan" if node is sp.nan else str(node)
        if isinstance(node, sp.Min | sp.Max) and len(node.args) > 2:
            inner = self.code(node.func(*node.args[1:], evaluate=False))
            return _listed(f"{_FUNCTIONS[name]}(", ")", [self.code(node.args[0]), inner])
        if name == "polylog":
            return _listed("special.spence(", ")", [self._argument(1 - node.args[1])])
        if name == "log" and node.args[0].is_Add and 1 in node.args[0].args:
            return _listed("np.log1p(", ")", [self.code(node.args[0] - 1)])
        if name in ("cot", "coth"):
            return _listed(f"(1 / np.tan{name[3:]}(", "))", [self._argument(node.args[0])])
        function = (
            legal_name(name)
            if isinstance(node, AppliedUndef)
            else _FUNCTIONS.get(name, f"np.{name}")
        )
        return _listed(f"{function}(", ")", [self._argument(argument) for argument in node.args])


def flat(code: Code) -> str:
    return code if isinstance(code, str) else code[0] + " ".join(map(flat, code[1])) + code[2]


def _listed(opening: str, closing: str, parts: list[Code]) -> Code:
    return opening, [*(_trailed(part, ",") for part in parts[:-1]), parts[-1]], closing


def _bracketed(code: Code) -> Code:
    return ("(", code[1], ")") if isinstance(code, tuple) and not code[0] else ("(", [code], ")")


def _led(lead: str, code: Code) -> Code:
    if isinstance(code, str):
        return lead + code
    opening, parts, closing = code
    return (
        (lead + opening, parts, closing)
        if opening
        else ("", [_led(lead, parts[0]), *parts[1:]], "")
    )


def _trailed(code: Code, tail: str) -> Code:
    if isinstance(code, str):
        return code + tail
    opening, parts, closing = code
    return (
        (opening, parts, closing + tail)
        if opening
        else ("", [*parts[:-1], _trailed(parts[-1], tail)], "")
    )


def _laid_out(code: Code, indent: str) -> list[str]:
    if isinstance(code, str) or len(indent + flat(code)) <= _WIDTH:
        return [indent + flat(code)]
    opening, parts, closing = code
    inner = indent + "    " if opening else indent
    lines: list[str] = []
    joinable = False
    for part in parts:
        if joinable and len(f"{lines[-1]} {flat(part)}") <= _WIDTH:
            lines[-1] += f" {flat(part)}"
        else:
            lines += (own := _laid_out(part, inner))
            joinable = len(own) == 1 or own[-1].strip().startswith(")")
    return [indent + opening, *lines, indent + closing] if opening else lines
