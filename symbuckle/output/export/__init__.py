"""The standalone Python module."""
