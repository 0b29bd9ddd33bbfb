"""Roots, integrals and eigenvalues in numbers: once in floats, and once in balls."""
