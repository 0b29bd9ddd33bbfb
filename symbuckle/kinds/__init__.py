"""The kinds of problem, one to a file."""
