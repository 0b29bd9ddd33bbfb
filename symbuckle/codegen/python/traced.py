"""The algebra that writes code: each operation becomes a step of a NumPy function."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from symbuckle.algebra.algebra import Algebra
from symbuckle.algebra.sampled import two_sided
from symbuckle.codegen.python.printer import NumPyCode, wrapped
from symbuckle.laws.pieces import Piece
from symbuckle.symbols import Names, X

_LONGEST_INLINED = 2000


@dataclass(frozen=True, eq=False)
class Step:
    """An operator or a word such as "integral", and what it works on."""

    operation: str
    operands: tuple["Step", ...] = ()
    expression: sp.Expr = sp.S.Zero
    piece: int = 0


ZERO, ONE = Step("0"), Step("1")


@dataclass(frozen=True)
class Trace:
    """How to work out a function along a piece, and at its end. For a constant both are one."""

    along: Step
    end: Step

    def __bool__(self) -> bool:
        return self.along is not ZERO

    def __neg__(self) -> "Trace":
        return self._combined("*", Trace(*[Step("-", (ONE,))] * 2))

    def __add__(self, other: "Trace") -> "Trace":
        return self._combined("+", other)

    def __sub__(self, other: "Trace") -> "Trace":
        return self + -other

    def __mul__(self, other: "Trace") -> "Trace":
        return self._combined("*", other)

    def __truediv__(self, other: "Trace") -> "Trace":
        return self._combined("/", other)

    def _combined(self, operator: str, other: "Trace") -> "Trace":
        along = _step(operator, self.along, other.along)
        if self.along is self.end and other.along is other.end:
            return Trace(along, along)
        return Trace(along, _step(operator, self.end, other.end))


def _step(operator: str, first: Step, second: Step) -> Step:
    """Leaves out zeros and ones, and moves minus signs outwards."""
    if operator == "+":
        return first if second is ZERO else second if first is ZERO else Step("+", (first, second))
    if first is ZERO or (second is ZERO and operator == "*"):
        return ZERO
    if first.operation == "-":
        return _negative(_step(operator, first.operands[0], second))
    if second.operation == "-":
        return _negative(_step(operator, first, second.operands[0]))
    if second is ONE or (first is ONE and operator == "*"):
        return first if second is ONE else second
    return Step(operator, (first, second))


def _negative(step: Step) -> Step:
    return step.operands[0] if step.operation == "-" else Step("-", (step,))


class Traced(Algebra):
    """Works as `Sampled` does, so that an exported module repeats the table's own sums."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces = pieces
        self._known: dict[tuple[object, ...], Step] = {}

    def constant(self, expression: sp.Expr) -> Trace:
        step = self._given("number", expression)
        return Trace(step, step)

    def function(self, expression: sp.Expr, piece: int) -> Trace:
        if not expression.has(X):
            return self.constant(expression)
        return Trace(self._given("law", expression, piece), self._given("last", expression, piece))

    def integral(self, integrand: Trace | None, piece: int, start: Trace | None) -> Trace:
        if not integrand:
            return start or Trace(ZERO, ZERO)
        length = self._given("number", self._pieces[piece].end - self._pieces[piece].start)
        along = Step("integral", (integrand.along, length, start.end if start else ZERO))
        return Trace(along, Step("end", (along,)))

    def value(self, function: Trace, piece: int, at: sp.Expr) -> Trace:
        """`at` is the piece's end."""
        return Trace(function.end, function.end)

    def lines(self, results: Sequence[Trace], names: Names) -> list[str]:
        """The body of a function of a grid and the parameters, which returns the results."""
        return list(_Writer(self._pieces, names, [result.end for result in results]).lines())

    def _given(self, operation: str, expression: sp.Expr, piece: int = 0) -> Step:
        if expression in (0, 1):
            return ONE if expression == 1 else ZERO
        if not expression.is_Add and expression.could_extract_minus_sign():
            return _negative(self._given(operation, -expression, piece))
        step = Step(operation, (), expression, piece)
        return self._known.setdefault((operation, expression, piece), step)


