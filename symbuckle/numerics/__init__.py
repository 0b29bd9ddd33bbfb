"""Floating-point routines.

Apart from `compiled` and `precision`, these modules use only NumPy, SciPy and each other, because
their functions are copied into the exported modules. The library and its exports run the same code.
"""
