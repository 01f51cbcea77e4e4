"""Heat transfer to a tube in a bath that gas bubbles through. Coefficients are in W/(m²·K)."""

from thermoq.models.correlations.constants import GRAVITY
from thermoq.models.kernel.maths import compiled
from thermoq.models.properties.liquid import Liquid, prandtl

# Where the correlation for a coil in antifreeze was measured.
GROUP_RANGE = (2.5e4, 4.6e5)
VOLUME_RATIO_RANGE = (1.74, 2.37)
BATH_RANGE = (243.0, 293.15)

DECKWER_EXPONENT = 0.25
MOST_GAS_VELOCITY = 0.1
"""m/s. Beyond it the measured coefficient levels off, and Deckwer's goes on rising."""


@compiled
def coil_in_antifreeze(bath: Liquid, group: float, diameter: float, factor: float, exponent: float) -> float:
    """Nu = C·group^n, where the group is Ra·V_a/V_g (Vestnik MGTU, Natural Sciences, 2019 no. 3)."""
    return factor * group**exponent * bath.conductivity / diameter  # type: ignore[no-any-return]


@compiled
def deckwer(bath: Liquid, gas_velocity: float) -> float:
    """St = 0.1·(Re·Fr·Pr²)^−¼ in a bubble column (Deckwer). The velocity is the superficial one, in m/s."""
    stirring = gas_velocity * GRAVITY * bath.viscosity / (bath.density * prandtl(bath) ** 2)
    return 0.1 * bath.density * bath.heat_capacity * stirring**DECKWER_EXPONENT  # type: ignore[no-any-return]
