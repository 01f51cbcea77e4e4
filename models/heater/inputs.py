"""The inputs that the three physical heater models share. The defaults are a PSG-2300-2-8-I at 102 MW."""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import PRINTED, Input, Order, Plausible, Preset
from thermoq.models.properties import water
from thermoq.models.properties.insulation import Insulation

TREATMENTS = ("none", "laser-texture", "fluoropolymer", "monolayer")
BARE = 0.0
MATERIALS = ("copper-nickel", "brass", "carbon-steel", "stainless-steel", "titanium", "copper-nickel-90-10")


def _by_treatment(unit: str, *values: float) -> Preset:
    return Preset("tube_treatment", {name: f"{v} {unit}" for name, v in zip(TREATMENTS, values, strict=True)})


def _by_material(unit: str, *values: float) -> Preset:
    return Preset("tube_material", {name: f"{v} {unit}" for name, v in zip(MATERIALS, values, strict=True)})


def _multiplier(coefficient: str, low: float, high: float, reason: str) -> Input:
    meaning = f"Multiplier on the {coefficient} coefficient"
    return Input("", meaning, default=1, within=(0.2, 5), plausible=Plausible(low, high, reason))


def _factor(low: float, high: float, reason: str) -> Plausible:
    return Plausible(low, high, reason, relative=True)


# Each model is given two of these three, and finds the other.
AREA = Input(
    "m^2", "Outer area of the tubes", words="tube area", default="2300 m²", within=("1 m²", "20000 m²"), origin=PRINTED
)
STEAM_PRESSURE = Input(
    "Pa", "Absolute pressure of the steam in the shell", default="0.11 MPa", within=water.PRESSURE_RANGE
)
OUTLET_TEMPERATURE = Input("K", "Temperature at which the water must leave", default="95 °C", within=("2 °C", "250 °C"))
WATER_WARMS = Order("water_inlet_temperature", "water_outlet_temperature", "the water must leave warmer than it enters")

SHELL_INSULATION = {"insulation": {"default": "mineral-wool"}, "insulation_thickness": {"default": "60 mm"}}


class Water(NamedTuple):
    water_flow: Annotated[
        float, Input("kg/s", "Flow of network water", default="3500 t/h", within=("1 t/h", "20000 t/h"))
    ]
    water_inlet_temperature: Annotated[
        float, Input("K", "Temperature at which the water enters", default="70 °C", within=("1 °C", "200 °C"))
    ]
    water_pressure: Annotated[
        float,
        Input(
            "Pa",
            "Absolute pressure of the water at the outlet",
            default="0.78 MPa",
            within=("0.05 MPa", "2 MPa"),
            origin=PRINTED,
        ),
    ]
    fouling_resistance: Annotated[
        float,
        Input(
            "m^2*K/W",
            "Resistance of the deposit inside the tubes",
            default="5e-5 m²·K/W",
            within=(0, 5e-3),
            plausible=Plausible(
                "2e-5 m²·K/W",
                "1.8e-4 m²·K/W",
                "Freshly cleaned tubes, up to the 0.9e-4 to 1.8e-4 of design tables for treated water",
            ),
        ),
    ]
    water_coefficient_multiplier: Annotated[
        float,
        _multiplier(
            "water-side",
            0.9,
            1.1,
            "Our estimate of the scatter about Gnielinski's correlation, and of uneven flow between tubes",
        ),
    ]
    friction_multiplier: Annotated[
        float,
        _multiplier(
            "pressure loss",
            0.9,
            1.4,
            "Our estimate: commercial and fouled tubes are not smooth, and the turns' loss is assumed",
        ),
    ]


class Steam(NamedTuple):
    steam_superheat: Annotated[
        float,
        Input(
            "K",
            "How far above saturation the steam arrives",
            difference=True,
            default="0 K",
            within=(0, water.MOST_SUPERHEAT),
        ),
    ]
    air_fraction: Annotated[
        float,
        Input(
            "",
            "Air's share of the mass of the arriving steam",
            default=0,
            within=(0, 0.1),
            plausible=Plausible(0, 0.001, "Our estimate for a vented shell; one under vacuum draws air in"),
        ),
    ]
    film_coefficient_multiplier: Annotated[
        float,
        _multiplier(
            "film condensation",
            0.78,
            1.25,
            "Nusselt's rule for dripping gives 0.78 of Kern's over 20 rows; moving steam thins the film (our estimate)",
        ),
    ]
    dropwise_coefficient_multiplier: Annotated[
        float,
        _multiplier(
            "dropwise condensation",
            0.5,
            2,
            "Rose's correlation gives twice Kim and Kim's figure; drops from above or a flooded texture give less",
        ),
    ]


