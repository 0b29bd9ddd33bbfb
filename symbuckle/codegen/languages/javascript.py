"""An ES module."""

from types import MappingProxyType

import sympy as sp
from sympy.printing.jscode import JavascriptCodePrinter

from symbuckle.codegen.languages.c import FORMS, C
from symbuckle.codegen.languages.scalar import ScalarLanguage
from symbuckle.codegen.program import Guard, Total


class JavaScript(ScalarLanguage, JavascriptCodePrinter):
    endings, aliases, template, comment = ("js", "mjs"), ("javascript",), "code.js.j2", "//"
    forms = MappingProxyType(
        FORMS
        | {Guard: FORMS[Guard].replace("NAN", "NaN"), Total: FORMS[Total].replace("int", "let")}
    )
    keywords = (
        "arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|"
        "enum|eval|export|extends|false|finally|for|function|if|implements|import|in|instanceof|"
        "interface|let|new|null|package|private|protected|public|return|static|super|switch|this|"
        "throw|true|try|typeof|var|void|while|with|yield"
    )
    constants = MappingProxyType({sp.nan: "NaN", sp.oo: "Infinity", sp.pi: "Math.PI"})

    _print_Indexed = C._print_Indexed

    def _print_log1p(self, call: sp.Function) -> str:
        return f"Math.log1p({self.listed(call.args)})"
