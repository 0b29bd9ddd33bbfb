"""Converged eigenvalues from a problem's energy, which is stated apart from its system."""
