"""An exchanger's pictures: the temperatures along it, and where its thermal resistance lies."""

import numpy as np

from thermoq.models.charts import Bars, Chart, Lines, Vary
from thermoq.models.declaration import Output
from thermoq.models.exchanger.streams import HOT


def exchanger_charts(vary: Vary) -> list[Chart]:
    case = {name: float(column[0]) for name, column in vary().items()}
    resistances = _resistances(case)
    return [
        _profile(case, resistances),
        Bars(
            "Where the thermal resistance lies",
            "Thermal resistance",
            Output("m^2*K/W", shown="m²·K/kW"),
            {"In service": resistances},
        ),
    ]


def _resistances(case: dict[str, float]) -> dict[str, float]:
    """Each on the model's `area`."""
    scales = {"hot": 1.0, "cold": 1.0}
    if "tube_diameter" in case:
        inside = "cold" if case.get("shell_side", case.get("annulus_side")) == HOT else "hot"
        scales[inside] = case["tube_diameter"] / (case["tube_diameter"] - 2 * case["tube_wall_thickness"])
    hot, cold = (scale / case[f"{side}_coefficient"] for side, scale in scales.items())
    return {
        "Hot film": hot,
        "Hot fouling": scales["hot"] * case["hot_fouling"],
        "Wall": 1 / case["clean_coefficient"] - hot - cold,
        "Cold fouling": scales["cold"] * case["cold_fouling"],
        "Cold film": cold,
    }


def _profile(case: dict[str, float], resistances: dict[str, float]) -> Lines:
    hot_inlet, cold_outlet, factor = (
        case["hot_inlet_temperature"],
        case["cold_outlet_temperature"],
        case["correction_factor"],
    )
    drop, rise = hot_inlet - case["hot_outlet_temperature"], cold_outlet - case["cold_inlet_temperature"]
    # The difference between the streams changes exponentially along the surface. It is reckoned from its wide end.
    place, narrowing = np.linspace(0, 1, 41), (drop - rise) * factor / case["mean_temperature_difference"]
    decay = max(abs(narrowing), 1e-9)
    passed = np.expm1(-decay * place) / np.expm1(-decay)
    passed = passed if narrowing > 0 else 1 - passed[::-1]
    hot, cold = hot_inlet - passed * drop, cold_outlet - passed * rise
    to_metal = (resistances["Hot film"] + resistances["Hot fouling"] + resistances["Wall"] / 2) * case[
        "overall_coefficient"
    ]
    note = f"Drawn as counterflow between the same ends. The real passes have {factor:.2f} of its mean difference."
    return Lines(
        "Temperatures along the exchanger",
        "Surface from the hot inlet",
        Output("m^2"),
        place * case["area"],
        "Temperature",
        Output("K", shown="°C"),
        {"Hot fluid": hot, "Wall": hot - to_metal * (hot - cold), "Cold fluid": cold},
        note if factor < 1 - 1e-9 else "",
    )
