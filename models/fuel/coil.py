"""Sizes the coils that take a duty from the fuel into a bubbled bath."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import PRINTED, Caution, Failure, Input, Order, Output
from thermoq.models.fuel.bath import RATED_FREEZING_POINT, BeyondAntifreezeData, FrozenBath
from thermoq.models.fuel.bubbles import BubbleCautions, Bubbles, bubble_cautions, bubble_group, bubbled_film
from thermoq.models.fuel.charge import TEMPERATURES, CrystallisationPoint, Fuel, fuel_at
from thermoq.models.fuel.coiled_tube import (
    OutsideHelixRange,
    Tubes,
    fuel_side,
    outlet_wall,
    outside_helix_range,
    wind_coils,
)
from thermoq.models.fuel.cooling import FREEZING, FreezingMargin
from thermoq.models.kernel.maths import any_of, compiled, log1p, negate, sqrt, where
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
    freezing: Annotated[bool, Caution(FREEZING)]
    bubbles: BubbleCautions
    helix: OutsideHelixRange
    extrapolated: BeyondAntifreezeData


@compiled
def coil(case: Case) -> Outcome:
    inlet, bath, coils = case.fuel_inlet_temperature, case.bath_temperature, wind_coils(case.tubes)
    # The specific heat is linear in temperature, so its square is linear in enthalpy.
    entering = fuel_at(case.grade, inlet).heat_capacity
    slope = entering - fuel_at(case.grade, inlet - 1.0).heat_capacity
    leaving = sqrt(entering**2 - 2.0 * slope * case.duty / case.fuel_flow)
    fuel_rate = case.fuel_flow * 0.5 * (entering + leaving)
    drop = case.duty / fuel_rate
    possible = drop < inlet - bath
    conductance = -fuel_rate * log1p(-drop / (inlet - bath))
    inside = fuel_side(coils, fuel_at(case.grade, inlet - 0.5 * drop), case.fuel_flow)
    inner_resistance = inside.resistance + coils.wall_resistance

    # A larger coil runs nearer to the bath's temperature, which weakens the film outside it.
    area, outer, moving = conductance * inner_resistance, 0.0 * drop, possible
    for _ in range(60):
        film = bubbled_film(case.bubbles, coils, area, bath)
        outer = where(moving, film.coefficient * (case.duty / film.heat) ** film.exponent, outer)
        better = conductance * (inner_resistance + 1.0 / outer)
        area, moving = better, moving & (abs(better - area) > 1e-10 * area)
        if not any_of(moving):
            break

    length, wall_excess = area / coils.girth, case.duty / (outer * area)
    coldest_wall = outlet_wall(inlet - drop, bath, inside.resistance, area / conductance)
    return Outcome(
        area=area,
        length=length,
        bath_coefficient=outer,
        fuel_coefficient=inside.coefficient,
        overall_coefficient=conductance / area,
        rayleigh_group=bubble_group(case.bubbles, coils, bath, wall_excess),
        fuel_outlet_temperature=inlet - drop,
        pressure_drop=inside.pressure_gradient * length,
        nitrogen_demand=case.duty / nitrogen.heat_taken(bath),
        freezing_margin=coldest_wall - case.crystallisation_temperature,
        frozen_bath=bath <= RATED_FREEZING_POINT,
        too_much=negate(possible),
        freezing=coldest_wall < case.crystallisation_temperature,
        bubbles=bubble_cautions(case.bubbles, coils, bath, case.duty, wall_excess, wall_excess),
        helix=outside_helix_range(coils, inside.reynolds, inside.reynolds),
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
)
