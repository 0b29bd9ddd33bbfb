"""The generators and denominators that the scalars of one derivation share, and its work."""

import math
from collections.abc import Mapping, Sequence

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from symbuckle.algebra.algebra import NotClosedError
from symbuckle.algebra.scalars import Factors, Polynomial, Scalar, common_denominator, quotient_of
from symbuckle.expanding import expanded
from symbuckle.symbols import X

# Work is counted in products of terms, so that the same problem gets the same answer on every
# machine. The limit takes a few seconds to reach.
WORK_LIMIT = 32_000_000
_OPERATION_COST = 75
_BITS_FOR_ONE_PRODUCT = 25
_LONGEST_FACTORED = 16
_LONGEST_LAW = 32
# FLINT packs a long product into one variable, if it has this many pairs of terms for each place
# that a term of the result can take. A place then costs as much as so many pairs.
_PAIRS_TO_PACK, _PLACE_COST = 128, 20
# Ball arithmetic cannot always tell which case holds.
_CASES = (sp.Piecewise, sp.Min, sp.Max, sp.sign, sp.Heaviside)


class RingFullError(Exception):
    """The ring needs more generators than it was made with."""


class OutOfWorkError(Exception):
    """The ring's limit on work has been reached."""


class Ring:
    """The scalars of one derivation. Calling it converts a SymPy expression."""

    def __init__(self, size: int, whole: Sequence[sp.Symbol], limit: int) -> None:
        self._context = fmpq_mpoly_ctx.get(("g", size), "lex")
        self._unit, self._plain = self._context.constant(1), self._context.gens()
        self._whole = {symbol: sp.Dummy(integer=True) for symbol in whole}
        self._indices: dict[str, int] = {}
        self._products: dict[tuple[tuple[int, int], ...], Polynomial] = {}
        self._work, self._limit = 0, limit
        self.generators: list[sp.Expr] = [X]
        self._variables = {0}
        self.factors: list[Polynomial] = []
        self.zero, self.one = Scalar(self, self._unit * 0, {}), Scalar(self, self._unit, {})
        self._converted = {sp.S.One: self.one}

    def __call__(self, expression: sp.Expr | int) -> Scalar:
        if isinstance(expression, int):
            return self.one if expression == 1 else Scalar(self, self._unit * expression, {})
        if expression not in self._converted:
            self._converted[expression] = self._convert(expression)
        return self._converted[expression]

    def variable(self, symbol: sp.Symbol) -> int:
        """The number of a generator that, like x, is no parameter and stays in no result."""
        self(symbol)
        self._variables.add(index := self.generators.index(symbol))
        return index

    def generator(self, index: int) -> Scalar:
        return Scalar(self, self._plain[index], {})

    @property
    def has_one_parameter(self) -> bool:
        """Or none. Terms are then short, and their numbers small."""
        return len(self.generators) - len(self._variables) <= 1

    def sum(self, scalars: Sequence[Scalar]) -> Scalar:
        if len(scalars) < 2:
            return scalars[0] if scalars else self.zero
        bottom = common_denominator(scalars)
        first, *others = (self.over(scalar, bottom) for scalar in scalars)
        return Scalar(self, sum(others, first), bottom)

    def over(self, scalar: Scalar, bottom: Factors) -> Polynomial:
        """The scalar's numerator, were its denominator the multiple `bottom` of its own."""
        own = scalar.bottom
        if own == bottom:
            return scalar.top
        lacking = {factor: power - own.get(factor, 0) for factor, power in bottom.items()}
        return self.times(scalar.top, self.product(lacking))

    def product(self, factors: Factors) -> Polynomial:
        key = tuple(factors.items())
        if key not in self._products:
            result = self._unit
            for index, power in key:
                result = self.times(result, self.power(self.factors[index], power))
            self._products[key] = result
        return self._products[key]

    def times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        lengths = len(first), len(second)
        work = lengths[0] * lengths[1]
        if min(lengths) <= _LONGEST_LAW:
            # A short law in one parameter has small numbers, and multiplies quickly.
            work //= 8 if self.has_one_parameter else 1
        else:
            degrees = zip(first.degrees(), second.degrees(), strict=True)
            places = math.prod(int(one + other) + 1 for one, other in degrees)
            work = _PLACE_COST * places if work > _PAIRS_TO_PACK * places else work
        if sum(lengths) > _LONGEST_LAW:
            # Long numbers make each term costly, here and in the sums that follow.
            bits = sum(part.leading_coefficient().height_bits() for part in (first, second))
            work += sum(lengths) * bits // _BITS_FOR_ONE_PRODUCT
        self.spend(work)
        return first * second

    def composed(self, polynomial: Polynomial, values: Mapping[int, Polynomial]) -> Polynomial:
        degrees = polynomial.degrees()
        # At most so many terms come of each one.
        growth = math.prod(
            math.comb(len(value) + max(0, int(degrees[index])) - 1, len(value) - 1)
            for index, value in values.items()
            if value
        )
        self.spend(growth * len(polynomial) // 2)
        return polynomial.compose(*(values.get(i, own) for i, own in enumerate(self._plain)))

    def power(self, base: Polynomial, power: int) -> Polynomial:
        if len(base) <= 2 or power < 2:
            return base**power
        half = self.power(base, power // 2)
        return self.times(self.times(half, half), base ** (power % 2))

    def spend(self, work: int) -> None:
        self._work += work + _OPERATION_COST
        if self._work > self._limit:
            raise OutOfWorkError

    @property
    def effort(self) -> float:
        """The share of the limit on work that has been spent."""
        return self._work / WORK_LIMIT

    def finish(self) -> None:
        """Lifts the limit on work, once a result stands and only has to be written out."""
        self._work = -(10**15)

    def factored(self, polynomial: Polynomial) -> tuple[fmpq, Factors]:
        if polynomial.is_constant():
            return polynomial.leading_coefficient(), {}
        content, factors = self._factors_of(polynomial)
        powers = {}
        for factor, power in factors:
            index = self._indices.setdefault(str(factor), len(self.factors))
            if index == len(self.factors):
                self.factors.append(factor)
            powers[index] = int(power)
        return content, powers

    def _factors_of(self, polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        """A long polynomial, such as a determinant, hardly ever has a factor that is not known."""
        if len(polynomial) <= _LONGEST_FACTORED:
            return polynomial.factor()
        monomial = polynomial.term_content()
        rest, found = polynomial / monomial, monomial.factor()[1]
        for factor in self.factors:
            power = 0
            while len(factor) > 1 and (quotient := quotient_of(rest, factor)) is not None:
                rest, power = quotient, power + 1
            found += [(factor, power)] if power else []
        content, others = (
            rest.factor() if len(rest) <= _LONGEST_FACTORED else rest.factor_squarefree()
        )
        return content, found + others

    def exponential(self, exponent: sp.Expr) -> Scalar:
        """exp(exponent), without SymPy's slow search for special values."""
        return self(sp.exp(exponent)) if exponent.has(sp.log) else self._power(sp.E, exponent)

    def polynomial(self, terms: Mapping[tuple[int, ...], fmpq]) -> Polynomial:
        return self._context.from_dict(terms)

    def _convert(self, expression: sp.Expr) -> Scalar:
        if expression.is_Rational:
            return Scalar(self, self._unit * fmpq(expression.p, expression.q), {})
        if expression.is_Add:
            return self.sum([self(term) for term in expression.args])
        if expression.is_Mul:
            result = self.one
            for factor in expression.args:
                result *= self(factor)
            return result.cancelled()
        if expression.is_Pow and expression.exp.is_Integer:
            return self(expression.base) ** int(expression.exp)
        if expression != X and (expression.has(X) or expression.has(sp.zoo, sp.nan, sp.I)):
            raise NotClosedError
        if expression.has(*_CASES):
            raise NotClosedError
        if expression.is_Pow or isinstance(expression, sp.exp) or expression is sp.E:
            return self._power(*expression.as_base_exp())
        if self._whole and isinstance(expression, sp.sin | sp.cos):
            back = {dummy: symbol for symbol, dummy in self._whole.items()}
            known = expression.xreplace(self._whole).xreplace(back)
            if known != expression:
                return self(known)
        return self._generator(expression)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Scalar:
        """Writes exp(2*a - b) as exp(a)**2/exp(b), so that equal powers meet."""
        result = self.one
        for term in sp.Add.make_args(expanded(exponent) if exponent.has(sp.Add) else exponent):
            multiple, rest = term.as_coeff_Mul()
            if rest == 1 and base is not sp.E:
                result *= self(base) ** (multiple.p // multiple.q)
                multiple = multiple % 1
            if abs(multiple.p) > 10_000:
                multiple, rest = sp.sign(multiple), abs(multiple) * rest
            if multiple:
                root = base ** (rest / multiple.q)
                result *= (self(root) if root.is_Mul else self._generator(root)) ** multiple.p
        return result

    def _generator(self, expression: sp.Expr) -> Scalar:
        if expression.is_Rational:
            return self(expression)
        if expression not in self.generators:
            if len(self.generators) == self._context.nvars():
                raise RingFullError
            self.generators.append(expression)
        return self.generator(self.generators.index(expression))
