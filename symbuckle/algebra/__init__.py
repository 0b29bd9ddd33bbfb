"""Exact integration: in closed form within a family of functions, or as named nested integrals."""
