import math
from types import SimpleNamespace

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from benchmarks import heater_peer, kernels
from tests.models.heater import reference
from tests.models.heater.cases import run, solve
from thermoq.models.catalogue import builtin_model

TREATMENTS = ("laser-texture", "fluoropolymer", "monolayer")

PLANTS = st.fixed_dictionaries(
    {
        "water_flow": st.floats(400, 1300),
        "water_inlet_temperature": st.floats(310, 350),
        "passes": st.sampled_from([2.0, 4.0, 6.0]),
        "tube_diameter": st.floats(0.021, 0.03),
        "tube_rows": st.sampled_from([1.0, 20.0, 60.0]),
        "tube_material": st.sampled_from([0.0, 3.0]),
        "fouling_resistance": st.floats(0, 2e-4),
        "tube_treatment": st.sampled_from([0.0, 1.0, 2.0, 3.0]),
        "treated_fraction": st.floats(0, 1),
        "service_age": st.floats(0, 2e8),
        "steam_pressure": st.floats(0.11e6, 0.29e6),
    }
)


@settings(max_examples=30)
@given(PLANTS)
def test_the_area_agrees_with_a_solution_by_coolprop_ht_and_scipy(plant):
    case = solve("heater-sizing", **plant)
    coefficient, velocity, friction = reference.water_side(case)
    assert case["area"] == pytest.approx(reference.area(case), rel=0.01)
    assert case["water_coefficient"] == pytest.approx(coefficient, rel=0.01)
    assert case["water_velocity"] == pytest.approx(velocity, rel=1e-3)
    mean = (case["water_inlet_temperature"] + case["water_outlet_temperature"]) / 2
    head = PropsSI("D", "T", mean, "P", case["water_pressure"], "Water") * velocity**2 / 2
    slenderness = case["area"] / (math.pi * case["tube_diameter"] * 4999) / (case["tube_diameter"] - 0.002)
    assert case["pressure_drop"] == pytest.approx(case["passes"] * (friction * slenderness + 2.5) * head, rel=0.015)


@pytest.mark.parametrize(
    ("treatment", "steam_side", "overall", "celsius", "steam_flow", "lost_power", "area"),
    [("none", 9200, 3950, 98.0, 162.5, 14.34e6, 1615), ("fluoropolymer", 66_800, 6270, 95.8, 162.2, 13.93e6, 974)],
)
def test_the_defaults_give_the_independently_computed_case(
    treatment, steam_side, overall, celsius, steam_flow, lost_power, area
):
    case = solve("heater-pressure", tube_treatment=treatment)
    assert case["steam_coefficient"] == pytest.approx(steam_side, rel=0.01)
    assert case["overall_coefficient"] == pytest.approx(overall, rel=0.015)
    assert case["saturation_temperature"] - 273.15 == pytest.approx(celsius, abs=0.15)
    assert case["steam_flow"] * 3.6 == pytest.approx(steam_flow, rel=0.002)
    assert case["lost_power"] == pytest.approx(lost_power, rel=0.002)
    assert solve("heater-sizing", tube_treatment=treatment)["area"] == pytest.approx(area, rel=0.01)


@pytest.mark.parametrize("treatment", TREATMENTS)
def test_at_equal_duty_treatment_saves_area_and_hardly_any_steam(treatment):
    bare, treated = (solve("heater-sizing", tube_treatment=name) for name in ("none", treatment))
    assert 0.25 < 1 - treated["area"] / bare["area"] < 0.45
    bare, treated = (solve("heater-pressure", tube_treatment=name) for name in ("none", treatment))
    assert 0 < 1 - treated["steam_flow"] / bare["steam_flow"] < 0.01
    assert treated["boiler_steam_flow"] < 0.98 * bare["boiler_steam_flow"]
    assert treated["cost"] > bare["cost"]


def test_a_thick_coating_loses_to_a_bare_tube():
    thick = solve("heater-sizing", tube_treatment="fluoropolymer", coating_thickness="20 µm")
    assert thick["area"] > 1.1 * solve("heater-sizing")["area"]


@pytest.mark.parametrize("undone", [{"treated_fraction": 0.0}, {"service_age": "100 year"}])
def test_a_treatment_that_is_absent_or_worn_away_is_a_bare_tube(undone):
    treated = solve("heater-sizing", tube_treatment="monolayer", **undone)
    assert treated["area"] == pytest.approx(solve("heater-sizing")["area"], rel=1e-9)


