"""LaTeX as MathML, for web pages and for Word."""

import re

from latex2mathml.converter import convert


def mathml(tex: str) -> str:
    # TeX joins primes and a power into one superscript, where the converter sees two.
    tex = re.sub(r"(?<='')\^(\w|\\[A-Za-z]+)", r"^{\1}", tex)
    return convert(re.sub(r"(''+)\^\{", lambda found: "^{" + r"\prime " * len(found[1]), tex))
