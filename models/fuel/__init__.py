"""Cooling and heating a propellant at a launch site."""
