"""Problem files: reading them, and turning each into a document."""
