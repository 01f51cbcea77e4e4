"""Physical constants, in SI."""

from thermoq.models.properties.constants import ATMOSPHERE, ZERO_CELSIUS

__all__ = ["ATMOSPHERE", "GRAVITY", "STEFAN_BOLTZMANN", "ZERO_CELSIUS"]

GRAVITY = 9.80665
STEFAN_BOLTZMANN = 5.670374419e-8
