"""Ball arithmetic, in which each number carries a proved bound on its error."""
