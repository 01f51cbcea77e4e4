"""Models that are not Python: outside programs and FMUs."""
