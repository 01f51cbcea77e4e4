"""Insulating materials, as the inputs that a tank and a heater shell share. Every figure is assumed.

A layer is `Insulation(material, thickness, conductivity, price per m³)`, in SI.
The material is its place in `MATERIALS`.
"""

from typing import Annotated, NamedTuple

from thermoq.models.declaration import Input, Plausible, Preset
from thermoq.models.kernel.maths import compiled

__all__ = ["CONDUCTIVITY", "MATERIALS", "POLYURETHANE_LIMIT", "PRICE", "Insulation", "price_per_area", "resistance"]

MATERIALS = ("polyurethane", "mineral-wool", "foam-glass", "aerogel")


def _by_material(unit: str, *values: float) -> Preset:
    return Preset("insulation", {name: f"{v} {unit}" for name, v in zip(MATERIALS, values, strict=True)})


CONDUCTIVITY = _by_material("W/(m·K)", 0.027, 0.045, 0.042, 0.017)
PRICE = _by_material("USD/m³", 900, 450, 1100, 6000)
POLYURETHANE_LIMIT = 403.15
"""K. The foam degrades above it; the other materials stand any steam in the tables."""


class Insulation(NamedTuple):
    insulation: Annotated[float, Input("", "Insulating material", choices=MATERIALS, default="polyurethane")]
    insulation_thickness: Annotated[
        float, Input("m", "Thickness of the insulation", default="14.58 mm", within=("0 mm", "500 mm"))
    ]
    insulation_conductivity: Annotated[
        float,
        Input(
            "W/(m*K)",
            "Thermal conductivity of the insulation",
            default=CONDUCTIVITY,
            within=("0.005 W/(m·K)", "0.5 W/(m·K)"),
            plausible=Plausible(
                0.85, 1.4, "Our estimate: less when cold, more with age, damp and joints", relative=True
            ),
        ),
    ]
    insulation_price: Annotated[
        float,
        Input(
            "USD/m^3",
            "Installed price of the insulation",
            default=PRICE,
            within=(0, 50_000),
            plausible=Plausible(0.5, 2, "Our estimate, with no quotation behind it", relative=True),
        ),
    ]


@compiled
def resistance(layer: Insulation) -> float:
    """Thermal resistance, m²·K/W: thickness over conductivity.

    For a flat layer.

    >>> print(f"{resistance(Insulation(0.0, 0.05, 0.025, 900.0)):.4g}")
    2
    """
    return layer.insulation_thickness / layer.insulation_conductivity


@compiled
def price_per_area(layer: Insulation) -> float:
    """The price of one square metre: thickness times price.

    For a flat layer.

    >>> print(f"{price_per_area(Insulation(0.0, 0.05, 0.025, 900.0)):.4g}")
    45
    """
    return layer.insulation_thickness * layer.insulation_price
