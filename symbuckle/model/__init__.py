"""Immutable, validated columns and beams, and the values at which they are evaluated."""
