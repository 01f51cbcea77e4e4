"""Fluid properties against temperature, in SI. Users' own models may call them."""
