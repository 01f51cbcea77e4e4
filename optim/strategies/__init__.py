"""Global searches."""
