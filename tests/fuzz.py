"""Any text must give a problem or a SymbuckleError. Run by `make fuzz`, and not in CI."""

import contextlib
import sys

import atheris
import sympy  # noqa: F401  Imported first, so that only our own code is instrumented.

with atheris.instrument_imports(include=["symbuckle"]):
    from symbuckle.api import Column, Equation, SymbuckleError
    from symbuckle.parsing.values import read_values

WORDS = [
    *("exp(", "sqrt(", "log(", "min(", "abs(", "sin(", "tan(", "Piecewise((", "heaviside(", "If["),
    *(
        " until ",
        " if ",
        " else ",
        "True",
        r"\frac",
        r"\left(",
        "pi",
        "e^",
        "x",
        "x<",
        "1/2",
        "10^",
    ),
    *("°", "%", " lb", " Hz", "E1", "D11", " x 10^", "acot(", "csc(", "mm", "^-x/", "cos(", ")<"),
    *("²", "ξ", "√", "½", "f(x)", "L", "P", " m", "kN", "1e300", "99", "(1-x)", "acos(", "sign("),
    *("w", "w'", "w''", "w^(4)", "d^2w/dx^2", "d/dx(", r"\frac{d}{dx}", ")''", "=0", "w(0)"),
    *(r"^\circ", " feet", "kN/(m", " sq.", " deg", " N", "/H", ":"),
    *("w'(1)", " at x=", " finite", "|_{x=", "diff(w,x,"),
]


def read_both_ways(data):
    text = "".join(chr(byte) if byte < 128 else WORDS[byte % len(WORDS)] for byte in data)
    with contextlib.suppress(SymbuckleError):
        Column(text)
    with contextlib.suppress(SymbuckleError):
        Column(f"1 if {text} < 1/2 else 2")
    with contextlib.suppress(SymbuckleError):
        Column(1, springs=f"lateral@{text}")
    with contextlib.suppress(SymbuckleError):
        read_values("a", text)
    with contextlib.suppress(SymbuckleError):
        Equation(f"w'' + P w + {text}", "w(0) = w(1) = 0")
    with contextlib.suppress(SymbuckleError):
        Equation("w'' + P w = 0", f"w(0) = 0, {text}")


if __name__ == "__main__":
    atheris.Setup(sys.argv, read_both_ways)
    atheris.Fuzz()