@settings(max_examples=10)
@given(PLANTS)
@pytest.mark.parametrize(
    ("name", "values", "sign"),
    [
        ("area", [500, 1000, 2300], 1),
        ("steam_pressure", [0.06e6, 0.11e6, 0.29e6], 1),
        ("passes", [1, 3, 6], 1),
        ("treated_fraction", [0, 0.5, 1], 1),
        ("fouling_resistance", [0, 1e-4, 1e-3], -1),
        ("air_fraction", [0, 0.001, 0.05], -1),
        ("service_age", [0, 3e7, 3e8], -1),
        ("coating_thickness", [0, 1e-6, 1e-4], -1),
    ],
)
def test_the_duty_moves_the_way_that_it_should(name, values, sign, plant):
    treated = {**plant, "tube_treatment": "fluoropolymer", "treated_fraction": 0.8}
    duty = solve("heater-rating", **{**treated, name: np.array(values, float)})["duty"]
    assert (sign * np.diff(duty) > 0).all()


def test_water_never_passes_the_dew_point_of_steam_with_air_in_it():
    case = solve("heater-rating", air_fraction=0.05, water_flow="100 t/h", area="20000 m²")
    steam_moles, air_moles = 0.95 / 2 / 18.015, 0.05 / 28.965
    dew_point = PropsSI("T", "P", 0.11e6 * steam_moles / (steam_moles + air_moles), "Q", 1, "Water")
    assert case["water_outlet_temperature"] == pytest.approx(dew_point, abs=0.01)


def test_superheat_saves_steam_and_leaves_the_area_alone():
    saturated, hot = (solve("heater-sizing", steam_superheat=rise) for rise in (0.0, 100.0))
    assert hot["area"] == saturated["area"]
    assert hot["steam_flow"] < 0.93 * saturated["steam_flow"]


@pytest.mark.parametrize("thickness", [0.0, 0.003, 0.06])
def test_the_shell_loses_what_ht_gives_for_a_lagged_cylinder(thickness):
    case = solve("heater-sizing", insulation_thickness=thickness)
    steam, hall = case["saturation_temperature"], case["air_temperature"]
    diameter = 1.25 * 2 * math.sqrt(4999 * 0.032**2 * math.sin(math.pi / 3) / math.pi)

    def flux(skin):
        film = (skin + hall) / 2
        rho, mu, k, prandtl = (PropsSI(key, "T", film, "P", 101325, "Air") for key in ("D", "V", "L", "Prandtl"))
        grashof = 9.81 * (skin - hall) / film * diameter**3 * (rho / mu) ** 2
        convection = ht.Nu_horizontal_cylinder_Churchill_Chu(prandtl, grashof) * k / diameter
        return convection * (skin - hall) + ht.q_rad(0.8, skin, hall)

    skin = brentq(lambda skin: steam - skin - flux(skin) * thickness / 0.045, hall, steam + 1)
    surface = math.pi * diameter * case["tube_length"] + math.pi * diameter**2 / 2
    assert case["shell_loss"] == pytest.approx(surface * flux(skin), rel=0.01)


@pytest.mark.parametrize(
    ("name", "values"),
    [("passes", [2, 4, 6]), ("insulation_thickness", [0, 0.05, 0.2]), ("treated_fraction", [0, 0.5, 1])],
)
def test_what_saves_boiler_steam_costs_money(name, values):
    case = solve("heater-pressure", tube_treatment="laser-texture", **{name: np.array(values, float)})
    assert (np.diff(case["boiler_steam_flow"]) < 0).all()
    assert (np.diff(case["cost"]) > 0).all()


def test_the_cost_is_a_years_share_of_each_price():
    case = solve("heater-pressure", tube_treatment="laser-texture", insulation_thickness=0.0)
    pumping = case["pressure_drop"] * (3500 / 3.6 / 970.2) / 0.8 / 1000 * 5000 * 0.06
    assert case["cost"] == pytest.approx(2300 * (250 / 25 + 150 / 10) + pumping, rel=1e-3)


