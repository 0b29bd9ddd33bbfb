"""Roots and bounds of a characteristic polynomial, as short formulas with named parts.

The polynomial is always written 1 - c1 P + c2 P**2 - ..., whose c are positive as a rule.
"""
