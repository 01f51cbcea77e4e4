import numpy as np
import pytest

from tests.models.fuel.cases import COOLING, SCHEMES, run, solve, warns

SOYUZ = 0.0099
METHODS = ("numeric", "analytic")


def test_the_defaults_give_the_published_figures():
    assert 0.0048 <= solve("bubbling")["specific_nitrogen"] <= 0.0061
    assert 0.0087 <= solve("recuperative")["specific_nitrogen"] <= 0.0100
    bath = solve("bath-cooling")
    assert bath["nitrogen_mass"] == pytest.approx(4700, rel=0.05)
    assert bath["duration"] <= 6 * 3600
    assert 0.20 <= 1 - bath["specific_nitrogen"] / SOYUZ <= 0.35


def test_bubbling_uses_least_then_the_bath_then_two_loops_then_the_sections():
    ranked = sorted(COOLING, key=lambda name: solve(name)["nitrogen_mass"])
    assert ranked == ["bubbling", "bath-cooling", "two-loop", "recuperative"]


def test_at_equal_conductance_the_second_pump_costs_nitrogen():
    bath = solve("bath-cooling")
    lengths = np.linspace(50, 150, 400)
    loops = run("two-loop", coil_length=lengths, shell_area=0.0, shell_mass=0.0).outputs
    equal = np.argmin(abs(loops["exchanger_conductance"] - bath["exchanger_conductance"]))
    assert loops["exchanger_conductance"][equal] == pytest.approx(bath["exchanger_conductance"], rel=1e-3)
    assert loops["nitrogen_mass"][equal] > 1.01 * bath["nitrogen_mass"]


# The table in docs/models/fuel.md: analytic less numeric, in per cent.
@pytest.mark.parametrize(
    ("name", "consumption", "duration"),
    [
        ("recuperative", -1.1, -1.1),
        ("bubbling", 0.8, 0.8),
        ("bath-cooling", -0.1, -2.4),
        ("two-loop", 0.0, -0.8),
        ("bath-heating", 0.0, -0.5),
    ],
)
def test_the_closed_form_differs_from_the_numeric_method_as_documented(name, consumption, duration):
    numeric, analytic = (solve(name, method=method) for method in METHODS)
    used = "electric_energy" if name == "bath-heating" else "nitrogen_mass"
    differences = [100 * (analytic[key] / numeric[key] - 1) for key in (used, "duration")]
    assert differences == pytest.approx([consumption, duration], abs=0.06)
    if name in ("bubbling", "bath-cooling"):
        assert max(map(abs, differences)) < 3


@pytest.mark.parametrize("name", ["recuperative", "bath-cooling", "two-loop", "bath-heating"])
def test_over_a_short_span_the_closed_form_meets_the_numeric_method(name):
    start, target, bath = (273.0, 274.0, 283.0) if name == "bath-heating" else (274.0, 273.0, 264.0)
    case = {"fuel_start_temperature": start, "fuel_target_temperature": target}
    case |= {} if name == "recuperative" else {"bath_temperature": bath}
    numeric, analytic = (solve(name, method=method, **case) for method in METHODS)
    assert analytic["duration"] == pytest.approx(numeric["duration"], rel=1e-3)


@pytest.mark.parametrize(
    ("key", "values", "output"),
    [
        ("nitrogen_flow", np.geomspace(0.04, 1, 30), "nitrogen_mass"),
        ("sections", np.arange(1.0, 25), "nitrogen_mass"),
        ("insulation_thickness", np.linspace(0, 0.3, 30), "cost"),
    ],
)
def test_the_sections_have_an_interior_optimum(key, values, output):
    assert 0 < np.nanargmin(run("recuperative", **{key: values}).outputs[output]) < len(values) - 1


def test_fuel_in_series_meets_a_colder_wall_than_in_parallel():
    series, parallel = (solve("recuperative", fuel_path=path) for path in ("series", "parallel"))
    assert series["freezing_margin"] < parallel["freezing_margin"] - 3
    assert solve("recuperative", fuel_path="series", sections=1.0) == solve("recuperative", sections=1.0)


def test_a_bath_that_is_short_of_nitrogen_warms_and_takes_longer():
    held, short = (solve("bath-cooling", nitrogen_flow=flow) for flow in (0.7, 0.1))
    assert short["final_bath_temperature"] > held["final_bath_temperature"] + 1
    assert short["duration"] == pytest.approx(short["nitrogen_mass"] / 0.1)
    assert short["peak_nitrogen_flow"] == held["peak_nitrogen_flow"]


