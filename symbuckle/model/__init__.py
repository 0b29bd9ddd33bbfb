"""What every kind of problem is built from: inputs, the unit form, the system, and values."""
