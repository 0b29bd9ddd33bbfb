"""What the author is told at the terminal about a LaTeX source, and its reader is not."""

from collections.abc import Iterable, Iterator

from symbuckle.errors import quoted
from symbuckle.report.formats.latex import alphabets
from symbuckle.report.user_text import left_as_text


def remarks(sources: Iterable[str], own_words: Iterable[str]) -> Iterator[str]:
    """`own_words` are the author's titles, descriptions and captions."""
    whole = "".join(sources)
    yield from filter(None, [alphabets.warning(whole)])
    if "Left out for length" in whole:
        yield "the document leaves out what is too long for a page; add --full to keep it"
    for typed in dict.fromkeys(typed for words in own_words for typed in left_as_text(words)):
        yield f"{quoted(typed)} is set as text; keep to letters, scripts, fractions and roots"
