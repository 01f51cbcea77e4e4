"""The numeric method against `solve_ivp` at a tight tolerance on the same equations."""

import numpy as np
import pytest

from benchmarks import fuel_peer
from tests.models.fuel.cases import SCHEMES, SOURCES, in_si, scatter
from thermoq.models.catalogue import builtin_model

BARE_IN_THE_SUN = {"insulation_thickness": 0.0, "solar_flux": "900 W/m²", "wind_speed": 0.0, "relative_humidity": 1.0}
SMALL_BATH = {
    "antifreeze_mass": "10 kg",
    "coil_length": 30.0,
    "sections": 2.0,
    "tube_bore": "14 mm",
    "bath_metal_mass": 0.0,
}
RECOOLED = {"fuel_start_temperature": "-15 °C", "equipment_start_temperature": "34 °C"}
CASES = {
    "sections in series": ("recuperative", {"fuel_path": "series", "sections": 7.0, "fuel_flow": 2.0}),
    "carry-over sets in": ("recuperative", {"nitrogen_flow": 0.35}),
    "swept by its vapour": ("recuperative", {"nitrogen_flow": 0.5, "section_bore": "30 mm"}),
    "fuel turns laminar": ("recuperative", {"fuel_flow": 0.7, "fuel": "TS-1"}),
    "bare sections": ("recuperative", {**BARE_IN_THE_SUN, "nitrogen_flow": 0.6, "section_length": 25.0}),
    "stiff: a light wall": ("bubbling", {"tank_mass": "1 kg", "wall_coefficient_multiplier": 10.0}),
    "stiff: no wall": ("bubbling", {"tank_mass": 0.0, **BARE_IN_THE_SUN}),
    "stiff: a film of fuel on a vast wall": (
        "bubbling",
        {
            "fuel_mass": 50.0,
            "tank_area": 2000.0,
            "tank_mass": "26 t",
            "nitrogen_flow": 0.001,
            "air_temperature": "-45 °C",
            "wall_coefficient_multiplier": 6.0,
        },
    ),
    "a heavy wall": ("bubbling", {"tank_mass": "100 t", "nitrogen_flow": 2.0}),
    "the bath warms and recovers": ("bath-cooling", {"nitrogen_flow": 0.3}),
    "the supply is short by a hair": ("bath-cooling", {"nitrogen_flow": 0.604}),
    "the bath never recovers": ("bath-cooling", {"nitrogen_flow": 0.05}),
    "stiff: a small bath": ("bath-cooling", {"nitrogen_flow": 0.2, "fuel_mass": "200 t", **SMALL_BATH}),
    "deckwer": ("bath-cooling", {"bath_correlation": "deckwer", **BARE_IN_THE_SUN}),
    "stiff: a small second loop": ("two-loop", {"nitrogen_flow": 0.2, "shell_mass": 0.0, **SMALL_BATH}),
    "warm sections, stored liquid": ("recuperative", {**RECOOLED, "nitrogen_storage_pressure": "5 bar"}),
    "a warm bath with an economiser": (
        "bath-cooling",
        {**RECOOLED, "economiser_effectiveness": 0.8, "nitrogen_flow": 0.15},
    ),
    "a bath that is ready": ("two-loop", {"equipment_start_temperature": "-50 °C", "economiser_effectiveness": 0.5}),
    "a weak heater": ("bath-heating", {"heater_power": "15 kW"}),
    "demand rises past the heater": (
        "bath-heating",
        {
            "fuel_start_temperature": "-50 °C",
            "bath_temperature": "90 °C",
            "coil_length": 5.0,
            "fuel_flow": 4.0,
            "heater_power": "80 kW",
        },
    ),
}
# The input that is lowered until the target is all but out of reach, and a value at which it is.
LIMITS = {
    "recuperative": ("nitrogen_flow", 0.002),
    "bubbling": ("nitrogen_flow", 0.002),
    "bath-cooling": ("nitrogen_flow", 0.002),
    "two-loop": ("coil_length", 1.0),
    "bath-heating": ("heater_power", 100.0),
}


def assert_agrees(name, values):
    model = builtin_model(name)
    batch, expected = model.evaluate(values), fuel_peer.SCHEMES[name](model.complete(values), fuel_peer.TIGHT)
    assert (batch.reason(0) is None) == (expected is not None), batch.reason(0)
    if expected is not None:
        # A heat that is a small difference is held to a share of the whole balance.
        whole = sum(abs(batch.outputs[source][0]) for source in SOURCES)
        for output, value in expected.items():
            slack = 2e-4 * whole if output.startswith("heat_from") else 0.0
            assert batch.outputs[output][0] == pytest.approx(value, rel=1e-3, abs=slack), output
    return batch


@pytest.mark.parametrize("name", SCHEMES)
def test_at_the_defaults(name):
    assert assert_agrees(name, {}).reason(0) is None


@pytest.mark.parametrize("case", CASES)
def test_in_a_hard_case(case):
    name, typed = CASES[case]
    assert assert_agrees(name, in_si(name, **typed)).reason(0) is None


@pytest.mark.parametrize("margin", [1e-2, 1e-4, -1e-4])
@pytest.mark.parametrize("name", SCHEMES)
def test_on_either_side_of_the_edge_of_reach(name, margin):
    model, (key, short) = builtin_model(name), LIMITS[name]
    case = {"insulation_thickness": 0.002}
    enough = model.complete({})[key]
    for _ in range(40):
        middle = (short + enough) / 2
        short, enough = (middle, enough) if model.evaluate(case | {key: middle}).status[0] else (short, middle)
    reason = assert_agrees(name, case | {key: enough * (1 + margin)}).reason(0)
    assert reason is None if margin > 0 else "never reaches" in reason


@pytest.mark.parametrize("name", SCHEMES)
def test_across_the_range(name):
    cases = scatter(name, 1, 0.25, 64)
    del cases["method"], cases["hold_time"]
    for place in np.flatnonzero(builtin_model(name).evaluate(cases).status == 0)[:10]:
        assert_agrees(name, {key: float(column[place]) for key, column in cases.items()})


def test_a_small_bath_that_settles_short_of_the_target_is_not_taken_to_recover():
    case = {"fuel_mass": 238e3, "nitrogen_flow": 0.0122, "air_temperature": 327.0, "antifreeze_mass": 110.0}
    assert "never reaches" in assert_agrees("bath-cooling", case).reason(0)
