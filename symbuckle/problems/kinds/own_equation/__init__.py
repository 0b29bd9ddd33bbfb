"""Takes a user's own equation to a first-order system, and apart from that to its reference."""
