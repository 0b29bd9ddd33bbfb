"""Short fitted formulas for a load over a range of its parameters, and their errors."""
