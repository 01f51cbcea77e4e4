"""The reference pressure and temperature, in SI."""

ATMOSPHERE = 101325.0
ZERO_CELSIUS = 273.15