def test_cost_adds_nitrogen_electricity_and_a_share_of_the_equipment():
    prices = {"nitrogen_price": 0.5, "electricity_price": "0.2 USD/kWh", "exchanger_price": 1000.0, "operations": 10.0}
    found = solve("bath-cooling", insulation_thickness=0.1, insulation_price=500.0, **prices)
    equipment = 1000 * (4 * 75 * np.pi * 0.024) + 500 * 0.1 * (35 + 7)
    assert found["cost"] == pytest.approx(
        0.5 * found["nitrogen_mass"] + 0.2 * found["heat_from_pumps"] / 3.6e6 + equipment / 10
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", SCHEMES)
def test_a_supply_too_weak_for_the_losses_never_reaches_the_target(name, method):
    supply = {"heater_power": "1.2 kW"} if name == "bath-heating" else {"nitrogen_flow": 0.005}
    batch = run(name, method=method, **supply)
    assert "never reaches the target" in batch.reason(0)
    assert np.isnan(batch.outputs["duration"][0])


@pytest.mark.parametrize(
    ("name", "case", "words"),
    [
        ("bath-cooling", {"bath_temperature": "-25 °C"}, "not colder than the target"),
        ("two-loop", {"bath_temperature": "-66 °C"}, "antifreeze freezes"),
        ("bath-heating", {"bath_temperature": "15 °C"}, "not warmer than the target"),
        (
            "bath-cooling",
            {"bath_temperature": "-30 °C", "air_temperature": "-60 °C", "insulation_thickness": 0.0},
            "cannot be held",
        ),
        ("bubbling", {"fuel_target_temperature": "40 °C"}, "colder than the start"),
    ],
)
def test_an_impossible_case_says_why(name, case, words):
    assert words in run(name, **case).reason(0)


@pytest.mark.parametrize(
    ("name", "words", "calm", "alarming"),
    [
        ("recuperative", "crystallises", {}, {"fuel_flow": 1.0}),
        ("recuperative", "leaves as liquid", {}, {"nitrogen_flow": 0.45}),
        ("recuperative", "beyond any measurement", {}, {"section_length": 20.0}),
        ("recuperative", "would wet it", {}, {"fuel_flow": 0.3, "boiling_coefficient_multiplier": 8.0}),
        ("recuperative", "Gnielinski", {}, {"nitrogen_flow": 4.0}),
        (
            "bubbling",
            "Rayleigh",
            {},
            {"fuel_mass": 50.0, "tank_area": 0.8, "tank_mass": 0.0, "support_conductance": 0.0},
        ),
        ("bubbling", "not even a sphere", {}, {"fuel_mass": "50 t"}),
        ("bath-cooling", "assumed C and n", {"bath_correlation": "deckwer"}, {}),
        ("bath-cooling", "−30 to 20 °C", {"bath_temperature": "-25 °C", "fuel_target_temperature": "-10 °C"}, {}),
        (
            "bath-cooling",
            "takes more than nitrogen_flow",
            {"method": "analytic"},
            {"method": "analytic", "nitrogen_flow": 0.3},
        ),
        ("bath-cooling", "left standing", {}, {"bath_temperature": "-62 °C"}),
        ("bath-cooling", "crystallises", {}, {"crystallisation_temperature": "-40 °C"}),
        ("two-loop", "helical-coil", {}, {"coil_diameter": 3.0}),
        ("two-loop", "extrapolated", {}, {"bath_temperature": "-55 °C"}),
        (
            "bath-heating",
            "takes more than heater_power",
            {"method": "analytic"},
            {"method": "analytic", "heater_power": "50 kW"},
        ),
        ("coil", "25 000 to 460 000", {}, {"antifreeze_gas_ratio": 3.0}),
        (
            "coil",
            "faster than 0.1 m/s",
            {"bath_correlation": "deckwer"},
            {"bath_correlation": "deckwer", "bath_cross_section": 0.02},
        ),
    ],
)
def test_a_warning_comes_only_when_it_applies(name, words, calm, alarming):
    assert not warns(name, words, **calm)
    assert warns(name, words, **alarming)
