"""`recuperative`, with its two zones at one atmosphere, against a march along the section at the local pressure."""

import pytest

from tests.models.fuel import marching
from tests.models.fuel.cases import in_si, solve
from thermoq.models.catalogue import builtin_model

EIGHT = {"sections": 8.0, "section_length": "11 m", "nitrogen_flow": 0.243, "insulation_thickness": "200 mm"}
DESIGNS = {
    "the defaults": {},
    "eight sections": EIGHT,
    "fuel in transition": EIGHT | {"fuel_flow": 2.0},
    "laminar fuel": EIGHT | {"fuel_flow": 0.6},
    "a narrow bore": {"section_bore": "22 mm", "section_length": "20 m", "annulus_gap": "8 mm", "sections": 6.0},
    "a narrow bore and little fuel": {
        "section_bore": "18 mm",
        "sections": 7.0,
        "fuel_flow": 0.9,
        "annulus_gap": "5 mm",
    },
    "liquid carried over": {"nitrogen_flow": 0.5, "fuel_flow": 2.0},
    "liquid that flashes": {"nitrogen_storage_pressure": "4 bar", "section_length": "20 m"},
    "fuel in series": {"fuel_path": "series", "fuel": "TS-1"},
}


@pytest.mark.parametrize("design", DESIGNS)
def test_the_sections_agree_with_a_march_along_them(design):
    case = in_si("recuperative", **DESIGNS[design])
    found, marched = solve("recuperative", **case), marching.recuperative(builtin_model("recuperative").complete(case))
    assert found["nitrogen_mass"] == pytest.approx(marched["nitrogen_mass"], rel=0.03)
    assert found["freezing_margin"] == pytest.approx(marched["freezing_margin"], abs=3)
    assert found["nitrogen_pressure_drop"] == pytest.approx(marched["nitrogen_pressure_drop"], rel=0.15)
    assert found["gas_mach"] == pytest.approx(marched["gas_mach"], rel=0.05)
