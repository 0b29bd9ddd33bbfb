"""Families of functions that are closed under sum, product and integral."""

from symbuckle.algebra.families.arctangents import Arctangents
from symbuckle.algebra.families.exponentials import Exponentials
from symbuckle.algebra.families.family import Family
from symbuckle.algebra.families.logarithms import Logarithms
from symbuckle.algebra.families.powers import Powers

# Tried in this order.
FAMILIES: tuple[type[Family], ...] = (Exponentials, Powers, Logarithms, Arctangents)
