"""Reading a study and running its analyses."""
