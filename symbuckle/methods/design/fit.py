"""The shortest formula whose errors at given points lie within a band."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TypeAlias

import numpy as np
import sympy as sp

from symbuckle.errors import SymbuckleError
from symbuckle.methods.design.constants import rounded
from symbuckle.methods.design.search import Subset, SubsetSearch, minimax
from symbuckle.methods.design.terms import Dictionary

# The sum of terms stands for the load to one of these powers.
_POWERS = tuple(map(sp.Rational, ["1", "1/2", "-1", "2", "-1/2", "-2"]))
# By the number of parameters, the searches that are tried in turn: their most terms and width.
_SEARCHES = (((1, 4),), ((3, 24), (6, 80)), ((9, 60),), ((12, 20),))
_FINALISTS = 8

# The tolerance that a subset's root mean square error suggests, the load's power, the subset.
_Ranked: TypeAlias = tuple[float, sp.Rational, Subset]


@dataclass(frozen=True)
class Band:
    """Relative errors from -tolerance to +tolerance, or if `safe` to 0.

    A fit keeps the share `margin` of the tolerance clear at each side, for the proof to use.
    """

    tolerance: float
    safe: bool
    margin: float = 0.0

    @property
    def ends(self) -> tuple[float, float]:
        clear = self.margin * self.tolerance / (2 if self.safe else 1)
        return clear - self.tolerance, (0 if self.safe else self.tolerance) - clear

    def holds(self, low: float, high: float) -> bool:
        return bool(self.ends[0] <= low and high <= self.ends[1])

    def sums(self, power: sp.Rational) -> tuple[float, float]:
        """The same band for the load to a power, as ratios."""
        low, high = sorted((1 + end) ** float(power) for end in self.ends)
        return low, high

    def needed(self, deviation: float, power: sp.Rational) -> float:
        """The tolerance that a sum could just meet, if it is within 1 ± deviation."""
        spread = ((1 + deviation) / max(1 - deviation, 1e-9)) ** (1 / abs(float(power)))
        low, high = (end / self.tolerance for end in self.ends)
        return (spread - 1) / (high - spread * low)


@dataclass(frozen=True)
class Fit:
    """The load is `factor` times (the sum of constant times term) to the power 1/`power`."""

    power: sp.Rational
    terms: tuple[sp.Expr, ...]
    constants: tuple[Decimal, ...]
    band: Band
    factor: Decimal = Decimal(1)

    @cached_property
    def expression(self) -> sp.Expr:
        """As it is printed: SymPy is kept from multiplying the constants into brackets."""
        forms = [self._written(sp.S.One), self._written(_shared(self.terms))]
        return product(_number(self.factor), min(forms, key=lambda form: len(str(form))))

    def _written(self, shared: sp.Expr) -> sp.Expr:
        pairs = sorted(zip(self.constants, self.terms, strict=True), key=lambda pair: pair[0] < 0)
        parts = [product(_number(c), term / shared) for c, term in pairs if c]
        total = sp.Add(*parts, evaluate=False)
        outer = 1 / self.power
        if outer != 1:
            total = sp.Pow(total, outer, evaluate=False)
        return product(_raised(shared, outer), total)


def _reading_length(fit: Fit) -> int:
    """Its characters, and some more for a reciprocal, which is harder to read."""
    return len(str(fit.expression)) + 10 * bool(fit.power < 0)


def product(*factors: sp.Expr) -> sp.Expr:
    """A product as it stands, with no bracket multiplied out."""
    parts = [
        part for factor in factors for part in sp.Mul.make_args(factor) if part is not sp.S.One
    ]
    return sp.Mul._from_args(tuple(sorted(parts, key=lambda part: not part.is_Number)))


def _number(constant: Decimal) -> sp.Expr:
    is_whole = constant == constant.to_integral_value() and abs(constant) < 10**9
    return sp.Integer(int(constant)) if is_whole else sp.Float(str(constant), 15)


def _shared(terms: Sequence[sp.Expr]) -> sp.Expr:
    """The powers of brackets that every term holds. A dictionary's brackets are not negative."""
    powers = [term.as_powers_dict() for term in terms]
    shared = sp.S.One
    for base in powers[0]:
        exponents = [sp.S(power.get(base, 0)) for power in powers]
        if base.is_Add and all(e.is_Rational and e > 0 for e in exponents):
            shared *= base ** min(exponents)
    return shared


