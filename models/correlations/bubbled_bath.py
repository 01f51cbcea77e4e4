"""Heat transfer to a tube in a bath that gas bubbles through. `bath` is a `properties.liquid.Liquid`."""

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
    """The coefficient outside a coil, W/(m²·K) (Vestnik MGTU, Natural Sciences, 2019 no. 3).

        α = factor·group^exponent·λ/d,    group = Ra·V_a/V_g

    d is the tube's diameter, in m. V_a/V_g is the ratio of the antifreeze's volume to the gas's. The measurements
    cover a group from 2.5·10⁴ to 4.6·10⁵, V_a/V_g from 1.74 to 2.37, and a bath from −30 to 20 °C. The example's
    factor and exponent are assumed, as in the model `coil`.

    >>> from thermoq.models.properties.liquid import antifreeze_at
    >>> print(f"{coil_in_antifreeze(antifreeze_at(250.0), 1e5, 0.025, 2.2, 0.25):.4g}")
    527.1
    """
    return factor * group**exponent * bath.conductivity / diameter  # type: ignore[no-any-return]


@compiled
def deckwer(bath: Liquid, gas_velocity: float) -> float:
    """The coefficient at a wall in a bubble column, W/(m²·K) (Deckwer).

        St = 0.1·(Re·Fr·Pr²)^−¼,    that is    α = 0.1·ρ·c_p·[u·g·μ/(ρ·Pr²)]^¼

    u is the superficial `gas_velocity`, in m/s. For u up to 0.1 m/s.

    >>> from thermoq.models.properties.liquid import antifreeze_at
    >>> print(f"{deckwer(antifreeze_at(250.0), 0.05):.4g}")
    1088
    """
    stirring = gas_velocity * GRAVITY * bath.viscosity / (bath.density * prandtl(bath) ** 2)
    return 0.1 * bath.density * bath.heat_capacity * stirring**DECKWER_EXPONENT  # type: ignore[no-any-return]
