"""The converged buckling loads, by a spectral method that shares no mathematics with the others."""
