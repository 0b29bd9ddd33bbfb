"""The unperturbed problem of any member, in numbers whose errors are known."""

from collections.abc import Mapping

import sympy as sp
from flint import arb, arb_poly, ctx

from symbuckle.algebra.enclosed import Enclosed
from symbuckle.algebra.panels import Enclosure
from symbuckle.methods.perturbation.expansion import Expansion
from symbuckle.methods.perturbation.recursion import Carrier
from symbuckle.numeric.balls.precision import NotEnclosedError, as_float
from symbuckle.symbols import EIGENVALUE
from symbuckle.system.nonlinear import at_rest

_MOST_TERMS = 2000


class InBalls(Carrier):
    def __init__(self, expansion: Expansion, eigenvalue: arb, digits: int) -> None:
        entries = [item for operator in expansion.terms.values() for item in operator.items()]
        laws = [
            [entry for (key, _), entry in entries if isinstance(key, tuple) and key[0] == piece]
            for piece in range(len(expansion.pieces))
        ]
        for own, terms in zip(
            laws, expansion.nonlinear.terms if expansion.nonlinear else (), strict=False
        ):
            own += (
                at_rest(node) for term in terms.values() for node in sp.preorder_traversal(term)
            )
        spans = [(piece.start, piece.end) for piece in expansion.pieces]
        values = {EIGENVALUE: as_float(eigenvalue, ctx.prec)}
        self.algebra = Enclosed(spans, laws, values, proved=False)
        # The laws take the eigenvalue's middle, so its error is put into them afterwards.
        self._doubt = Enclosure((), eigenvalue / eigenvalue.mid())
        self.eigenvalue = Enclosure((), eigenvalue)
        self._size, self._digits = expansion.layout.size, digits
        self._matrix = {
            (target, source): self.converted(entry, target[0])
            for (target, source), entry in expansion.unperturbed.items()
            if isinstance(target, tuple)
        }

    def converted(self, entry: sp.Expr, piece: int | None) -> Enclosure:
        algebra = self.algebra
        found = algebra.constant(entry) if piece is None else algebra.function(entry, piece)
        return found * self._doubt if entry.has(EIGENVALUE) else found

    def carried(
        self, piece: int, start: Mapping[int, Enclosure], right: Mapping[int, Enclosure]
    ) -> dict[int, Enclosure]:
        """By Picard's iteration, in which each new term is passed on to the other rows at once.

        Radii would grow with each sweep while the terms shrink. So the terms go on without them,
        and the result gets their sum, times the most by which the terms have grown.
        """
        found: dict[int, Enclosure] = {}
        slopes, starts, sizes, error = dict(right), dict(start), list[arb](), arb(0)
        while slopes or starts:
            if len(sizes) > _MOST_TERMS:
                raise NotEnclosedError
            for row in reversed(range(self._size)):
                if row not in slopes and row not in starts:
                    continue
                term = self.algebra.integral(slopes.pop(row, None), piece, starts.pop(row, None))
                term, size, radius = _middle(term)
                sizes.append(size)
                error += radius
                found[row] = found[row] + term if row in found else term
                for i in range(self._size) if size > max(sizes) * arb(2) ** -ctx.prec else ():
                    if entry := self._matrix.get(((piece, i), (piece, row))):
                        slopes[i] = slopes[i] + entry * term if i in slopes else entry * term
        if (first := max(sizes[: self._size], default=arb(0))) > 0:
            error *= max(sizes) / first
        return {row: part + Enclosure((), error * arb(0, 1)) for row, part in found.items()}

    def merit(self, constant: Enclosure) -> float:
        return float(constant.end.abs_lower())

    def written(self, item: Enclosure) -> sp.Expr:
        return sp.Float(as_float(item.end, ctx.prec), self._digits)


def _middle(function: Enclosure) -> tuple[Enclosure, arb, arb]:
    """The function without its radii, a bound on its size, and the greatest sum of those radii."""
    parts, panel = function.panels or (arb_poly([function.end]),), arb(0, 1)
    middles = [arb_poly(list(map(arb.mid, part.coeffs()))) for part in parts]
    radii = ((part - own)(panel).rad() for part, own in zip(parts, middles, strict=True))
    radius = max(function.end.rad(), *radii)
    size = max(part(panel).abs_upper() for part in middles)
    if not (radius + size + function.end).is_finite():
        raise NotEnclosedError
    return Enclosure(tuple(middles) if function.panels else (), function.end.mid()), size, radius
