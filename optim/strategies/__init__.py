"""Searches of the whole design space. `catalogue.py` lists them."""
