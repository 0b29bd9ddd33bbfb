"""A study's results as a paper tabulates them.

Each set of values has a row, and each order, method or pair of supports a column. Where there is
only one set of values, the orders or methods take the rows instead.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from symbuckle.derivation.result import Result
from symbuckle.methods.method import Method
from symbuckle.report import pivot, tables
from symbuckle.report.document import Section, Table, Text, listed, say
from symbuckle.report.methods.accounts import account_of
from symbuckle.report.outline import settings
from symbuckle.report.pivot import Number
from symbuckle.report.tables import extra_notes
from symbuckle.studies.study import Entry, Run

_NOTHING, _PUBLISHED = say(""), say("published")


@dataclass(frozen=True)
class Solved:
    """An entry, with a result for each of its runs."""

    entry: Entry
    results: Sequence[Result]


def comparison(family: Sequence[Solved]) -> Iterator[Table]:
    """`family` holds one member on one or more pairs of supports."""
    layout = _Layout(family)
    numbers = [number for solved in family for number in layout.numbers(solved)]
    beside = list(pivot.tables(numbers, layout.caption()))
    if len(beside) == 1:
        return iter(beside)
    # Where a column for each published value makes the table too wide, it goes below ours.
    numbers = [number for solved in family for number in layout.numbers(solved, stacked=True)]
    return pivot.tables(numbers, layout.caption())


def explanations(family: Sequence[Solved]) -> list[Text]:
    """What the further columns of its table mean, such as K."""
    if family[0].entry.steps or not (family[0].results[0].points and _Layout(family).is_narrow):
        return []
    return extra_notes(family[0].results)


def justifications(results: Sequence[Result]) -> list[Section]:
    """Each method's proof once, for the highest order at which it is used."""
    by_order = sorted(results, key=lambda result: result.solution.order or 0)
    proofs = {s.title: s for result in by_order for s in account_of(result).justification()}
    return [replace(proof, level=1) for proof in proofs.values()]


def short_name(method: Method) -> str:
    """For running text: by its initials if it has any, as in "classical VIM"."""
    words = method.label.split()
    if not any(word.isupper() for word in words):
        return method.title
    return " ".join(word if word.isupper() else word.lower() for word in words)


