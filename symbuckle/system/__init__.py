"""A linear first-order system with its conditions, which is all that a solver knows."""