def _raised(term: sp.Expr, exponent: sp.Rational) -> sp.Expr:
    return sp.Mul(*(base ** (n * exponent) for base, n in term.as_powers_dict().items()))


@dataclass(frozen=True)
class _Candidate:
    needed: float
    power: sp.Rational
    subset: Subset
    constants: np.ndarray


class Fitter:
    def __init__(self, dictionary: Dictionary, points: np.ndarray, loads: np.ndarray) -> None:
        self._dictionary, self._lengths = dictionary, dictionary.lengths()
        self._columns, self._loads = dictionary.columns(points), loads

    def shortest(self, band: Band) -> Fit:
        """If nothing short meets the band, the nearest, with the wider band that it does meet."""
        fit, leaders = self._searched(band)
        return fit or self._nearest([self._candidate(p, s, band) for _, p, s in leaders], band)

    def within(self, band: Band) -> Fit | None:
        return self._searched(band)[0]

    def _searched(self, band: Band) -> tuple[Fit | None, list[_Ranked]]:
        """The shortest that meets the band, and the subsets that came closest."""
        leaders: list[_Ranked] = []
        for most_terms, width in _SEARCHES[self._dictionary.region.dimension]:
            leaders.clear()
            for found in self._ranked(band, most_terms, width):
                # A root mean square is at most the largest error, so it rules most subsets out.
                hopeful = [entry for entry in found if entry[0] < band.tolerance / 1.3]
                if fits := list(self._rounded_finalists(hopeful, band)):
                    return min(fits, key=_reading_length), leaders
                leaders += found[:3]
        return None, leaders

    def _ranked(self, band: Band, most_terms: int, width: int) -> Iterator[list[_Ranked]]:
        """For one term, then two and so on: the subsets that were found, the closest first."""
        searches = {power: SubsetSearch(self._relative(power), width) for power in _POWERS}
        for count in range(1, most_terms + 1):
            found = [
                (band.needed(error, power), power, subset)
                for power, search in searches.items()
                for subset, error in search.grow().items()
            ]
            found.sort(key=lambda entry: (entry[0], entry[2]))
            yield found
            if count >= 4:
                kept = list(dict.fromkeys(power for _, power, _ in found))[:3]
                searches = {power: searches[power] for power in kept}

    def _rounded_finalists(self, hopeful: Sequence[_Ranked], band: Band) -> Iterator[Fit]:
        """The closest subsets and the shortest, where they meet the band after rounding."""
        likely = [entry for entry in hopeful if entry[0] < band.tolerance / 1.6]
        brief = sorted(likely, key=lambda entry: self._lengths[list(entry[2])].sum())
        for _, power, subset in dict.fromkeys([*hopeful[:_FINALISTS], *brief[:_FINALISTS]]):
            candidate = self._candidate(power, subset, band)
            if candidate.needed < band.tolerance and (fit := self._rounded(candidate, band)):
                yield fit

    def _nearest(self, candidates: Sequence[_Candidate], band: Band) -> Fit:
        least = min(candidate.needed for candidate in candidates)
        # Further terms are not worth a gain of a few percent.
        candidate = next(c for c in candidates if c.needed <= 1.1 * least)
        tolerance = max(candidate.needed, band.tolerance, 1e-13)
        while (tolerance := 1.05 * tolerance) < 0.9:
            if fit := self._rounded(candidate, Band(tolerance, band.safe, band.margin)):
                return fit
        raise SymbuckleError("no short formula comes near the load over this range; narrow it")

    def _candidate(self, power: sp.Rational, subset: Subset, band: Band) -> _Candidate:
        constants, deviation = minimax(self._relative(power, subset))
        return _Candidate(band.needed(deviation, power), power, subset, constants)

    def _rounded(self, candidate: _Candidate, band: Band) -> Fit | None:
        power, subset = candidate.power, candidate.subset
        terms, columns = tuple(map(self._dictionary.term, subset)), self._relative(power, subset)
        centred = candidate.constants * sum(band.sums(power)) / 2
        if len(terms) == 1 and columns.min() > 0:
            # The power of a single term is a term itself.
            outer, power = 1 / power, sp.S.One
            terms = (_raised(terms[0], outer),)
            columns, centred = columns ** float(outer), centred ** float(outer)
        constants = rounded(columns, centred, *band.sums(power))
        return None if constants is None else Fit(power, terms, constants, band)

    def _relative(self, power: sp.Rational, subset: Subset | slice = slice(None)) -> np.ndarray:
        return self._columns[:, subset] / self._loads[:, None] ** float(power)