class _Layout:
    """Decides which of the settings that vary, such as the order, take rows and which columns."""

    def __init__(self, family: Sequence[Solved]) -> None:
        self.entry, self.first = family[0].entry, family[0].results[0]
        self.by_supports = len(family) > 1
        every = [settings(result) for solved in family for result in solved.results]
        names = list(dict.fromkeys(name for each in every for name in each))
        varying = [name for name in names if len({each.get(name) for each in every}) > 1]
        shared = {**every[0], "method": short_name(self.first.method)}
        self.shared = [shared[name] for name in names if name not in varying]
        exact = {bool(result.exact_values) for solved in family for result in solved.results}
        words = {True: "exact value", False: "independent reference"}
        self.compared_with = " or the ".join(words[known] for known in sorted(exact, reverse=True))
        self.in_rows: list[str] = []
        if len(self.first.rows) * self.entry.modes == 1 and len(self.entry.runs) > 1:
            self.in_rows = varying if "method" in varying else varying[:1]
        self.fixed = tables.fixed_values(self.first, 0 if self.in_rows else 2)
        self.in_columns = [name for name in varying if name not in self.in_rows]
        self.is_narrow = not (self.in_columns or self.by_supports)
        # Where there is no room for each error, a last row gives the worst.
        self.has_errors = self.is_narrow or (len(self.entry.runs) <= 2 and not self.by_supports)

    def caption(self) -> Text:
        unit = self.first.sweep.load_unit
        unknown = self.first.problem.unknown
        what = (unknown.lowest if self.entry.modes == 1 else unknown.plural).capitalize()
        parts = [
            say("{} ({})", what, tables.unit_text(unit.text))
            if unit and unit.text
            else say("{}", what)
        ]
        parts += [say(", squared,")] * self.entry.squared
        if self.fixed:
            parts.append(say(" at {}", listed(list(self.fixed.values()))))
        if self.shared:
            word = "by" if "method" not in self.in_rows + self.in_columns else "with"
            parts.append(say(" {} {},", word, ", ".join(self.shared)))
        return say("{}" * len(parts) + " beside the {}.", *parts, self.compared_with)

    def numbers(self, solved: Solved, stacked: bool = False) -> Iterator[Number]:
        """`stacked` puts each published value below its counterpart."""
        supports = say("{}", "–".join(solved.entry.problem.ends)) if self.by_supports else _NOTHING
        runs = list(zip(solved.entry.runs, solved.results, strict=True))
        # All runs share one column to compare with, which is exact if any of them knows that.
        best_known = next((i for i, result in enumerate(solved.results) if result.exact_values), 0)
        errors: dict[tuple[Text, Text], list[str]] = {}
        for index, mode in product(range(len(solved.results[0].rows)), range(self.entry.modes)):
            lines = [self._cells(run, result, index, mode) for run, result in runs]
            below = [cells.pop(_PUBLISHED, None) if stacked else None for cells, _, _ in lines]
            one_each = all(len(cells) == 1 for cells, _, _ in lines)
            reference, taken = lines[best_known][1], set()
            for result, (cells, _, error), printed in zip(
                solved.results, lines, below, strict=True
            ):
                place = self._place(result, index, mode)
                if self.by_supports:
                    yield Number(place, supports, *reference)
                else:
                    place += (reference,)
                variant = _joined(settings(result), self.in_columns)
                variant = variant or ", ".join(f"default {name}" for name in self.in_columns)
                # Two runs that ended at the same order must not hide each other.
                while (place, variant) in taken:
                    variant = f"{variant} again".strip()
                taken.add((place, variant))
                columns = [self._column(supports, variant, n, len(cells), one_each) for n in cells]
                for column, text in zip(columns, cells.values(), strict=True):
                    yield Number(place, *column, text)
                if printed:
                    yield Number(place, *columns[0], printed, "published")
                if error and not (self.has_errors or self.in_rows):
                    errors.setdefault(columns[0], []).append(error)
        name = "worst error (%)" if any(found[1:] for found in errors.values()) else "error (%)"
        for column, found in errors.items():
            yield Number((), *column, max(found, key=lambda error: abs(float(error))), name)

    def _cells(
        self, run: Run, result: Result, index: int, mode: int
    ) -> tuple[dict[Text, str], tuple[Text, str], str | None]:
        """A run's own cells, the reference with its heading, and the error."""
        row = result.rows[index]
        *own, (heading, reference), (error_heading, error) = tables.comparison(
            result, row, mode, self.entry.squared
        ).items()
        cells = {name: text for name, text in own if text is not None}
        if run.published:
            printed = run.published[index * self.entry.modes + mode]
            cells[_PUBLISHED] = "" if printed is None else f"{printed:.10g}"
        if self.has_errors:
            cells[error_heading] = error or ""
        if self.is_narrow:  # Only then is there room for numbers such as K.
            further = tables.further(result, row, result.extras[index], mode)
            cells |= {name: text for name, text in further.items() if text}
        return cells, (heading, reference or ""), error

    def _column(
        self, supports: Text, variant: str, name: Text, count: int, one_each: bool
    ) -> tuple[Text, Text]:
        if not variant:
            return supports, name
        if one_each or (self.by_supports and count == 1):
            return supports, say("{}", variant)
        if self.by_supports:
            return supports, say("{}, {}", name, variant)
        return say("{}", variant), name

    def _place(self, result: Result, index: int, mode: int) -> tuple[tuple[Text, str], ...]:
        if not self.in_rows:
            cells = tables.place(result, result.rows[index], mode, self.fixed)
            return tuple((heading, text) for heading, text in cells.items() if text is not None)
        label = _joined(settings(result), self.in_rows)
        return ((say("{}", self.in_rows[0]), label.removeprefix(f"{self.in_rows[0]} ")),)


def _joined(found: Mapping[str, str], names: Sequence[str]) -> str:
    return ", ".join(found[name] for name in names if name in found)
