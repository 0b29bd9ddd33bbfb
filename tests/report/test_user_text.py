"""Mathematics in a user's own words."""

import random

import pytest
from typesetting import faults, needs_tex

from symbuckle.report import user_text
from symbuckle.report.document import section
from symbuckle.report.formats.latex.document import document, fragment
from symbuckle.report.user_text import with_mathematics


def set_in_latex(words):
    return (
        fragment([section("", with_mathematics(words))]).partition(r"\noindent ")[2].splitlines()[0]
    )


@pytest.mark.parametrize(
    "words",
    [
        r"With $I = I_0 (1 - a x)^3$ and $0 \le a < 1$.",
        r"$P_\mathrm{cr} L^2/EI$, $\frac{k L^4}{EI}$, $\sqrt{1 - \alpha}$, $w''_1$ or $60^\circ$",
    ],
)
def test_ordinary_mathematics_is_kept(words):
    assert set_in_latex(words) == words


@pytest.mark.parametrize(
    "words",
    [r"$\input{a}$", r"$\def\a{b}$", "$a^^5c$", "$a^2^3$", "$a{$", r"$\frac{a}$", "$5 or $6"],
)
def test_anything_else_stays_text(words):
    assert "".join(with_mathematics(words).parts) == words


@needs_tex
def test_whatever_is_taken_for_mathematics_compiles(tmp_path):
    chance, tokens = random.Random(0), [f"{token} " for token in user_text._ROLES]
    common = [*"a1{}^_' ", r"\frac ", r"\mathrm ", r"\sqrt "]
    typed = [f"{token}a" for token in tokens] + [
        "".join(chance.choice(chance.choice([tokens, common, common])) for _ in range(5)).strip()
        for _ in range(4000)
    ]
    texts = [with_mathematics(f"${formula}$") for formula in typed]
    taken = [section("", text) for text in texts if not isinstance(text.parts[0], str)]
    assert 400 < len(taken) < 3000
    assert faults(document("", taken), tmp_path) == []
