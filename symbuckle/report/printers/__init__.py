"""Expressions as text: for a terminal, for SymPy and for a spreadsheet."""
