"""What is said of an optimum once it is found."""
