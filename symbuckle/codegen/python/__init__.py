"""The standalone NumPy module."""
