"""Text to SymPy expressions, supports and quantities. Nothing here evaluates text as code."""
