"""LaTeX documents, and fragments that need only amsmath."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symbuckle.report import prose
from symbuckle.report.document import (
    Block,
    Equation,
    Figure,
    Section,
    Series,
    Sketch,
    Source,
    Table,
    Text,
    listed,
    say,
)
from symbuckle.report.formats.latex import alphabets, displays, sketches
from symbuckle.report.formats.latex import blocks as tex_blocks
from symbuckle.report.formats.latex.tables import table_source
from symbuckle.report.printers.latex import BREAK, breakable
from symbuckle.report.printers.latex_text import escaped, width
from symbuckle.report.sources import reference_line
from symbuckle.templating import fill

# Labels hold a digest of the whole text. This holds its place until that text is complete.
_DIGEST = "\0"


def document(title: str, sections: Sequence[Section], full: bool = False) -> str:
    writer = _Writer(whole=True, full=full)
    body = writer.sections(sections)
    return fill(
        "document.tex.j2",
        title=escaped(title),
        # A document's labels stay the same while its numbers change.
        body=_with_digest(body, title + body.partition(r"\label")[0]),
        references=[(s.key, escaped(reference_line(s))) for s in writer.cited],
        bibtex=writer.bibtex(),
        definitions=_definitions(body),
        letters=alphabets.declarations(escaped(title) + body),
    )


def fragment(sections: Sequence[Section], full: bool = False, identity: str = "") -> str:
    """Its labels hold a digest of its text and `identity`, so that no two clash."""
    writer = _Writer(whole=False, full=full)
    body = writer.sections(sections)
    return _definitions(body) + _with_digest(body, identity + body) + writer.bibtex()


def notebook(sections: Sequence[Section], full: bool = False) -> str:
    """Text and equations in the LaTeX that both MathJax and TeX read."""
    writer, parts = _Writer(whole=False, full=full), []
    blocks = [block for section in tex_blocks.for_page(sections, full) for block in section.blocks]
    for run in prose.runs(blocks):
        if lines := [line for b in run if prose.is_displayed(b) for line in tex_blocks.lines(b)]:
            rows = " \\\\\n".join(f"{left} &{displays.unmarked(right)}" for left, right in lines)
            parts.append(f"$$\\begin{{aligned}}\n{rows}\n\\end{{aligned}}$$")
        elif isinstance(run[0], Text):
            parts.append(displays.unmarked(writer.inline(run[0])))
    return "\n".join(parts)


def _with_digest(body: str, identity: str) -> str:
    digest = hashlib.sha256(identity.encode(errors="replace")).hexdigest()
    return body.replace(_DIGEST, digest[:6])


def _definitions(body: str) -> str:
    return displays.DEFINITION if displays.NARROW_BREAK in body else ""


@dataclass
class _Writer:
    """Writes one text, and keeps count of its labels and its sources."""

    whole: bool
    full: bool
    labels: Counter[str] = field(default_factory=Counter)
    cited: list[Source] = field(default_factory=list)
    numbered: list[str] = field(default_factory=list)  # The equations' labels, in order.
    # The label of each definition that has been displayed.
    defined: dict[Block, str] = field(default_factory=dict)

    def sections(self, sections: Sequence[Section]) -> str:
        return "\n".join(
            (f"\\{'sub' * (s.level - 1)}section*{{{escaped(s.title)}}}\n" if s.title else "")
            + "".join(self._blocks(s.blocks))
            for s in tex_blocks.for_page(sections, self.full)
        )

    def bibtex(self) -> str:
        lines = ["For your .bib file:"] if self.cited else []
        for source in self.cited:
            lines.append(f"@{source.entry_type}{{{source.key},")
            lines += [
                f"  {name} = {{{_bibtex_value(name, text)}}}," for name, text in source.fields
            ]
            lines.append("}")
        return "".join(f"% {line}\n" for line in lines)

    def _blocks(self, blocks: Sequence[Block]) -> Iterator[str]:
        groups = prose.runs(blocks)
        for index, group in enumerate(groups):
            first = group[0]
            before = groups[index - 1][-1] if index else None
            after = groups[index + 1][0] if index + 1 < len(groups) else None
            if equations := list(filter(prose.is_displayed, group)):
                yield from self._displayed(equations, before, prose.stop_before(after))
            elif isinstance(first, Text):
                # A display belongs to the paragraph around it, so none begins after one.
                gap = "\n" if before and not prose.is_displayed(before) else ""
                yield f"{gap}\\noindent {self.inline(first)}\n"
            else:
                yield from self._figure_or_table(first)

    def _displayed(
        self, blocks: list[Equation | Series], before: Block | None, stop: str
    ) -> Iterator[str]:
        """After "where", parts that the document has defined already are only referred to."""
        known = [b for b in blocks if isinstance(b, Equation) and b in self.defined]
        if before == say("where") and len(known) > 1:
            blocks = [block for block in blocks if block not in known]
            yield self._reference_to(known) + (", and\n" if blocks else f"{stop}\n")
        pairs = [(block, line) for block in blocks for line in tex_blocks.lines(block)]
        lines, labels = [], []
        for index, (block, (left, right)) in enumerate(pairs, 1):
            # After cases, a comma would seem to belong to the middle one.
            mark = "" if right.endswith("{cases}") else stop if index == len(pairs) else ","
            lines.append(tex_blocks.Line(left, right + mark))
            labels.append(self._equation_label(lines[-1]))
            if self.whole and isinstance(block, Equation) and isinstance(block.sides[0], sp.Symbol):
                self.defined.setdefault(block, labels[-1])
        yield from displays.displays(lines, labels)

    def _reference_to(self, known: Sequence[Equation]) -> str:
        """Such as "q and r are as in (9) and (10)"."""
        names = listed([block.sides[0] for block in known])
        stretches: list[list[str]] = []
        for label in sorted((self.defined[block] for block in known), key=self.numbered.index):
            if stretches and self.numbered[self.numbered.index(label) - 1] == stretches[-1][-1]:
                stretches[-1].append(label)
            else:
                stretches.append([label])
        ends = (dict.fromkeys((labels[0], labels[-1])) for labels in stretches)
        places = ["--".join(rf"\eqref{{{label}}}" for label in pair) for pair in ends]
        return f"{self.inline(names)} are as in {' and '.join(places)}"

    def _figure_or_table(self, block: Block) -> Iterator[str]:
        if isinstance(block, Figure):
            caption = self._caption("fig", block.caption)
            yield fill("figure.tex.j2", path=block.name, caption=caption)
        elif isinstance(block, Sketch) and self.whole:
            picture = sketches.picture(block, self.inline)
            yield fill(
                "sketch.tex.j2", picture=picture, caption=self._caption("fig", block.caption)
            )
        elif isinstance(block, Table):
            caption = "" if block.is_continuation else self._caption("tab", block.caption)
            yield from table_source(block, caption, self.inline, whole=self.whole, full=self.full)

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
        self.numbered.append(self._label("eq", name or "equation"))
        return self.numbered[-1]

    def _label(self, kind: str, name: str) -> str:
        self.labels[name] += 1
        count = self.labels[name]
        return f"{kind}:{_DIGEST}:{name}" + (f"-{count}" if count > 1 else "")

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


def _bibtex_value(name: str, value: str) -> str:
    """Only in braces does BibTeX take an accented letter for one, and keep a title's capitals."""
    text = "".join(c if c.isascii() and c != "&" else f"{{{escaped(c)}}}" for c in value)
    return f"{{{text}}}" if name == "title" else text
