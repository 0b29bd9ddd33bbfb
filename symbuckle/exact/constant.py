"""Transfer matrices of pieces whose coefficients are constant, such as a uniform vibrating beam.

Each is exp(A h). A satisfies its own characteristic equation, so a few powers of A give it.
"""

import sympy as sp

from symbuckle.document import XI, listed, say
from symbuckle.exact.laws import NotInTableError
from symbuckle.exact.parts import Entries, Parts, Transfer
from symbuckle.exact.quotients import factored


def transfer(entries: Entries, size: int, length: sp.Expr, parts: Parts) -> Transfer:
    matrix = sp.Matrix(size, size, lambda row, column: entries.get((row, column), 0))
    if size == 2:
        return _second_order(matrix, length, parts)
    if size == 4 and factored(matrix.trace()) == factored((matrix**3).trace()) == 0:
        return _fourth_order(matrix, length, parts)
    raise NotInTableError


def _second_order(matrix: sp.Matrix, length: sp.Expr, parts: Parts) -> Transfer:
    drift = factored(matrix.trace() / 2)
    centred = matrix - drift * sp.eye(2)
    rate = parts.root(-(centred**2)[0, 0])
    result = sp.exp(drift * length) * _wave(centred, rate, length)
    solutions = [sp.exp(drift * XI) * function for function in _functions(rate)]
    return _transfer(result, rate * length, solutions)


def _fourth_order(matrix: sp.Matrix, length: sp.Expr, parts: Parts) -> Transfer:
    """The exponents are ±i alpha and ±beta."""
    difference = factored(-(matrix**2).trace() / 2)  # alpha**2 - beta**2
    product = factored(difference**2 / -2 + (matrix**4).trace() / 4)  # alpha**2 beta**2
    identity = sp.eye(4)
    if difference == product == 0:
        step = matrix * length
        result = identity + step + step**2 / 2 + step**3 / 6
        return _transfer(result, None, [XI**power for power in range(4)])
    if product == 0:
        alpha, beta = parts.root(difference), sp.S.Zero
    elif difference == 0:
        alpha = beta = parts.root(product, 4)
    else:
        spread = sp.sqrt(sp.expand(difference**2 / 4) + sp.expand(product))
        alpha = parts.rate("alpha", sp.sqrt(spread + sp.expand(difference / 2)))
        beta = parts.rate("beta", sp.sqrt(spread - sp.expand(difference / 2)))
        matrix = _in_exponents(matrix, alpha, beta)
    square = matrix**2
    result = (
        (square + alpha**2 * identity) * _wave(matrix, beta, length, hyperbolic=True)
        - (square - beta**2 * identity) * _wave(matrix, alpha, length)
    ) / (alpha**2 + beta**2)
    solutions = [*_functions(alpha), *_functions(beta, hyperbolic=True)]
    return _transfer(result, alpha * length, solutions)


def _in_exponents(matrix: sp.Matrix, alpha: sp.Expr, beta: sp.Expr) -> sp.Matrix:
    """Writes a bent member's force and foundation in alpha and beta, so that terms can cancel."""
    places = {place for place, entry in matrix.todok().items() if entry != 0}
    if places != {(0, 1), (1, 3), (3, 2), (3, 1), (2, 0)}:
        return matrix
    written = matrix.copy()
    written[3, 1] = (beta**2 - alpha**2) / matrix[1, 3]
    written[2, 0] = alpha**2 * beta**2 / (matrix[0, 1] * matrix[1, 3] * matrix[3, 2])
    return written


def _wave(matrix: sp.Matrix, rate: sp.Expr, length: sp.Expr, hyperbolic: bool = False) -> sp.Matrix:
    if rate == 0:
        return sp.eye(matrix.rows) + matrix * length
    even, odd = (sp.cosh, sp.sinh) if hyperbolic else (sp.cos, sp.sin)
    angle = factored(rate * length)
    return sp.eye(matrix.rows) * even(angle) + matrix * (odd(angle) / rate)


def _functions(rate: sp.Expr, hyperbolic: bool = False) -> list[sp.Expr]:
    if rate == 0:
        return [sp.S.One, XI]
    return [f(rate * XI) for f in ((sp.cosh, sp.sinh) if hyperbolic else (sp.cos, sp.sin))]


def _transfer(matrix: sp.Matrix, angle: sp.Expr | None, solutions: list[sp.Expr]) -> Transfer:
    text = say("The coefficients are constant, and the solutions are {}.", listed(solutions))
    entries = {place: entry for place, entry in matrix.todok().items() if entry != 0}
    return Transfer(entries, factored(angle) if angle else None, (text,))
