"""Local searches, which improve one design."""
