"""The heater's pictures: where its thermal resistance lies, and how a treatment's gain fades."""

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.charts import Bars, Chart, Lines, Vary
from thermoq.models.declaration import Output
from thermoq.models.heater.inputs import BARE, TREATMENTS, Treatment

PARTS = {
    "Condensate and coating": "steam_resistance_share",
    "Air": "air_resistance_share",
    "Tube wall": "wall_resistance_share",
    "Fouling": "fouling_resistance_share",
    "Water": "water_resistance_share",
}
LIVES_SHOWN = 4


def heater_charts(vary: Vary) -> list[Chart]:
    case = vary()
    changes: dict[str, float | str | Floats | None] = {}
    note = ""
    if case["tube_treatment"][0] == BARE or case["treated_fraction"][0] == 0:
        changes = {**dict.fromkeys(Treatment._fields), "tube_treatment": "laser-texture"}
        note = "The tubes of this case are bare. The paper's laser texture is shown for comparison."
    bare, treated = vary(tube_treatment="none"), vary(**changes)
    label = TREATMENTS[int(treated["tube_treatment"][0])].replace("-", " ").capitalize()

    last = max(LIVES_SHOWN * treated["treatment_life"][0], treated["service_age"][0])
    ages = np.linspace(0, last, 61)
    ageing = vary(**{**changes, "service_age": ages})["overall_coefficient"]
    curves = {label: ageing, "Bare": np.full_like(ages, bare["overall_coefficient"][0])}
    return [
        Bars(
            "Where the thermal resistance lies",
            "Thermal resistance",
            Output("m^2*K/W", shown="m²·K/kW"),
            _resistances({"Bare": bare, label: treated}),
            note,
        ),
        Lines(
            "How the gain fades with service age",
            "Service age",
            Output("s", shown="year"),
            ages,
            "Overall coefficient",
            Output("W/(m^2*K)", shown="W/(m²·K)"),
            {name: curve for name, curve in curves.items() if np.isfinite(curve).any()},
            f"{note} The treatment's life is assumed, not measured.".strip(),
        ),
    ]


def _resistances(cases: dict[str, dict[str, Floats]]) -> dict[str, dict[str, float]]:
    """Leaves out a case that has no solution, and a part that no case has."""
    solved = {name: case for name, case in cases.items() if np.isfinite(case["overall_coefficient"][0])}
    parts = {part: share for part, share in PARTS.items() if any(case[share][0] for case in solved.values())}
    return {
        name: {part: float(case[share][0] / case["overall_coefficient"][0]) for part, share in parts.items()}
        for name, case in solved.items()
    }
