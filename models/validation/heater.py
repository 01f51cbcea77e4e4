"""The figures of the paper on hydrophobic tubes in a network water heater, and a condenser from outside it."""

import math
from collections.abc import Iterator

from thermoq.models.correlations.constants import ZERO_CELSIUS
from thermoq.models.heater.steam_side import log_mean
from thermoq.models.properties import water
from thermoq.models.validation.comparison import Comparison, consistent, one_case, reproduced, wrong

COEFFICIENT = "W/(m²·K)"
TONNES_PER_HOUR = 3.6  # in one kg/s
PRESSURE = 0.2e6
FULL_DUTY = 203.5e6
INCH, FOOT = 0.0254, 0.3048  # m

# Worked out with CoolProp and ht, to which the tests hold them.
VISCOSITY_AT_140_CELSIUS = 0.1966e-3
WATER_COEFFICIENT_AT_140_CELSIUS = 15_415.0


def comparisons() -> Iterator[Comparison]:
    yield from _arithmetic()
    yield from _equipment()
    yield from _errors()
    yield _surface_condenser()


def _arithmetic() -> Iterator[Comparison]:
    name, ours = "heater-published", one_case("heater-published")
    yield reproduced(name, "Water-side coefficient", COEFFICIENT, 8406, ours["water_coefficient"])
    yield reproduced(name, "Overall coefficient", COEFFICIENT, 6714, ours["overall_coefficient"])
    yield reproduced(name, "Area for 203.5 MW", "m²", 1051, ours["area"])
    yield reproduced(name, "Ratio of the areas, in the text", "", 2.19, ours["area_ratio"])
    yield reproduced(name, "Heat flux with a film", "W/m²", 88_478, ours["film_heat_flux"])
    yield reproduced(name, "Duty of the smaller area at that flux", "MW", 92.9, ours["duty"] / 1e6)
    yield reproduced(name, "Steam for that duty", "t/h", 138.4, ours["steam_flow"] * TONNES_PER_HOUR)
    yield reproduced(
        name,
        "Steam said to be saved",
        "t/h",
        201.6,
        ours["claimed_steam_saving"] * TONNES_PER_HOUR,
        "The subtraction is right, but it compares two different duties.",
    )
    yield wrong(
        name,
        "Ratio of the areas, in the conclusion",
        "",
        1.19,
        ours["area_ratio"],
        2300 / 1051,
        "A misprint: 2300/1051.",
    )
    yield wrong(
        name,
        "Logarithmic mean of 85 K and 5.23 K",
        "K",
        28.85,
        log_mean(85 - 5.23, 5.23),
        28.61,
        "A slip of arithmetic. The model takes the printed value as an input.",
    )


def _equipment() -> Iterator[Comparison]:
    name, tables = "heater-pressure", "From our steam tables."
    saturation = water.saturation_temperature(PRESSURE)
    steam, condensate = (water.steam_enthalpy(ZERO_CELSIUS + 250, PRESSURE), water.enthalpy(saturation, PRESSURE))
    yield reproduced(name, "Saturation temperature at 0.2 MPa", "°C", 120.23, saturation - ZERO_CELSIUS, tables)
    yield reproduced(name, "Enthalpy of steam at 0.2 MPa and 250 °C", "kJ/kg", 2971.26, steam / 1e3, tables)
    yield reproduced(name, "Enthalpy of its condensate", "kJ/kg", 504.74, condensate / 1e3, tables)

    ours = one_case(name, tube_treatment="laser-texture")
    yield consistent(
        name,
        "Nominal duty",
        "MW",
        101.8,
        ours["duty"] / 1e6,
        0.01,
        "3500 t/h from 70 to 95 °C is assumed, to stand for this duty.",
    ).on("tuned")
    yield consistent(name, "Tube length", "m", 6.29, ours["tube_length"], 0.05, "4999 tubes of 24 mm are assumed.").on(
        "tuned"
    )
    yield consistent(
        name,
        "Steam pressure for the nominal duty, bare",
        "MPa",
        (0, 0.29),
        one_case(name)["steam_pressure"] / 1e6,
        0,
        "The paper gives only a limit.",
    )
    yield consistent(
        name,
        "Dropwise coefficient",
        COEFFICIENT,
        45_253,
        ours["steam_coefficient"],
        0.25,
        "Kim and Kim, on an assumed laser texture at the nominal duty.",
    )


