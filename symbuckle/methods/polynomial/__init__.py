"""What the methods share that iterate on a system, and give a polynomial in its eigenvalue."""
