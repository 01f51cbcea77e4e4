"""Natural ventilation of a hot shop."""
