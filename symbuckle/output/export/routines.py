"""Copies into an exported module the numerical routines that it calls, and no others."""

import ast
import re
from functools import cache
from importlib.resources import files

_MODULES = ("evaluation", "roots", "rounding", "quadrature", "bessel")
_IMPORTS = (
    ("collections.abc", ("Callable", "Sequence")),
    ("functools", ("cache", "partial")),
    ("typing", ("Any",)),
    ("numpy", ()),
    ("numpy.typing", ("ArrayLike",)),
    ("scipy", ("optimize", "special")),
)


def routines_for(code: str) -> str:
    routines = _routines()
    wanted: set[str] = set()
    sources = [code]
    while sources:
        for name in (
            set(re.findall(r"(?<![\w.])\w+(?=\()", sources.pop())) & routines.keys()
        ) - wanted:
            wanted.add(name)
            sources.append(routines[name])
    return "\n\n\n".join(source for name, source in routines.items() if name in wanted)


def imports_for(code: str) -> str:
    used = {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}
    lines = []
    for module, names in _IMPORTS:
        if module == "numpy":
            lines += ["", "import numpy as np"]
        elif needed := [name for name in names if name in used]:
            lines.append(f"from {module} import {', '.join(needed)}")
    return "\n".join(lines).strip()


@cache
def _routines() -> dict[str, str]:
    found = {}
    for module in _MODULES:
        source = files("symbuckle.numerics").joinpath(f"{module}.py").read_text(encoding="utf-8")
        lines = source.splitlines()
        for node in ast.parse(source).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                first = min(part.lineno for part in (node, *node.decorator_list))
                found[node.name] = "\n".join(lines[first - 1 : node.end_lineno])
    return found