def _errors() -> Iterator[Comparison]:
    name = "heater-sizing"
    heat_gain = water.enthalpy(ZERO_CELSIUS + 110, 0.78e6) - water.enthalpy(ZERO_CELSIUS + 70, 0.78e6)
    superheat = ZERO_CELSIUS + 250 - water.saturation_temperature(PRESSURE)
    bare, treated = (
        one_case(
            name,
            steam_pressure=PRESSURE,
            steam_superheat=superheat,
            water_flow=FULL_DUTY / heat_gain,
            water_inlet_temperature="70 °C",
            water_outlet_temperature="110 °C",
            tube_treatment=treatment,
        )["steam_flow"]
        * TONNES_PER_HOUR
        for treatment in ("none", "laser-texture")
    )
    yield wrong(
        name,
        "Steam for 203.5 MW on treated tubes",
        "t/h",
        138.4,
        treated,
        FULL_DUTY / (2971.26e3 - 504.74e3) * TONNES_PER_HOUR,
        "It breaks the energy balance: 138.4 t/h carries 92.9 MW. With the paper's efficiency of 0.98 "
        "in place of our shell loss, the duty needs 303 t/h.",
    )
    yield wrong(
        name,
        "Steam on treated tubes, as a share of bare",
        "%",
        round(100 * 138.4 / 340, 1),
        100 * treated / bare,
        100,
        "At one duty and one state of the steam, the surface cannot change the steam that condenses.",
    )
    hottest = one_case(
        "heater-rating",
        steam_pressure=PRESSURE,
        steam_superheat=superheat,
        water_flow="1000 t/h",
        water_inlet_temperature="115 °C",
        tube_treatment="laser-texture",
    )
    yield wrong(
        "heater-rating",
        "Hottest water from steam at 0.2 MPa",
        "°C",
        165,
        hottest["water_outlet_temperature"] - ZERO_CELSIUS,
        120.23,
        "Condensing steam cannot heat water past saturation. Ours is at the least printed flow.",
    )
    yield wrong(
        "heater-rating",
        "Viscosity of water at 140 °C",
        "mPa·s",
        1.778,
        1e3 * water.viscosity(ZERO_CELSIUS + 140),
        1e3 * VISCOSITY_AT_140_CELSIUS,
        "The printed value is nine times water's.",
    )
    hot = one_case("heater-pressure", water_inlet_temperature="115 °C", water_outlet_temperature="165 °C")
    yield wrong(
        "heater-pressure",
        "Water-side coefficient from 115 to 165 °C",
        COEFFICIENT,
        8406,
        hot["water_coefficient"],
        WATER_COEFFICIENT_AT_140_CELSIUS,
        "The paper's formula holds no velocity, so it is not one for forced convection. "
        "The correction is Gnielinski's with the wall's viscosity, at the assumed flow and tubes.",
    ).on("assumed inputs")


def _surface_condenser() -> Comparison:
    """Kern, Process Heat Transfer, 1950, example 12.7. The figure is recomputed from his inputs."""
    area, outer, wall, length = 31_250 * FOOT**2, 7 / 8 * INCH, 0.049 * INCH, 26 * FOOT
    inlet, steam = (ZERO_CELSIUS + (fahrenheit - 32) / 1.8 for fahrenheit in (70, 91.72))
    count = round(area / (math.pi * outer * length))
    ours = one_case(
        "heater-rating",
        area=area,
        steam_pressure=water.saturation_pressure(steam),
        water_inlet_temperature=inlet,
        water_flow=water.density(inlet) * 7.5 * FOOT * count / 2 * math.pi * (outer / 2 - wall) ** 2,
        tube_count=count,
        passes=2,
        tube_diameter=outer,
        tube_wall_thickness=wall,
        tube_material="brass",
        fouling_resistance=0,
    )
    return consistent(
        "heater-rating",
        "Clean overall coefficient of a surface condenser",
        COEFFICIENT,
        4090,
        ours["overall_coefficient"],
        0.1,
        "The Heat Exchange Institute's rule, recomputed for example 12.7 of Kern's Process Heat Transfer: "
        "7/8 in tubes, water at 70 °F and 7.5 ft/s. Brass and 20 rows are assumed. Nothing was set to match it.",
    ).on("design rule")
