"""Cooling and heating rocket kerosene at a launch site."""
