"""The analyses: one file each, listed in `catalogue.py`."""
