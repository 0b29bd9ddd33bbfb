"""Floating-point routines.

Apart from `compiled`, these modules use nothing of this project, because their functions are
copied into the exported Python modules. The library and its exports thus run the same code.
"""
