"""The inputs from which a kind of problem is put together, and how each is read."""
