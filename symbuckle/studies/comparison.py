"""A study's results as a paper tabulates them.

Each set of values has a row, and each order, method or pair of supports a column. Where there is
only one set of values, the orders or methods take the rows instead.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from symbuckle.derivation.result import Result
from symbuckle.document import Table, Text, listed, say
from symbuckle.output import pivot, tables
from symbuckle.output.pivot import Number
from symbuckle.output.report import settings
from symbuckle.studies.study import Entry, Run

_NOTHING = say("")


@dataclass(frozen=True)
class Solved:
    """An entry, with a result for each of its runs."""

    entry: Entry
    results: Sequence[Result]


def comparison(family: Sequence[Solved]) -> Iterator[Table]:
    """`family` holds one member on one or more pairs of supports."""
    layout = _Layout(family)
    numbers = [number for solved in family for number in layout.numbers(solved)]
    return pivot.tables(numbers, layout.caption())


class _Layout:
    def __init__(self, family: Sequence[Solved]) -> None:
        self.entry, self.first = family[0].entry, family[0].results[0]
        self.by_supports = len(family) > 1
        every = [settings(result) for solved in family for result in solved.results]
        names = list(dict.fromkeys(name for each in every for name in each))
        varying = [name for name in names if len({each.get(name) for each in every}) > 1]
        self.shared = [every[0][name] for name in names if name not in varying]
        exact = {bool(result.exact_values) for solved in family for result in solved.results}
        names_of = {True: "exact value", False: "independent reference"}
        self.yardstick = " or the ".join(names_of[known] for known in sorted(exact, reverse=True))
        self.down: list[str] = []
        if len(self.first.rows) * self.entry.modes == 1 and len(self.entry.runs) > 1:
            self.down = varying if "method" in varying else varying[:1]
        self.across = [name for name in varying if name not in self.down]
        self.is_narrow = not (self.across or self.by_supports)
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
        if self.down and (place := self._values(self.first, 0, 0)):
            parts.append(say(" at {}", listed([say("{} = {}", *pair) for pair in place])))
        if self.shared:
            word = "by" if "method" not in self.down + self.across else "with"
            parts.append(say(" {} {},", word, ", ".join(self.shared)))
        return say("{}" * len(parts) + " beside the {}.", *parts, self.yardstick)

    def numbers(self, solved: Solved) -> Iterator[Number]:
        supports = say("{}", "–".join(solved.entry.problem.ends)) if self.by_supports else _NOTHING
        runs = list(zip(solved.entry.runs, solved.results, strict=True))
        worst: dict[tuple[Text, Text], str] = {}
        for index, mode in product(range(len(solved.results[0].rows)), range(self.entry.modes)):
            lines = [self._cells(run, result, index, mode) for run, result in runs]
            one_each = all(len(cells) == 1 for cells, _, _ in lines)
            taken = set()
            # All runs share one column to compare with, which is exact if any of them knows that.
            reference = next(
                (
                    line[1]
                    for line, (_, result) in zip(lines, runs, strict=True)
                    if result.exact_values
                ),
                lines[0][1],
            )
            for (_, result), (cells, _, error) in zip(runs, lines, strict=True):
                place = self._place(result, index, mode)
                if self.by_supports:
                    yield Number(place, supports, *reference)
                else:
                    place += (reference,)
                variant = _joined(settings(result), self.across)
                # Two runs that ended at the same order must not hide each other.
                while (place, variant) in taken:
                    variant = f"{variant} again".strip()
                taken.add((place, variant))
                for position, (name, text) in enumerate(cells.items()):
                    column = self._column(supports, variant, name, len(cells), one_each)
                    yield Number(place, *column, text)
                    if position == 0 and error and not self.has_errors:
                        worst[column] = max(
                            worst.get(column, error), error, key=lambda e: abs(float(e))
                        )
        if not self.down and (place := self._values(self.first, 0, 0)):
            last = ((place[0][0], "worst error (%)"),)
            yield from (Number(last, *column, error) for column, error in worst.items())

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
            cells[say("published")] = "" if printed is None else f"{printed:.10g}"
        if self.has_errors:
            cells[error_heading] = error or ""
        # Numbers such as K are left to a narrow table, but a fit is nothing without its details.
        extras = result.extras[index] if self.is_narrow else ()
        cells |= {k: v for k, v in tables.further(result, row, extras, mode).items() if v}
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
        if not self.down:
            return self._values(result, index, mode)
        label = _joined(settings(result), self.down)
        return ((say("{}", self.down[0]), label.removeprefix(f"{self.down[0]} ")),)

    def _values(self, result: Result, index: int, mode: int) -> tuple[tuple[Text, str], ...]:
        cells = tables.place(result, result.rows[index], mode)
        return tuple((heading, text) for heading, text in cells.items() if text is not None)


def _joined(found: Mapping[str, str], names: Sequence[str]) -> str:
    return ", ".join(found[name] for name in names if name in found)
