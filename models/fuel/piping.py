"""The stainless pipes that the fuel is pumped through: their mass, and the pressure and speed that they stand."""

from math import pi
from typing import Annotated, NamedTuple

from thermoq.models.declaration import Caution, Failure, Output
from thermoq.models.kernel.maths import compiled, minimum

STEEL_DENSITY = 7900.0  # kg/m³
STEEL_CONDUCTIVITY = 15.0  # W/(m·K)
YIELD_STRESS = 205e6  # Pa, annealed
PLATE_MODULUS = 200e9 / (1.0 - 0.3**2)  # Pa, E/(1 − ν²)

# Our estimates of ordinary practice.
DESIGN_FACTOR = 3.0
USUAL_PRESSURE = 1.6e6  # Pa
USUAL_SPEED = 7.0  # m/s
MOST_PRESSURE = 1e7  # Pa
MOST_SPEED = 30.0  # m/s

PumpPressure = Annotated[
    float, Output("Pa", "Most pressure that the fuel's pump must add", shown="kPa", difference=True)
]


class PipeLimits(NamedTuple):
    ruptured: Annotated[bool, Failure("the fuel's pressure would burst or crush the exchanger's pipes")]
    unpumpable: Annotated[
        bool, Failure("the fuel would need over 100 bar, or flow faster than 30 m/s, to get through the exchanger")
    ]
    strained: Annotated[
        bool,
        Caution(
            "The fuel's pressure is over a third of what would burst or crush the exchanger's pipes, "
            "which leaves too little margin to build them. Thicken their wall."
        ),
    ]
    high_pressure: Annotated[
        bool, Caution("The fuel needs more than 16 bar to get through, beyond ordinary pumps and fittings.")
    ]
    fast: Annotated[
        bool,
        Caution("The fuel flows faster than 7 m/s in the exchanger, which risks erosion and static charge."),
    ]


@compiled
def pipe_mass(bore: float, wall: float, length: float) -> float:
    return STEEL_DENSITY * pi * (bore + wall) * wall * length


@compiled
def bursting_pressure(bore: float, wall: float) -> float:
    """At which the hoop stress yields the wall (Barlow)."""
    return 2.0 * YIELD_STRESS * wall / (bore + wall)


@compiled
def crushing_pressure(bore: float, wall: float) -> float:
    """From outside, at which a long pipe buckles or yields."""
    return minimum(2.0 * PLATE_MODULUS * (wall / (bore + wall)) ** 3, bursting_pressure(bore, wall))


@compiled
def pipe_limits(pressure: float, strength: float, speed: float) -> PipeLimits:
    return PipeLimits(
        ruptured=pressure > strength,
        unpumpable=(pressure > MOST_PRESSURE) | (speed > MOST_SPEED),
        strained=DESIGN_FACTOR * pressure > strength,
        high_pressure=pressure > USUAL_PRESSURE,
        fast=speed > USUAL_SPEED,
    )
