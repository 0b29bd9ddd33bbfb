"""Runs a method on a problem, and compares the result with the reference."""
