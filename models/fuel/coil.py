"""Sizes the coils that take a duty from the fuel into a bubbled bath."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import PRINTED, Failure, Input, Order, Output
from thermoq.models.fuel.bath import RATED_FREEZING_POINT, BeyondAntifreezeData, FrozenBath
from thermoq.models.fuel.bubbles import BubbleCautions, Bubbles, bubble_cautions, bubble_group, bubbled_film
from thermoq.models.fuel.charge import TEMPERATURES, CrystallisationPoint, Fuel, fuel_at, mean_heat_capacity
from thermoq.models.fuel.coiled_tube import (
    CoilLimits,
    Tubes,
    coil_limits,
    fuel_side,
    outlet_wall,
    viscous_resistance,
    wind_coils,
)
from thermoq.models.fuel.cooling import FreezingMargin, StoragePressure
from thermoq.models.fuel.fuel_limits import FuelLimits, WallCautions, fuel_limits, wall_cautions
from thermoq.models.fuel.sketches import coil_sketch
from thermoq.models.kernel.maths import any_of, compiled, log1p, minimum, negate, where
from thermoq.models.physics import physical_model
from thermoq.models.properties import antifreeze, nitrogen


def _coefficient(meaning: str) -> Output:
    return Output("W/(m^2*K)", meaning, shown="W/(m²·K)")


class Case(NamedTuple):
    duty: Annotated[float, Input("W", "Heat to take from the fuel", default="3.5 kW", within=("0.01 kW", "2000 kW"))]
    grade: Fuel
    fuel_flow: Annotated[
        float,
        Input(
            "kg/s",
            "Fuel pumped through all the coils together",
            default="0.16 kg/s",
            within=("0.01 kg/s", "50 kg/s"),
            origin=PRINTED,
        ),
    ]
    fuel_inlet_temperature: Annotated[
        float, Input("K", "Temperature of the fuel that enters", default="0 °C", within=TEMPERATURES)
    ]
    bath_temperature: Annotated[
        float, Input("K", "Temperature at which the bath is held", default="-25 °C", within=("-70 °C", "60 °C"))
    ]
    tubes: Tubes
    bubbles: Bubbles
    nitrogen_storage_pressure: StoragePressure
    crystallisation_temperature: CrystallisationPoint


class Outcome(NamedTuple):
    area: Annotated[float, Output("m^2", "Outer surface of all the coils", shown="m²", words="coil surface")]
    length: Annotated[float, Output("m", "Length of tube in each coil", words="tube length per coil")]
    bath_coefficient: Annotated[float, _coefficient("Coefficient outside the tube")]
    fuel_coefficient: Annotated[float, _coefficient("Coefficient inside the tube")]
    overall_coefficient: Annotated[float, _coefficient("Overall coefficient, on the outer surface")]
    rayleigh_group: Annotated[float, Output("", "Ra·V_a/V_g")]
    fuel_outlet_temperature: Annotated[float, Output("K", "Temperature of the fuel that leaves", shown="°C")]
    pressure_drop: Annotated[float, Output("Pa", "Friction in a coil", shown="kPa", difference=True)]
    nitrogen_demand: Annotated[float, Output("kg/s", "Liquid nitrogen that takes the duty out of the bath")]
    freezing_margin: FreezingMargin
    frozen_bath: FrozenBath
    too_much: Annotated[bool, Failure("no coil can take this duty: the fuel would have to leave colder than the bath")]
    fuel: FuelLimits
    wall: WallCautions
    bubbles: BubbleCautions
    limits: CoilLimits
    extrapolated: BeyondAntifreezeData


@compiled
def coil(case: Case) -> Outcome:
    inlet, bath, coils = case.fuel_inlet_temperature, case.bath_temperature, wind_coils(case.tubes)
    drop, fuel_rate = 0.0 * inlet, 0.0 * inlet
    for _ in range(5):
        fuel_rate = case.fuel_flow * mean_heat_capacity(case.grade, inlet, inlet - minimum(drop, inlet - bath))
        drop = case.duty / fuel_rate
    possible = drop < inlet - bath
    conductance = -fuel_rate * log1p(-drop / (inlet - bath))
    inside = fuel_side(coils, fuel_at(case.grade, inlet - 0.5 * drop), case.fuel_flow)

    # A larger coil runs nearer to the bath's temperature, which weakens the films on both sides.
    viscous, outer, moving = inside.resistance, 0.0 * drop, possible
    area = conductance * (viscous + coils.wall_resistance)
    for _ in range(60):
        film = bubbled_film(case.bubbles, coils, area, bath)
        outer = where(moving, film.coefficient * (case.duty / film.heat) ** film.exponent, outer)
        beyond = coils.wall_resistance + 1.0 / outer
        wall = bath + case.duty / conductance * beyond / (viscous + beyond)
        viscous = where(moving, viscous_resistance(case.grade, inside, wall), viscous)
        better = conductance * (viscous + beyond)
        area, moving = better, moving & (abs(better - area) > 1e-10 * area)
        if not any_of(moving):
            break

    length, wall_excess = area / coils.girth, case.duty / (outer * area)
    coldest_wall = outlet_wall(inlet - drop, bath, viscous, area / conductance)
    return Outcome(
        area=area,
        length=length,
        bath_coefficient=outer,
        fuel_coefficient=inside.coefficient * inside.resistance / viscous,
        overall_coefficient=conductance / area,
        rayleigh_group=bubble_group(case.bubbles, coils, bath, wall_excess),
        fuel_outlet_temperature=inlet - drop,
        pressure_drop=inside.pressure_gradient * length,
        nitrogen_demand=case.duty / (nitrogen.heat_taken(bath) - nitrogen.stored_heat(case.nitrogen_storage_pressure)),
        freezing_margin=coldest_wall - case.crystallisation_temperature,
        frozen_bath=bath <= RATED_FREEZING_POINT,
        too_much=negate(possible),
        fuel=fuel_limits(case.grade.fuel, inlet - drop, inlet, bath),
        wall=wall_cautions(case.grade.fuel, coldest_wall, case.crystallisation_temperature),
        bubbles=bubble_cautions(case.bubbles, coils, bath, case.duty, wall_excess, wall_excess),
        limits=coil_limits(coils, length, inside.pressure_gradient * length, inside, inside),
        extrapolated=bath < antifreeze.TEMPERATURE_RANGE[0],
    )


MODEL = physical_model(
    "coil",
    coil,
    title="The coil that takes a duty from the fuel into a bubbled antifreeze bath",
    source="Vestnik MGTU im. N. E. Baumana, Natural Sciences, 2019 no. 3",
    headline=("area", "length", "bath_coefficient", "fuel_coefficient", "overall_coefficient", "freezing_margin"),
    redeclare={
        "fuel": {"default": "TS-1"},
        "sections": {"default": 1},
        "coil_diameter": {"default": "0.35 m"},
        "bath_cross_section": {"default": "0.15 m²"},
    },
    orders=(Order("bath_temperature", "fuel_inlet_temperature", "the bath must be colder than the fuel"),),
    sketch=coil_sketch,
)
