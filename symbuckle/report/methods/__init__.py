"""What is said of each method's result."""
