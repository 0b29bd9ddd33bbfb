"""Expressions as text: for a terminal, LaTeX, SymPy and a spreadsheet."""
