"""Expressions as plain text and as NumPy code, and the templates."""