class Tubes(NamedTuple):
    tube_count: Annotated[
        float, Input("", "Tubes in all passes together", default=4999, within=(8, 30_000), whole=True)
    ]
    passes: Annotated[
        float, Input("", "Times that the water runs the length of the shell", default=4, within=(1, 8), whole=True)
    ]
    tube_rows: Annotated[
        float, Input("", "Tubes in a column down which condensate drips", default=20, within=(1, 100), whole=True)
    ]
    tube_diameter: Annotated[float, Input("m", "Outer diameter of a tube", default="24 mm", within=("10 mm", "60 mm"))]
    tube_wall_thickness: Annotated[
        float, Input("m", "Thickness of a tube's wall", default="1 mm", within=("0.3 mm", "4 mm"), origin=PRINTED)
    ]
    tube_material: Annotated[
        float, Input("", "Metal of the tubes", choices=MATERIALS, default="copper-nickel", origin=PRINTED)
    ]
    wall_conductivity: Annotated[
        float,
        Input(
            "W/(m*K)",
            "Thermal conductivity of the tube wall (printed for copper-nickel, which is far above the 90/10 alloy's)",
            default=_by_material("W/(m·K)", 127, 110, 50, 16, 21, 45),
            within=(5, 420),
            plausible=_factor(
                0.85,
                1.15,
                "Our estimate between grades of a metal; 90/10 copper-nickel is a tube_material of its own",
            ),
        ),
    ]
    tube_price: Annotated[
        float,
        Input(
            "USD/m^2",
            "Price of the heater per unit of tube area",
            default=_by_material("USD/m²", 250, 220, 130, 180, 420, 300),
            within=(0, 5000),
            plausible=_factor(0.6, 1.6, "Our estimate, with no quotation behind it"),
        ),
    ]


class Treatment(NamedTuple):
    tube_treatment: Annotated[float, Input("", "What makes the tubes repel water", choices=TREATMENTS, default="none")]
    treated_fraction: Annotated[float, Input("", "Share of the tubes that is treated", default=1, within=(0, 1))]
    service_age: Annotated[
        float,
        Input(
            "s",
            "Time in service since the treatment",
            default="0 year",
            within=("0 year", "100 year"),
            plausible=Plausible(
                "0 year",
                "10 year",
                "A heater must serve at every age until it is treated again, at most ten years on",
            ),
        ),
    ]
    # Bare tubes use none of the presets. Theirs only fill the column.
    contact_angle: Annotated[
        float,
        Input(
            "rad",
            "Angle between a drop and the treated surface",
            default=_by_treatment("°", 120, 150, 120, 110),
            within=("20 °", "175 °"),
            plausible=_factor(
                0.85, 1.05, "Our estimate: condensing steam wets a surface more than a drop placed on it does"
            ),
        ),
    ]
    contact_angle_hysteresis: Annotated[
        float,
        Input(
            "rad",
            "Advancing less receding contact angle",
            default=_by_treatment("°", 10, 10, 10, 20),
            within=("1 °", "60 °"),
            plausible=_factor(0.5, 2.5, "Our estimate: it grows as a surface roughens and soils"),
        ),
    ]
    coating_thickness: Annotated[
        float,
        Input(
            "m",
            "Thickness of the water-repellent layer",
            shown="µm",
            default=_by_treatment("nm", 100, 5, 100, 2),
            within=("0 µm", "100 µm"),
            plausible=_factor(0.5, 2, "Our estimate of how evenly a bundle can be coated"),
        ),
    ]
    coating_conductivity: Annotated[
        float,
        Input(
            "W/(m*K)",
            "Thermal conductivity of that layer",
            default="0.2 W/(m·K)",
            within=(0.05, 100),
            plausible=Plausible(0.15, 0.3, "Our estimate for polymers"),
        ),
    ]
    nucleation_density: Annotated[
        float,
        Input(
            "1/m^2",
            "Sites at which drops form",
            default=2.5e11,
            within=(1e9, 1e15),
            plausible=Plausible(
                2.5e10,
                1e12,
                "Our estimate: it is fitted to experiments, never measured, and is known to an order of magnitude",
            ),
        ),
    ]
    treatment_life: Annotated[
        float,
        Input(
            "s",
            "Service in which 63 % of the treated area wears back to film",
            default=_by_treatment("year", 4, 10, 4, 1),
            within=("0.01 year", "100 year"),
            plausible=_factor(
                0.05,
                1.5,
                "Such surfaces often flood within weeks (Ahlers and others, J. Adv. Res. 16, 2019)",
            ),
        ),
    ]
    treatment_price: Annotated[
        float,
        Input(
            "USD/m^2",
            "Price of treating the tubes once",
            default=_by_treatment("USD/m²", 0, 150, 40, 6),
            within=(0, 5000),
            plausible=_factor(0.5, 2, "Our estimate, with no quotation behind it"),
        ),
    ]


