"""Picard iteration, and its trial shapes."""
