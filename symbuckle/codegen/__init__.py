"""Writes a result as a program."""
