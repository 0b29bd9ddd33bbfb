"""LaTeX documents, and fragments that need only amsmath."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import sympy as sp

from symbuckle.document import (
    Block,
    Equation,
    Figure,
    Section,
    Series,
    Sketch,
    Source,
    Table,
    Text,
    say,
)
from symbuckle.output.abridging import abridged, in_full
from symbuckle.output.latex import alphabets, displays, sketches
from symbuckle.output.latex import blocks as tex_blocks
from symbuckle.output.latex.mathematics import BREAK, breakable
from symbuckle.output.latex.text import escaped, width
from symbuckle.printing.templating import fill
from symbuckle.sources import reference_line

_ROWS_IN_A_PART = 25
_MOST_ROWS = 400
# It stands for the prefix of the labels until the text that it is made from is complete.
_PREFIX = "\0"


def document(title: str, sections: Sequence[Section], full: bool = False) -> str:
    writer = _Writer(whole=True, full=full)
    body = writer.sections(sections)
    values = {
        "title": escaped(title),
        # A document's labels stay the same while its numbers change.
        "body": _with_prefix(body, title + body.partition(r"\label")[0]),
        "references": [(s.key, escaped(reference_line(s))) for s in writer.cited],
        "bibtex": writer.bibtex(),
        "definitions": _definitions(body),
    }
    letters = alphabets.declarations(values["title"] + body)  # type: ignore[operator]
    return fill("document.tex.j2", letters=letters, **values)


def fragment(sections: Sequence[Section], full: bool = False, identity: str = "") -> str:
    """Its labels hold a digest of its text and `identity`, so that no two clash."""
    writer = _Writer(whole=False, full=full)
    body = writer.sections(sections)
    return _definitions(body) + _with_prefix(body, identity + body) + writer.bibtex()


def notebook(sections: Sequence[Section], full: bool = False) -> str:
    """Text and equations in the LaTeX that both MathJax and TeX read."""
    writer, parts = _Writer(whole=False, full=full), []
    blocks = [block for section in writer.shown(sections) for block in section.blocks]
    for displayed, group in groupby(blocks, key=lambda b: isinstance(b, Equation | Series)):
        if displayed:
            lines = [line for block in group for line in tex_blocks.lines(block)]  # type: ignore[arg-type]
            rows = " \\\\\n".join(f"{left} &{displays.unmarked(right)}" for left, right in lines)
            parts.append(f"$$\\begin{{aligned}}\n{rows}\n\\end{{aligned}}$$")
        else:
            texts = (block for block in group if isinstance(block, Text))
            parts += (displays.unmarked(writer.inline(text)) for text in texts)
    return "\n".join(parts)


def _with_prefix(body: str, identity: str) -> str:
    digest = hashlib.sha256(identity.encode(errors="replace")).hexdigest()
    return body.replace(_PREFIX, digest[:6])


def _definitions(body: str) -> str:
    return displays.DEFINITION if displays.NARROW_BREAK in body else ""


@dataclass
class _Writer:
    """Writes one text, and keeps count of its labels and its sources."""

    whole: bool
    full: bool
    labels: Counter[str] = field(default_factory=Counter)
    cited: list[Source] = field(default_factory=list)

    def shown(self, sections: Sequence[Section]) -> list[Section]:
        if self.full:
            return in_full(sections)
        return abridged(sections, tex_blocks.LONGEST, tex_blocks.BUDGET)

    def sections(self, sections: Sequence[Section]) -> str:
        return "\n".join(
            (f"\\{'sub' * (s.level - 1)}section*{{{escaped(s.title)}}}\n" if s.title else "")
            + "".join(self._blocks(s.blocks))
            for s in self.shown(sections)
        )

    def bibtex(self) -> str:
        lines = ["For your .bib file:"] if self.cited else []
        for source in self.cited:
            lines.append(f"@{source.entry_type}{{{source.key},")
            lines += [f"  {name} = {{{_bibtex_value(value)}}}," for name, value in source.fields]
            lines.append("}")
        return "".join(f"% {line}\n" for line in lines)

    def _blocks(self, blocks: Iterable[Block]) -> Iterator[str]:
        after_text = False
        for displayed, group in groupby(blocks, key=lambda b: isinstance(b, Equation | Series)):
            if displayed:
                lines = [line for b in group for line in tex_blocks.lines(b)]  # type: ignore[arg-type]
                yield from displays.displays(lines, self._equation_label)
                after_text = False
                continue
            for block in group:
                if isinstance(block, Text):
                    # A display belongs to the paragraph around it, so none begins after one.
                    yield ("\n" if after_text else "") + f"\\noindent {self.inline(block)}\n"
                else:
                    yield from self._set_apart(block)
                after_text = True

    def _set_apart(self, block: Block) -> Iterator[str]:
        if isinstance(block, Figure):
            caption = self._caption("fig", block.caption)
            yield fill("figure.tex.j2", path=block.name, caption=caption)
        elif isinstance(block, Sketch) and self.whole:
            picture = sketches.picture(block, self.inline)
            yield fill(
                "sketch.tex.j2", picture=picture, caption=self._caption("fig", block.caption)
            )
        elif isinstance(block, Table):
            yield from self._table(block)

    def _table(self, table: Table) -> Iterator[str]:
        kept = table.rows if self.full else table.rows[:_MOST_ROWS]
        rows = [[self._cell(cell) for cell in row] for row in kept]
        header = [self.inline(text) for text in table.header]
        groups, first = [], 1
        for name, count in table.groups:
            groups.append((self.inline(name), first, first + count - 1))
            first += count
        alignment = "".join("rl"[any(map(_is_words, cells))] for cells in zip(*kept, strict=True))
        parts = -(-len(rows) // _ROWS_IN_A_PART)
        continued = "\\small\\tablename~\\thetable, continued." if table.caption else ""
        for part in range(parts):
            is_first = not (part or table.is_continuation)
            yield fill(
                "table.tex.j2",
                whole=self.whole,
                caption=self._caption("tab", table.caption) if is_first else continued,
                alignment=alignment,
                groups=groups,
                header=header,
                rows=rows[len(rows) * part // parts : len(rows) * (part + 1) // parts],
            )
        if more := len(table.rows) - len(rows):
            note = say("Left out for length: {} more rows. Add --full to see them.", more)
            yield f"\\noindent {self.inline(note)}\n"

    def _caption(self, kind: str, caption: Text | None) -> str:
        """Tables and figures do not float, so that each stays with its problem."""
        if caption is None:
            return ""
        counter = {"fig": "figure", "tab": "table"}[kind]
        return (
            f"\\refstepcounter{{{counter}}}\\label{{{self._label(kind, counter)}}}"
            f"\\small\\{counter}name~\\the{counter}. {self.inline(caption)}"
        )

    def _equation_label(self, line: tex_blocks.Line) -> str:
        name = re.sub(r"\\math[a-z]+|\(x\)|[^A-Za-z0-9]", "", line.left)
        return self._label("eq", name or "equation")

    def _label(self, kind: str, name: str) -> str:
        self.labels[name] += 1
        count = self.labels[name]
        return f"{kind}:{_PREFIX}:{name}" + (f"-{count}" if count > 1 else "")

    def inline(self, text: Text) -> str:
        return "".join(map(self._part, text.parts))

    def _part(self, part: str | Source | sp.Basic) -> str:
        if isinstance(part, sp.Basic):
            tex = breakable(part, 110)
            plain = displays.unmarked(tex)
            return f"${plain if width(plain) < 110 else tex.replace(BREAK + '{}', BREAK)}$"
        if isinstance(part, Source):
            self.cited += [] if part in self.cited else [part]
            # A fragment cannot count on the paper's bibliography having the entry.
            return escaped(part.short) + (f"~\\cite{{{part.key}}}" if self.whole else "")
        return escaped(part)

    def _cell(self, cell: str | Text) -> str:
        if isinstance(cell, Text):
            return self.inline(cell)
        number = tex_blocks.as_number(cell)
        return escaped(cell) if number is None else f"${number}$"


def _is_words(cell: str | Text) -> bool:
    return isinstance(cell, Text) or (cell != "none" and cell[:2].isalpha())


def _bibtex_value(value: str) -> str:
    """BibTeX takes an accented letter for one letter only where it stands in braces."""
    return "".join(c if c.isascii() and c != "&" else f"{{{escaped(c)}}}" for c in value)
