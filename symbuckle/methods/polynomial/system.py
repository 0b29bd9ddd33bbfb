"""A system as a method has prepared it for the iteration."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Self

import sympy as sp

from symbuckle.laws.pieces import Sample
from symbuckle.system.entries import ONE, Vector, without_zeros
from symbuckle.system.linear_system import Joint, LinearSystem

# In unit form, a stiffer spring is a prop to within about a thousandth of the load.
STIFFEST_JUMP = 100_000


@dataclass(frozen=True, kw_only=True)
class IteratedSystem(LinearSystem):
    soft: tuple[sp.Expr, ...] = ()  # The symbolic stiffnesses of the springs that were `folded`.
    uncut: tuple[sp.Expr, ...] = ()  # The coefficients that were then cut to a Taylor series.
    whole: tuple[sp.Symbol, ...] = ()  # Symbols that stand for whole numbers.
    trial: Vector = field(default_factory=dict)  # The states of a first shape, if it needs one.
    # If the states are the shape's derivatives: on each piece, each natural state as their sum.
    natural: tuple[Mapping[int, Vector], ...] = ()
    station: sp.Expr = ONE  # Where successive shapes are compared.

    @classmethod
    def of(cls, system: LinearSystem, **changes: object) -> Self:
        given = {part.name: getattr(system, part.name) for part in fields(system)}
        given.update(changes)
        return cls(**given)

    def without_slopes(self) -> Self:
        """Its conditions alone, for a method that integrates no state."""
        return replace(self, fixed=({},) * len(self.pieces), iterated=({},) * len(self.pieces))

    def laws(self, piece: int) -> list[sp.Expr]:
        return [*super().laws(piece), *self.trial.values()]

    @cached_property
    def softness(self) -> tuple[sp.Basic, ...]:
        """Where the parameters leave the folded springs as soft as they were taken to be."""
        return tuple(stiffness <= STIFFEST_JUMP for stiffness in self.soft)

    def stiffer(self, sample: Sample, scale: sp.Expr) -> Iterator[Sample]:
        """Changes to the sample that make one of those springs stiff, and then all of them."""
        springs = list(self.soft)
        ones = dict.fromkeys(sp.Tuple(*springs).free_symbols - sample.keys(), sp.S.One)
        singly = [[spring] for spring in springs] if len(springs) == 2 else []
        for chosen in [*singly, springs] if springs else ():
            raised = sp.Tuple(*chosen).free_symbols - scale.free_symbols
            yield ones | dict.fromkeys(raised, sp.Integer(10) ** 100)


def folded(system: LinearSystem, is_soft: Callable[[sp.Expr], bool]) -> IteratedSystem:
    """With the springs that `is_soft` picks written as jumps, which need no unknown.

    A stiff spring is better left as an unknown: as a jump it puts terms in the square of its
    stiffness into the determinant, which cancel only in the limit of the iteration.
    """
    joints, soft = [], []
    for joint in system.joints:
        jump, kept = dict(joint.jump), []
        for unknown in joint.unknowns:
            if unknown.stiffness is None or not is_soft(unknown.stiffness):
                kept.append(unknown)
                continue
            soft += [unknown.stiffness] if unknown.stiffness.free_symbols else []
            for row, share in unknown.direction.items():
                for column, weight in unknown.condition.items():
                    jump[row, column] = jump.get((row, column), 0) - share * weight / unknown.own
        joints.append(Joint(without_zeros(jump), tuple(kept), joint.step))
    return IteratedSystem.of(system, joints=tuple(joints), soft=tuple(soft))


def is_small_number(stiffness: sp.Expr) -> bool:
    """The test of softness where a proof forbids any cancelling, at whatever values."""
    return bool(stiffness.is_number and stiffness <= 1000)