@pytest.mark.parametrize("treatment", ["none", "fluoropolymer"])
def test_the_benchmarks_peer_solves_the_same_heater(treatment):
    model = builtin_model("heater-pressure")
    random, held = np.random.default_rng(1), {"tube_treatment": model.inputs["tube_treatment"].read(treatment)}
    columns = {name: random.uniform(low, high, 20) for name, (low, high) in kernels.HEATER.items()}
    values = held | columns
    ours = model.evaluate(values, interpret=True).outputs
    for at in range(20):
        case = SimpleNamespace(**model.complete(held | {name: column[at] for name, column in columns.items()}))
        theirs = heater_peer.solve(case)
        assert {name: ours[name][at] for name in theirs} == pytest.approx(theirs, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "case", "words"),
    [
        (
            "heater-sizing",
            {"steam_pressure": "0.2 MPa", "water_outlet_temperature": "165 °C"},
            "colder than the wanted water",
        ),
        ("heater-rating", {"steam_pressure": "20 kPa"}, "colder than the water that enters"),
        ("heater-sizing", {"steam_pressure": "1.5 MPa", "water_outlet_temperature": "175 °C"}, "would boil"),
        ("heater-pressure", {"water_outlet_temperature": "175 °C"}, "would boil"),
        ("heater-rating", {"steam_pressure": "0.29 MPa", "water_pressure": "0.1 MPa"}, "would boil"),
        ("heater-pressure", {"area": "100 m²"}, "above 2 MPa, beyond the steam tables"),
        ("heater-pressure", {"area": "1 m²"}, "above 2 MPa, beyond the steam tables"),
        ("heater-pressure", {"water_inlet_temperature": "1 °C", "water_outlet_temperature": "2 °C"}, "below 1 kPa"),
        ("heater-pressure", {"water_outlet_temperature": "60 °C"}, "must leave warmer"),
        ("heater-sizing", {"water_outlet_temperature": "70 °C"}, "must leave warmer"),
        (
            "heater-rating",
            {
                "steam_pressure": "1 kPa",
                "water_inlet_temperature": "6 °C",
                "water_flow": "1 t/h",
                "insulation_thickness": 0.0,
            },
            "no steam condenses",
        ),
    ],
)
def test_an_impossible_case_has_its_own_reason_and_no_numbers(name, case, words):
    batch = run(name, **case)[1]
    assert words in batch.reason(0)
    assert np.isnan(list(batch.outputs.values())).all()


@pytest.mark.parametrize("treatment", ["none", *TREATMENTS])
@pytest.mark.parametrize("name", ["heater-rating", "heater-sizing", "heater-pressure"])
def test_the_defaults_raise_no_warning(name, treatment):
    assert not run(name, tube_treatment=treatment)[1].warnings()


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"water_flow": "100 t/h"}, "not fully turbulent"),
        ({"passes": 8.0}, "faster than 3 m/s"),
        ({"area": "50 m²"}, "under ten bores"),
        ({"area": "8000 m²"}, "over 15 m"),
        ({"steam_pressure": "1 MPa", "water_pressure": "0.1 MPa", "area": "300 m²"}, "wall is above"),
        ({"steam_pressure": "1 MPa", "tube_rows": 100.0, "area": "500 m²"}, "film on the lowest tubes"),
        ({"tube_treatment": "monolayer", "contact_angle": "60 °"}, "below 90°"),
        ({"tube_treatment": "monolayer", "contact_angle": "165 °"}, "above 150°"),
        ({"tube_treatment": "monolayer", "coating_thickness": "100 µm", "steam_pressure": "0.3 MPa"}, "may merge"),
        ({"tube_treatment": "monolayer", "nucleation_density": 1e15}, "every site"),
        ({"air_fraction": 0.1}, "dilute"),
        ({"steam_pressure": "3 kPa", "water_inlet_temperature": "10 °C"}, "turbine's exhaust"),
        ({"insulation": "polyurethane", "steam_pressure": "0.4 MPa"}, "too hot for polyurethane"),
    ],
)
def test_a_case_outside_a_correlations_range_is_warned_of(case, words):
    assert any(words in warning for warning in run("heater-rating", **case)[1].warnings())


def test_the_published_model_always_warns_of_its_energy_balance():
    assert "breaks the energy balance" in builtin_model("heater-published").notes[0]
    case = solve("heater-published", dropwise_coefficient=np.array([2e4, 2e5]))
    assert case["steam_flow"][1] < case["steam_flow"][0]
    assert case["full_duty_steam_flow"] * 3.6 == pytest.approx([303, 303], rel=1e-3)
