"""Converged numbers: by collocation in floats, and to many digits in balls."""
