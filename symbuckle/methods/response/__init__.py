"""The solution of a problem with right sides: exactly, by iteration, or in numbers."""
