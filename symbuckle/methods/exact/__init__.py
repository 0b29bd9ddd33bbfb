"""Exact characteristic equations, built from a table of solution pairs."""
