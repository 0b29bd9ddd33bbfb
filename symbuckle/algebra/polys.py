"""Hands scalars to SymPy as a `Poly`, term for term, without building expressions on the way."""

import math
from collections.abc import Sequence

import sympy as sp
from sympy.polys.polyclasses import DMP

from symbuckle.algebra.scalars import Polynomial, Scalar


def as_poly(ascending: Sequence[Scalar], variable: sp.Expr) -> sp.Poly:
    ring = ascending[0].ring
    fractions = [(c.top, ring.product(c.bottom)) for c in reversed(ascending)]
    degrees = [polynomial.degrees() for fraction in fractions for polynomial in fraction]
    used = [i for i in range(len(ring.generators)) if any(degree[i] > 0 for degree in degrees)]
    if not used:
        numbers = [top.leading_coefficient() if top else 0 for top, _ in fractions]
        return sp.Poly.new(DMP([sp.QQ(number) for number in numbers], sp.QQ), variable)
    domain = sp.ZZ.frac_field(*(ring.generators[i] for i in used))
    field = domain.field

    def whole(polynomial: Polynomial, multiple: int) -> object:
        columns = list(zip(*polynomial.monoms(), strict=True))
        monomials = zip(*(map(int, columns[i]) for i in used), strict=True) if columns else ()
        numbers = [coefficient.p for coefficient in (polynomial * multiple).coeffs()]
        return field.ring.dtype(dict(zip(monomials, map(sp.ZZ.dtype, numbers), strict=True)))

    elements = []
    for top, bottom in fractions:
        multiple = math.lcm(*{int(coefficient.q) for coefficient in top.coeffs()})
        elements.append(field.raw_new(whole(top, multiple), whole(bottom, multiple)))
    return sp.Poly.new(DMP(elements, domain), variable)
