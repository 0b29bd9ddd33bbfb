"""Perturbation series of an eigenvalue, and the closed forms that sum them."""
