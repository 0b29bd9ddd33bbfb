"""Plots of a result, and the sketch of a member."""
