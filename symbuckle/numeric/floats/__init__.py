"""Floating-point routines.

These modules use only NumPy, SciPy and each other, because their functions are copied into the
exported modules. So the library and its exports run the same code.
"""