class _Writer:
    def __init__(self, pieces: Sequence[Piece], names: Names, results: Sequence[Step]) -> None:
        self._pieces, self._names, self._results = pieces, names, results
        self._grid, self._rest, self._code = names("grid"), names("rest"), NumPyCode()
        self._steps = _in_order(results)
        self._uses = Counter([*results, *(part for step in self._steps for part in step.operands)])
        self._ended = {step.operands[0] for step in self._steps if step.operation == "end"}
        self._texts = {ZERO: "0", ONE: "1"}
        self._named = {ZERO, ONE}
        self._counts: Counter[str] = Counter()

    def lines(self) -> Iterator[str]:
        given = [step for step in self._steps if step.operation in ("number", "last", "law")]
        placed: dict[sp.Symbol, int] = {}
        for step in sorted(given, key=lambda step: (step.operation == "law", step.piece)):
            yield from self._given(step, placed)
        for step in self._steps:
            if step.operation == "integral":
                yield self._integral(step)
            elif step.operation == "end":
                self._texts[step] = f"{self._texts[step.operands[0]]}_end"
                self._named.add(step)
            elif step.operands:
                text = self._texts[step] = self._arithmetic(step)
                if (self._uses[step] > 1 and " " in text) or len(text) > _LONGEST_INLINED:
                    yield wrapped(f"{self._name(step, 'K')} = ", text)
        yield wrapped("return ", ", ".join(self._texts[step] for step in self._results), "[", "]")

    def _given(self, step: Step, placed: dict[sp.Symbol, int]) -> Iterator[str]:
        piece, value = self._pieces[step.piece], step.expression
        if step.operation == "last":
            value = value.xreplace({X: piece.end})
        elif step.operation == "law":
            value = two_sided(value, self._rest)
            for position, field, offset in (
                (X, "x", piece.start),
                (self._rest, "rest", 1 - piece.end),
            ):
                if value.has(position) and placed.get(position) != step.piece:
                    placed[position] = step.piece
                    node = sp.Symbol(f"{self._grid}.{field}")
                    yield self._code.statement(
                        f"{position} = ", offset + (piece.end - piece.start) * node
                    )
        name = self._name(step, "law" if step.operation == "law" else "K")
        yield self._code.statement(f"{name} = ", value, around=(f"{self._grid}.number(", ")"))

    def _integral(self, step: Step) -> str:
        arguments = list(step.operands)
        for default in (ZERO, ONE):
            if arguments[-1] is not default:
                break
            arguments.pop()
        name, is_ended = self._name(step, "F"), step in self._ended
        targets = (
            f"{name if self._uses[step] > is_ended else '_'}, {f'{name}_end' if is_ended else '_'}"
        )
        text = ", ".join(self._texts[argument] for argument in arguments)
        return wrapped(f"{targets} = ", text, f"{self._grid}.integral(", ")")

    def _arithmetic(self, step: Step) -> str:
        first, last = step.operands[0], step.operands[-1]
        if step.operation == "-":
            return f"-{self._bracketed(first, '+')}"
        if step.operation == "+":
            if last.operation == "-" and last not in self._named:
                return f"{self._texts[first]} - {self._bracketed(last.operands[0], '+')}"
            return f"{self._texts[first]} + {self._texts[last]}"
        if step.operation == "*":
            return f"{self._bracketed(first, '+')} * {self._bracketed(last, '+')}"
        # The quotient of two whole numbers would be a double, on any grid.
        top = f"{self._grid}.number(1)" if first is ONE else self._bracketed(first, "+")
        return f"{top} / {self._bracketed(last, '+*/')}"

    def _bracketed(self, step: Step, weaker: str) -> str:
        loose = step.operation in weaker and step not in self._named
        return f"({self._texts[step]})" if loose else self._texts[step]

    def _name(self, step: Step, stem: str) -> str:
        self._counts[stem] += 1
        self._named.add(step)
        self._texts[step] = self._names(f"{stem}_{self._counts[stem]}").name
        return self._texts[step]


def _in_order(results: Sequence[Step]) -> list[Step]:
    """The steps that the results need, each after its operands. They nest too deep to recurse."""
    done: dict[Step, None] = {}
    waiting = list(reversed(results))
    while waiting:
        if missing := [part for part in waiting[-1].operands if part not in done]:
            waiting += reversed(missing)
        else:
            done[waiting.pop()] = None
    return list(done)