class Shell(NamedTuple):
    lagging: Insulation
    air_temperature: Annotated[
        float,
        Input(
            "K",
            "Temperature of the hall around the heater",
            default="20 °C",
            within=("-40 °C", "60 °C"),
            plausible=Plausible("10 °C", "35 °C", "Our estimate for a turbine hall, from winter to summer"),
        ),
    ]
    shell_emissivity: Annotated[
        float,
        Input(
            "",
            "Emissivity of the shell or its cladding",
            default=0.8,
            within=(0.02, 1),
            plausible=Plausible(0.1, 0.95, "Our estimate, from bright aluminium to paint"),
        ),
    ]


class Plant(NamedTuple):
    turbine_efficiency: Annotated[
        float,
        Input(
            "",
            "Share of the ideal work that the turbine gets from steam left in it",
            default=0.8,
            within=(0.3, 1),
            plausible=Plausible(0.7, 0.88, "Our estimate for the wet, low-pressure stages of a turbine"),
        ),
    ]
    exhaust_temperature: Annotated[
        float,
        Input(
            "K",
            "Saturation temperature at the turbine's exhaust",
            default="306 K",
            shown="°C",
            within=("5 °C", "80 °C"),
            plausible=Plausible(
                "25 °C", "42 °C", "Our estimate: a condenser at 3 to 8 kPa, as the cooling water changes"
            ),
        ),
    ]
    turbine_heat_drop: Annotated[
        float,
        Input(
            "J/kg",
            "Work of boiler steam that passes through the whole turbine",
            default="1150 kJ/kg",
            within=("300 kJ/kg", "2000 kJ/kg"),
            plausible=Plausible("1000 kJ/kg", "1300 kJ/kg", "Our estimate for turbines without and with reheat"),
        ),
    ]
    pump_efficiency: Annotated[
        float,
        Input(
            "",
            "Efficiency of the network pump and its motor",
            default=0.8,
            within=(0.2, 1),
            plausible=Plausible(0.65, 0.85, "Our estimate for a large pump, off and at its best point"),
        ),
    ]
    electricity_price: Annotated[
        float,
        Input(
            "USD/J",
            "Price of the pump's electricity",
            default="0.06 USD/kWh",
            within=("0 USD/kWh", "2 USD/kWh"),
            plausible=Plausible(
                "0.03 USD/kWh", "0.15 USD/kWh", "Our estimate, from a plant's own cost to an industrial tariff"
            ),
        ),
    ]
    operating_time: Annotated[
        float,
        Input(
            "s",
            "Time that the heater runs in a year",
            default="5000 h",
            within=("0 h", "8784 h"),
            plausible=Plausible("3000 h", "6500 h", "Our estimate of a heating season, in a mild and a cold climate"),
        ),
    ]
    heater_life: Annotated[
        float,
        Input(
            "s",
            "Time over which the heater and its insulation are paid for",
            default="25 year",
            within=("1 year", "60 year"),
            plausible=Plausible("15 year", "35 year", "Our estimate of a bundle's life"),
        ),
    ]


class Heater(NamedTuple):
    water: Water
    steam: Steam
    tubes: Tubes
    treatment: Treatment
    shell: Shell
    plant: Plant
