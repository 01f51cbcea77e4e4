"""Where and how a run's work is done and kept."""
