"""C99, which a C++ compiler takes too."""

from types import MappingProxyType

import sympy as sp
from sympy.printing.c import C99CodePrinter
from sympy.printing.cxx import reserved

from symbuckle.codegen.languages.scalar import ScalarLanguage
from symbuckle.codegen.program import Assign, Branch, Guard, Remark, Return, Total

# JavaScript writes most statements as C does.
FORMS = MappingProxyType(
    {
        Assign: "{targets} = {value};",
        Guard: "if (!({condition})) return NAN;",
        Branch: "if ({condition}) {{\n{body}\n}}",
        Total: "{targets} = 0.0;\n"
        "for (int row = 0; row < {count}; row++)\n    {targets} += {term};",
        Return: "return {value};",
        Remark: "// {text}",
    }
)
_MACROS = r"(M|FP|MATH|HUGE)_\w*[^_]|SNAN\w*[^_]|math_errhandling|S?NAN|INFINITY|MAXFLOAT|NULL"


class C(ScalarLanguage, C99CodePrinter):
    endings, template, comment, forms = ("c",), "code.c.j2", "//", FORMS
    keywords = "|".join([*reserved["C++17"], "restrict", "typeof", "linux", "unix", _MACROS])
    constants = MappingProxyType({sp.nan: "NAN", sp.oo: "INFINITY"})

    def __init__(self) -> None:
        super().__init__()
        # M_SQRT2 and its like are no part of the standard.
        self.math_macros: dict[sp.Expr, str] = {}

    def _print_Indexed(self, entry: sp.Indexed) -> str:
        return f"{entry.base}[row][{entry.indices[0]}]"
