"""A standalone NumPy module that computes the load."""

import re
import textwrap
from functools import partial

from symbuckle.codegen.python import routines as support
from symbuckle.codegen.python.bodies import body
from symbuckle.codegen.python.printer import WIDE, WIDTH, NumPyCode, legal_name, wrapped
from symbuckle.derivation.accurate_range import ACCURACY, accurate_range
from symbuckle.derivation.result import Result
from symbuckle.methods.bounds import BoundsSolution
from symbuckle.report import accuracy, lettering
from symbuckle.report import outline as report
from symbuckle.report.document import Section, say
from symbuckle.report.formats import terminal
from symbuckle.report.methods.accounts import account_of
from symbuckle.templating import fill

# A body of so few lines gets a description in one paragraph, and no general routines.
_LONGEST_COMPACT = 26
_ONE_PAGE = 40


def module(result: Result) -> str:
    arguments = [legal_name(symbol.name) for symbol in result.parameters]
    functions = [legal_name(function.name) for function in result.problem.undefined]
    shared = {"arguments": arguments, "functions": functions, "signature": _signature}
    own, unknown = body(result.solution, shared), result.problem.unknown
    bounded = isinstance(result.solution, BoundsSolution)
    compact = own.count("\n") <= _LONGEST_COMPACT and not (functions or support.routines_for(own))
    typed = [f"{name}: ArrayLike" for name in arguments]
    typed += [f"{name}: Callable[[Any], Any]" for name in functions]
    given = "".join(f", {name}={name}" for name in functions)
    public = fill(
        "public.py.j2",
        **shared | {"signature": partial(_signature, annotated=not compact)},
        typed=arguments if compact else typed,
        loads=f"partial(_loads{given})" if functions else "_loads",
        bounded=bounded,
        unknown=unknown,
        compact=compact,
        wrapped=wrapped,
        width=WIDE,
        warning=_warning(result, bounded),
    )
    code = f"{public}\n\n{own.strip()}"
    routines = support.routines_for(code)
    names = sorted({unknown.function, "critical_load"})
    source = fill(
        "module.py.j2",
        description=_description(result, compact),
        # The user's names are kept, also where they look like digits.
        ambiguous=bool({"l", "I", "O"} & set(arguments)),
        imports=support.imports_for(f"{code}\n{routines}"),
        exported=[name + end for name in names for end in ("", "_bounds")[: 1 + bounded]],
        code=code,
        routines=routines,
    )
    # One blank line between functions will do, if that brings the whole onto one page.
    closer = source.replace("\n\n\n", "\n\n")
    return closer if closer.count("\n") <= _ONE_PAGE < source.count("\n") else source


def _signature(name: str, parameters: list[str], returns: str, annotated: bool = True) -> str:
    ending = f") -> {returns}:" if annotated else "):"
    line = f"def {name}({', '.join(parameters)}{ending}"
    if len(line) <= WIDTH:
        return line
    return "".join([f"def {name}(\n", *(f"    {p},\n" for p in parameters), ending])


def _warning(result: Result, bounded: bool) -> list[str]:
    """Lines that warn where a formula whose order the user did not choose may be 1% off."""
    found = accurate_range(result)
    if found is None or found.limits == ():
        return []
    lines, test = [], "np.isfinite(_found[0])"
    if bounded:
        test = f"_found[0] < {1 - ACCURACY} * _found[1]"
    elif found.limits:
        symbols = {s for limit in found.limits for s in limit.product.free_symbols}
        names = sorted(legal_name(symbol.name) for symbol in symbols)
        arrays = ", ".join(f"np.asarray({name}, dtype=float)" for name in names)
        products = [(NumPyCode().code(limit.product), limit) for limit in found.limits]
        outside = " | ".join(f"({p} < {at.low:g}) | ({p} > {at.high:g})" for p, at in products)
        lines = [wrapped(f"{', '.join(names)} = ", arrays)]
        if len(outside) > WIDTH // 2 or "/" in outside:
            statement = textwrap.indent(wrapped("_outside = ", outside), "    ")
            lines, outside = [*lines, '    with np.errstate(all="ignore"):', statement], "_outside"
        test = f"{test} & {outside if outside.isidentifier() else f'({outside})'}"
    text = " ".join(map(terminal.plain, accuracy.statement(result)))
    text = _harmless(f"This result may be more than 1% off. {text}")
    parts = textwrap.wrap(text, WIDTH - 14, drop_whitespace=False, break_on_hyphens=False)
    return [
        *lines,
        f"    if np.any({test}):",
        "        warnings.warn(",
        "\n".join(f'            "{part}"' for part in parts) + ",",
        "            stacklevel=2,",
        "        )",
    ]


def _harmless(text: str) -> str:
    """Text that cannot end the string in which it stands."""
    return re.sub(r'[\\"]', "", text)


def _description(result: Result, compact: bool) -> str:
    problem, valid = (
        lettering.described(result.problem),
        (*account_of(result).validity(), *accuracy.statement(result)),
    )
    if compact:
        source = say("By symbuckle ({}). Valid range:", ", ".join(report.settings(result).values()))
        whole = Section("", (*problem, source, *(valid or [say("all values.")])))
        words = terminal.render([whole], 10_000, plain=True).strip().splitlines()
        # A displayed equation ends its sentence.
        text = " ".join(f"{w.strip()}." if w.startswith("    ") else w.strip() for w in words if w)
        text = text.replace("range: It holds where", "range:")
        # The quotes at both ends need room.
        return _harmless(textwrap.fill(f"...{text}...", WIDE, break_on_hyphens=False)[3:-3])
    elsewhere = say(
        "Where the formula does not hold or has no real root, the result is NaN. Give the "
        "arguments in consistent units; the result is in the same."
    )
    sections = [
        Section("Problem", problem),
        Section("Method", (report.method_text(result.method),)),
        Section("Valid range", (*valid, elsewhere)),
    ]
    text = terminal.render(sections, WIDTH, plain=True).rstrip()
    return _harmless(f"{result.problem.title}.\n\n{text}\n\nWritten by symbuckle.\n")
