"""Coils that carry the fuel through antifreeze. Resistances are per square metre of the tube's outside."""

from math import pi
from typing import Annotated, NamedTuple

from thermoq.models.correlations import helical_coil
from thermoq.models.correlations.effectiveness import one_stream
from thermoq.models.correlations.helical_coil import CURVATURE_RANGE, REYNOLDS_RANGE, Helix
from thermoq.models.declaration import PRINTED, Caution, Failure, Input
from thermoq.models.fuel.charge import Fuel, fuel_at, multiplier
from thermoq.models.fuel.piping import STEEL_CONDUCTIVITY, PipeLimits, bursting_pressure, pipe_limits
from thermoq.models.kernel.maths import any_of, compiled, exp, log, maximum, where
from thermoq.models.properties.liquid import Liquid, prandtl

CoilLength = Annotated[float, Input("m", "Length of tube in each coil", default="75 m", within=("1 m", "300 m"))]


TIGHTEST_HELIX = 3.0
"""In diameters of the tube: a bend whose radius is under 1.5 diameters flattens it."""


class CoilLimits(NamedTuple):
    kinked: Annotated[
        bool, Failure("the tube cannot be wound so tightly: coil_diameter is under three of its diameters")
    ]
    pipes: PipeLimits
    helix: Annotated[
        bool,
        Caution(
            "The fuel in the coil is outside the range of the helical-coil correlation: a Reynolds number of "
            "100 to 150 000, in a coil 5 to 83 bores across that has at least one whole turn."
        ),
    ]


class Tubes(NamedTuple):
    sections: Annotated[
        float,
        Input(
            "",
            "Coils in parallel, which share the fuel equally",
            default=4,
            within=(1, 24),
            whole=True,
            words="number of coils",
        ),
    ]
    tube_bore: Annotated[
        float, Input("m", "Bore of the coil's tube", default="22 mm", within=("5 mm", "100 mm"), origin=PRINTED)
    ]
    tube_wall_thickness: Annotated[
        float,
        Input("m", "Wall of the coil's stainless tube", default="1 mm", within=("0.3 mm", "10 mm"), origin=PRINTED),
    ]
    coil_diameter: Annotated[float, Input("m", "Diameter of the helix", default="0.6 m", within=("0.15 m", "5 m"))]
    fuel_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "the coefficient on the fuel's side",
            0.6,
            1.15,
            "Correlations for a laminar coil differ by up to a factor of two, and ours is high",
        ),
    ]
    bath_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "the coefficient on the antifreeze's side",
            0.85,
            1.15,
            "The paper on the bubbled coil gives a measurement error of up to 14.7 %",
        ),
    ]


class Coils(NamedTuple):
    tubes: Tubes
    shape: Helix
    diameter: float
    """The tube's outer diameter."""
    girth: float
    """Outer surface of all the coils, for each metre of one's length."""
    wall_resistance: float


class FuelSide(NamedTuple):
    coefficient: float
    resistance: float
    """Of the fuel's film alone, before the wall's correction."""
    reynolds: float
    prandtl: float
    speed: float
    pressure_gradient: float


class Film(NamedTuple):
    """A coefficient outside the tube that grows with its heat flow Q: coefficient·(Q/heat)^exponent."""

    coefficient: float
    heat: float
    exponent: float


@compiled
def wind_coils(tubes: Tubes) -> Coils:
    diameter = tubes.tube_bore + 2.0 * tubes.tube_wall_thickness
    wall = 0.5 * diameter * log(diameter / tubes.tube_bore) / STEEL_CONDUCTIVITY
    shape = helical_coil.helix(tubes.tube_bore / tubes.coil_diameter)
    return Coils(tubes, shape, diameter, tubes.sections * pi * diameter, wall)


@compiled
def fuel_side(coils: Coils, fuel: Liquid, flow: float) -> FuelSide:
    bore = coils.tubes.tube_bore
    mass_flux = 4.0 * flow / (coils.tubes.sections * pi * bore**2)
    reynolds = mass_flux * bore / fuel.viscosity
    nusselt = helical_coil.nusselt(reynolds, prandtl(fuel), coils.shape)
    coefficient = coils.tubes.fuel_coefficient_multiplier * nusselt * fuel.conductivity / bore
    friction = helical_coil.friction_factor(reynolds, coils.shape.curvature)
    gradient = friction * 0.5 * mass_flux**2 / (fuel.density * bore)
    return FuelSide(
        coefficient, coils.diameter / (bore * coefficient), reynolds, prandtl(fuel), mass_flux / fuel.density, gradient
    )


@compiled
def viscous_resistance(grade: Fuel, inside: FuelSide, wall: float) -> float:
    """The fuel's resistance, corrected for its viscosity on a wall at this temperature."""
    return inside.resistance / helical_coil.wall_correction(inside.prandtl, prandtl(fuel_at(grade, wall)))


@compiled
def buoyant_film(at_one_kelvin: float, exponent: float, area: float) -> Film:
    """The film whose coefficient is at_one_kelvin·ΔT^exponent, where ΔT = Q/(α·area)."""
    return Film(at_one_kelvin, at_one_kelvin * area, exponent / (1.0 + exponent))


@compiled
def film_at_work(film: Film, area: float, inner_resistance: float, fuel_rate: float, difference: float) -> float:
    """The film's coefficient when the fuel comes in `difference` kelvin from the bath, by Newton's method."""
    drive = maximum(abs(difference), 1e-9) / film.heat
    log_heat = log(drive * one_stream(area / (inner_resistance + 0.5 / film.coefficient), fuel_rate))
    moving = drive > 0.0
    for _ in range(30):
        outer_resistance = exp(-film.exponent * log_heat) / film.coefficient
        overall = 1.0 / (inner_resistance + outer_resistance)
        passing = one_stream(overall * area, fuel_rate)
        feedback = film.exponent * outer_resistance * overall**2 * area * (1.0 / passing - 1.0 / fuel_rate)
        correction = (log(drive * passing) - log_heat) / (1.0 - feedback)
        log_heat, moving = where(moving, log_heat + correction, log_heat), moving & (abs(correction) > 0.01)
        if not any_of(moving):
            break
    return film.coefficient * exp(film.exponent * log_heat)


@compiled
def outlet_wall(outlet: float, bath: float, fuel_resistance: float, whole_resistance: float) -> float:
    """The wall that the fuel touches as it leaves, where it is nearest to the bath's temperature."""
    return outlet - (outlet - bath) * fuel_resistance / whole_resistance


@compiled
def coil_limits(coils: Coils, length: float, pressure: float, one: FuelSide, other: FuelSide) -> CoilLimits:
    """Over an operation in which the fuel's side goes from one state to the other."""
    tubes = coils.tubes
    strength = bursting_pressure(tubes.tube_bore, tubes.tube_wall_thickness)
    return CoilLimits(
        kinked=tubes.coil_diameter < TIGHTEST_HELIX * coils.diameter,
        pipes=pipe_limits(pressure, strength, maximum(one.speed, other.speed)),
        helix=outside(one.reynolds, REYNOLDS_RANGE)
        | outside(other.reynolds, REYNOLDS_RANGE)
        | outside(coils.shape.curvature, CURVATURE_RANGE)
        | (length < pi * tubes.coil_diameter),
    )


@compiled
def outside(value: float, limits: tuple[float, float]) -> bool:
    return (value < limits[0]) | (value > limits[1])
