"""The parts of a beam-column: its loads, and its equilibrium by the energy."""
