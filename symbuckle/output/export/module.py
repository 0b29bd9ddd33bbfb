"""A standalone NumPy module that computes the load."""

import re

from symbuckle.derivation.result import Result
from symbuckle.document import Section, say
from symbuckle.engine.solution import Export
from symbuckle.output import report, terminal
from symbuckle.output.export import routines as support
from symbuckle.printing.numpy_code import legal_name
from symbuckle.printing.templating import fill


def module(result: Result) -> str:
    arguments = [legal_name(symbol.name) for symbol in result.parameters]
    functions = [legal_name(function.name) for function in result.problem.undefined]
    shared = {"arguments": arguments, "functions": functions, "signature": _signature}
    export, unknown = result.solution.export(shared), result.problem.unknown
    public = fill("public.py.j2", **shared, bounded=export.bounded, unknown=unknown)
    code = f"{public}\n\n{export.body}"
    routines = support.routines_for(code)
    names = dict.fromkeys([unknown.function, "critical_load"])
    return fill(
        "module.py.j2",
        description=_description(result, export),
        # The user's names are kept, also where they look like digits.
        ambiguous=bool({"l", "I", "O"} & set(arguments)),
        imports=support.imports_for(f"{code}\n{routines}"),
        exported=[name + end for name in names for end in ("", "_bounds")[: 1 + export.bounded]],
        code=code,
        routines=routines,
    )


def _signature(name: str, parameters: list[str], returns: str) -> str:
    line = f"def {name}({', '.join(parameters)}) -> {returns}:"
    if len(line) <= 88:
        return line
    return "".join([f"def {name}(\n", *(f"    {p},\n" for p in parameters), f") -> {returns}:"])


def _description(result: Result, export: Export) -> str:
    sections = [
        Section("Problem", tuple(result.problem.describe())),
        Section("Method", (report.method_text(result.method),)),
        Section(
            "Valid range",
            (
                *export.needs,
                say(
                    "Elsewhere, and where there is no real root, the result is NaN. Give the "
                    "arguments in consistent units; the result is in the same."
                ),
            ),
        ),
    ]
    text = f"{result.problem.title}.\n\n{terminal.render(sections, 88)}"
    return re.sub(r'[\\"]', "", text)
