"""Where a search goes when the geometry is free, and what it is told there."""

import pytest

import thermoq
from tests.models.fuel.cases import run, solve, warns

THIN = {"section_wall_thickness": "0.5 mm"}
ONE_NARROW_COIL = {"sections": 1.0, "tube_bore": "8 mm", "coil_length": "10 m", "coil_diameter": "0.3 m"}


@pytest.mark.parametrize(
    ("name", "case", "words"),
    [
        ("recuperative", {"section_bore": "14 mm", "annulus_gap": "12 mm"}, "chokes"),
        ("recuperative", {"section_bore": "24 mm", "section_length": "80 m"}, "cannot drive"),
        ("recuperative", {"nitrogen_supply_pressure": "102 kPa"}, "cannot drive"),
        ("recuperative", THIN | {"section_bore": "120 mm"}, "burst or crush"),
        ("recuperative", {"fuel_start_temperature": "-28.9 °C", "equipment_start_temperature": "-60 °C"}, "unaided"),
        ("bath-cooling", {"antifreeze_mass": "50 kg"}, "cover the coils"),
        ("two-loop", {"sections": 24.0, "coil_length": "300 m"}, "cover the coils"),
        ("bath-heating", {"bath_area": "3 m²"}, "no vessel"),
        ("bath-cooling", {"coil_diameter": "3 m"}, "no vessel"),
        ("bath-cooling", {"equipment_start_temperature": "-55 °C"}, "starts beyond"),
        ("two-loop", {"shell_flow_area": "0.002 m²", "antifreeze_flow": 50.0}, "over 40 bar"),
        ("bath-heating", ONE_NARROW_COIL | {"tube_wall_thickness": "3 mm", "fuel_flow": 2.0}, "over 100 bar"),
        ("coil", {"tube_bore": "60 mm", "coil_diameter": "0.15 m"}, "wound so tightly"),
        ("coil", {"tube_bore": "5 mm", "tube_wall_thickness": "0.3 mm", "fuel_flow": 3.0, "duty": "50 kW"}, "burst"),
    ],
)
def test_what_cannot_be_built_or_run_has_no_solution(name, case, words):
    assert words in run(name, **case).reason(0)


@pytest.mark.parametrize(
    ("name", "case", "words"),
    [
        ("recuperative", {"section_bore": "25 mm"}, "Mach 0.3"),
        ("recuperative", THIN, "too little margin"),
        ("recuperative", {"annulus_gap": "3 mm"}, "7 m/s"),
        ("recuperative", {"fuel_path": "series", "sections": 12.0}, "16 bar"),
        ("recuperative", {"fuel_flow": 1.0}, "laminar"),
        ("recuperative", {"fuel_viscosity_multiplier": 10.0, "fuel_conductivity_multiplier": 0.5}, "for an annulus"),
        ("bubbling", {"nitrogen_flow": 8.0}, "swell the liquid"),
        ("bath-cooling", {"nitrogen_flow": 2.0}, "swell the liquid"),
        (
            "two-loop",
            {"shell_flow_area": 0.01, "antifreeze_flow": 35.0, "coil_length": 8.0, "nitrogen_flow": 1.0},
            "3 m/s",
        ),
        ("two-loop", {"shell_area": "1 m²"}, "No shell"),
        ("bath-heating", ONE_NARROW_COIL | {"fuel_flow": 0.5, "bath_temperature": "80 °C"}, "7 m/s"),
        ("coil", {"duty": "0.2 kW"}, "whole turn"),
    ],
)
def test_what_is_beyond_practice_or_a_correlation_is_said(name, case, words):
    assert not warns(name, words)
    assert warns(name, words, **case)


def test_a_store_under_pressure_drives_the_nitrogen_by_itself():
    found = solve("recuperative", nitrogen_supply_pressure="102 kPa", nitrogen_storage_pressure="2 bar")
    assert found["nitrogen_pressure_drop"] + found["nitrogen_pressure_margin"] == pytest.approx(2e5 - 101325)


@pytest.mark.parametrize("name", ["bath-cooling", "two-loop"])
def test_a_search_for_the_least_surface_cannot_hide_it_in_the_economiser(name):
    plain, economised = (solve(name, economiser_effectiveness=share)["exchanger_area"] for share in (0.0, 0.8))
    assert economised - plain == pytest.approx(1.609 * 0.7 * 1041 / 100, rel=0.01)  # NTU·G·c/k


def test_a_narrower_shell_costs_the_second_pumps_heat():
    wide, narrow = (solve("two-loop", shell_flow_area=area) for area in (0.05, 0.006))
    assert narrow["exchanger_conductance"] > wide["exchanger_conductance"]
    assert narrow["nitrogen_mass"] > wide["nitrogen_mass"]


@pytest.mark.filterwarnings("ignore::thermoq.models.cases.ModelWarning")
def test_the_least_surface_lets_its_nitrogen_through():
    design = {
        "section_bore": {"min": "10 mm", "max": "80 mm"},
        "section_length": {"min": "2 m", "max": "40 m"},
        "nitrogen_flow": {"min": "0.1 kg/s", "max": "0.5 kg/s"},
    }
    optimize = {"minimize": "exchanger_area", "subject_to": ["duration <= 6 h", "nitrogen_mass <= 5.5 t"]}
    study = {"model": "recuperative", "seed": 1, "assumptions": "ignore", "design": design, "optimize": optimize}
    best = thermoq.run(study, jobs=1).optimize
    assert best.design["section_bore"] > 0.015
    assert best.outputs["gas_mach"] < 0.85
    assert best.outputs["nitrogen_pressure_drop"] < 2e5
