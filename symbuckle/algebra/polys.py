"""Hands scalars to SymPy as a `Poly`, term for term, without building expressions on the way."""

import math
from collections.abc import Sequence
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.polys.polyclasses import DMP

from symbuckle.algebra.scalars import Polynomial, Scalar


class Poly(sp.Poly):
    """SymPy's own pickles as an expression, which loses its domain and a variable such as P**2."""

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        symbols = getattr(self.domain, "symbols", ())
        if not symbols:
            return _unpickled, (self.as_dict(), self.gens, self.domain)
        if not self.domain.is_FractionField:
            return Poly, (self.as_dict(), *self.gens)
        terms = {
            powers: [{m: sp.Rational(n) for m, n in part.items()} for part in (c.numer, c.denom)]
            for powers, c in self.rep.to_dict().items()
        }
        return _unpickled, (terms, self.gens, self.domain.domain, symbols)


def _unpickled(terms: dict, variables: tuple, domain: Any, symbols: tuple = ()) -> Poly:
    def element(coefficient: Any) -> Any:
        if not symbols:
            return domain.from_sympy(coefficient)
        return domain.field.raw_new(*map(domain.field.ring.from_dict, coefficient))

    domain = domain.frac_field(*symbols) if symbols else domain
    elements = {powers: element(coefficient) for powers, coefficient in terms.items()}
    return Poly.new(DMP.from_dict(elements, len(variables) - 1, domain), *variables)


def expression_poly(ascending: Sequence[sp.Expr], variable: sp.Expr) -> sp.Poly:
    """A polynomial whose coefficients stay as they are written."""
    return Poly.new(DMP([sp.EX.from_sympy(c) for c in reversed(ascending)], sp.EX), variable)


def as_poly(ascending: Sequence[Scalar], variable: sp.Expr) -> sp.Poly:
    ring = ascending[0].ring
    fractions = [(c.top, ring.product(c.bottom)) for c in reversed(ascending)]
    degrees = [polynomial.degrees() for fraction in fractions for polynomial in fraction]
    used = [i for i in range(len(ring.generators)) if any(degree[i] > 0 for degree in degrees)]
    if not used:
        numbers = [top.leading_coefficient() if top else fmpq(0) for top, _ in fractions]
        return Poly.new(DMP([sp.QQ(int(n.p), int(n.q)) for n in numbers], sp.QQ), variable)
    domain = sp.ZZ.frac_field(*(ring.generators[i] for i in used))
    field = domain.field

    def whole(polynomial: Polynomial, multiple: int) -> object:
        columns = list(zip(*polynomial.monoms(), strict=True))
        monomials = zip(*(map(int, columns[i]) for i in used), strict=True) if columns else ()
        numbers = [int(coefficient.p) for coefficient in (polynomial * multiple).coeffs()]
        return field.ring.dtype(dict(zip(monomials, map(sp.ZZ.dtype, numbers), strict=True)))

    elements = []
    for top, bottom in fractions:
        multiple = math.lcm(*{int(coefficient.q) for coefficient in top.coeffs()})
        elements.append(field.raw_new(whole(top, multiple), whole(bottom, multiple)))
    return Poly.new(DMP(elements, domain), variable)
