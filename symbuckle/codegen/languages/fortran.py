"""An external function in Fortran 2008."""

from types import MappingProxyType

import sympy as sp
from sympy.printing.fortran import FCodePrinter
from sympy.printing.precedence import precedence

from symbuckle.codegen.languages.scalar import ScalarLanguage
from symbuckle.codegen.program import Assign, Branch, Guard, Remark, Return, Total


class Fortran(ScalarLanguage, FCodePrinter):
    endings, aliases, template = ("f90",), ("fortran",), "code.f90.j2"
    comment, continuation = "!", " &"
    forms = MappingProxyType(
        {
            Assign: "{targets} = {value}",
            Guard: "if (.not. ({condition})) return",
            Branch: "if ({condition}) then\n{body}\nend if",
            Total: "{targets} = sum({term})",
            Return: "lowest_value = {value}\nreturn",
            Remark: "! {text}",
        }
    )
    keywords = ""  # Fortran reserves no word.
    constants = MappingProxyType({sp.nan: "ieee_value(1d0, ieee_quiet_nan)", sp.oo: "huge(1d0)"})

    def number(self, value: float) -> str:
        text = super().number(value).removesuffix(".0")
        return text.replace("e", "d") if "e" in text else f"{text}d0"

    def _folded(self, name: str) -> str:
        return name.lower()

    def _print_Indexed(self, entry: sp.Indexed) -> str:
        return f"{entry.base}({entry.indices[0] + 1}, :)"

    def _print_Pow(self, power: sp.Pow) -> str:
        """A negative number has whole powers only, so these must stay integers."""
        if power.exp.is_Integer and power.exp > 0:
            return f"{self.parenthesize(power.base, precedence(power))}**{power.exp}"
        return super()._print_Pow(power)

    def _print_floor(self, call: sp.Function) -> str:
        """Fortran's own gives an integer, which may overflow."""
        u = self.listed(call.args)
        return f"({u} - modulo({u}, 1d0))"

    def _print_log1p(self, call: sp.Function) -> str:
        """Fortran lacks it, and 2 atanh(u/(2 + u)) keeps the same digits near u = 0."""
        u = f"({self.listed(call.args)})"
        return f"merge(2*atanh({u}/(2 + {u})), log(1 + {u}), abs{u} < 0.5d0)"
