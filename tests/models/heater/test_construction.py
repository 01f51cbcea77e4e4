"""A search over the whole range of the heater's geometry ends on nothing absurd, or says what is wrong with it."""

import numpy as np
import pytest

from tests.models.heater.cases import run, solve, whole_range
from thermoq.models.catalogue import builtin_model

GEOMETRY = ("area", "tube_count", "passes", "tube_rows", "tube_diameter", "tube_wall_thickness", "coating_thickness")


@pytest.mark.parametrize("name", ["heater-rating", "heater-sizing", "heater-pressure"])
def test_the_least_of_each_main_output_could_be_built(name):
    model = builtin_model(name)
    free = {key: column for key, column in whole_range(name, 10_000).items() if key in (*GEOMETRY, "tube_treatment")}
    batch = model.evaluate(free, interpret=True)
    case = free | batch.outputs
    for output in model.headline:
        anyhow = np.nanargmin(case[output])
        assert case["water_velocity"][anyhow] <= 10 and case["pressure_drop"][anyhow] <= 2.5e6
        assert case["tube_length"][anyhow] >= case["tube_diameter"][anyhow]
        unwarned = np.nanargmin(np.where(batch.flags == 0, case[output], np.nan))
        assert 0.3 <= case["water_velocity"][unwarned] <= 3 and case["pressure_drop"][unwarned] <= 3e5
        assert case["tube_wall_thickness"][unwarned] >= 0.5e-3 and case["tube_length"][unwarned] <= 15


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"tube_count": 8.0, "passes": 8.0}, "faster than 10 m/s"),
        ({"tube_count": 1500.0, "area": "20000 m²"}, "lose over 2.5 MPa"),
        ({"tube_count": 30_000.0, "area": "10 m²"}, "shorter than they are wide"),
        (
            {
                "steam_pressure": "2 kPa",
                "water_inlet_temperature": "1 °C",
                "water_flow": "15000 t/h",
                "area": "1000 m²",
                "tube_count": 30_000.0,
                "passes": 8.0,
            },
            "faster than sound",
        ),
    ],
)
def test_a_heater_that_cannot_exist_has_no_numbers(case, words):
    assert words in run("heater-rating", **case)[1].reason(0)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"tube_count": 2000.0, "passes": 4.0}, "over 300 kPa"),
        ({"tube_count": 30_000.0, "passes": 1.0}, "silt settles"),
        ({"steam_pressure": "3 kPa", "water_inlet_temperature": "5 °C"}, "faster than 100 m/s"),
        ({"area": "400 m²"}, "twice as wide as long"),
        ({"tube_diameter": "10 mm", "tube_count": 30_000.0}, "bore is under 10 mm"),
        ({"tube_wall_thickness": "0.3 mm"}, "too thin"),
        ({"tube_diameter": "60 mm", "tube_wall_thickness": "0.6 mm", "water_pressure": "2 MPa"}, "too thin"),
        ({"tube_diameter": "60 mm", "steam_pressure": "1.5 MPa", "area": "1000 m²"}, "too thin"),
        ({"tube_rows": 1.0}, "trays"),
        ({"tube_treatment": "monolayer", "coating_thickness": 0.0}, "one layer of molecules"),
    ],
)
def test_a_heater_that_nobody_would_build_is_warned_of(case, words):
    assert any(words in warning for warning in run("heater-rating", **case)[1].warnings())


def test_a_hot_wall_raises_the_coefficient_of_cold_water():
    duty = {"water_inlet_temperature": "5 °C", "water_outlet_temperature": "25 °C"}
    gentle, fierce = (solve("heater-pressure", area=area, **duty) for area in ("2300 m²", "200 m²"))
    assert 1.07 < fierce["water_coefficient"] / gentle["water_coefficient"] < 1.15
