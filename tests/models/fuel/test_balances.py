import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings, strategies
from scipy.integrate import quad

from tests.models.fuel.cases import COOLING, SOURCES, anywhere, solve
from thermoq.models.catalogue import builtin_model

DUTY = 10_500 * 63
SEALED = {"insulation_thickness": 0.5, "insulation_conductivity": 0.005, "support_conductance": 0.0, "tank_mass": 0.0}


def heat_taken(temperature):
    liquid = PropsSI("H", "P", 101325, "Q", 0, "Nitrogen")
    return PropsSI("H", "P", 101325, "T", temperature, "Nitrogen") - liquid


def solved(name, cases):
    batch = builtin_model(name).evaluate(cases)
    assert (batch.status == 0).any()
    return {key: column[batch.status == 0] for key, column in (cases | batch.outputs).items()}


@pytest.mark.parametrize("name", COOLING)
@settings(max_examples=10)
@given(data=strategies.data())
def test_the_nitrogen_carries_away_all_the_heat(name, data):
    found = solved(name, data.draw(anywhere(name)))
    np.testing.assert_allclose(sum(found[source] for source in SOURCES), found["heat_to_nitrogen"], rtol=1e-3)


@settings(max_examples=10)
@given(anywhere("bath-heating"))
def test_the_heater_supplies_all_the_heat(cases):
    found = solved("bath-heating", cases)
    np.testing.assert_allclose(-sum(found[source] for source in SOURCES), found["heat_from_heater"], rtol=1e-3)
    np.testing.assert_allclose(found["electric_energy"], found["heat_from_heater"] + found["heat_from_pumps"])


@pytest.mark.parametrize("name", COOLING)
@settings(max_examples=10)
@given(data=strategies.data())
def test_no_case_in_warm_air_beats_the_floor(name, data):
    cases = data.draw(anywhere(name))
    cases["fuel_start_temperature"] = np.minimum(cases["fuel_start_temperature"], cases["air_temperature"])
    cases.pop("equipment_start_temperature", None)
    found = solved(name, cases)
    contact = builtin_model("bubbling").evaluate(
        {key: found[key] for key in found if key.startswith("fuel") and key in builtin_model("bubbling").inputs}
        | {"nitrogen_flow": 10.0, "method": 0.0}
    )
    assert (found["nitrogen_mass"] >= found["nitrogen_floor"]).all()
    assert (found["nitrogen_floor"] >= contact.outputs["nitrogen_floor"] * (1 - 1e-3)).all()


def test_the_floors_follow_from_coolprop_and_the_tabulated_fuel():
    def heat_capacity(temperature):
        return np.interp(temperature, [243, 273, 293, 313], [1808, 1923, 1990, 2063])

    contact = 10_500 * quad(lambda t: heat_capacity(t) / heat_taken(t), 244.15, 307.15, points=[273, 293])[0]
    bath = 10_500 * quad(heat_capacity, 244.15, 307.15, points=[273, 293])[0] / heat_taken(223.15)
    floors = [solve(name)["nitrogen_floor"] for name in COOLING]
    assert floors == pytest.approx([contact, contact, bath, bath], rel=2e-3)
    assert (round(contact / DUTY, 4), round(bath / DUTY, 4)) == (0.0047, 0.0055)


def test_bubbling_with_no_losses_and_no_metal_uses_the_floor():
    found = solve("bubbling", **SEALED)
    assert found["nitrogen_mass"] - found["degassing_nitrogen"] == pytest.approx(found["nitrogen_floor"], rel=5e-4)


def test_a_long_exchanger_with_no_losses_nears_the_floor():
    slow = {"nitrogen_flow": 0.03, "fuel_flow": 1.0, "circuit_pressure_drop": 0.0, "pump_efficiency": 1.0}
    found = solve("recuperative", **SEALED, **slow, section_length=40.0, section_wall_thickness=5e-4)
    assert 1.0 < found["nitrogen_mass"] / found["nitrogen_floor"] < 1.025


def test_degassing_is_in_the_nitrogen_but_not_in_the_heat_balance():
    plain, degassed = solve("bubbling", degassing_share=0.0), solve("bubbling", degassing_share="2 %")
    assert degassed["degassing_nitrogen"] == pytest.approx(0.02 * plain["nitrogen_mass"])
    assert degassed["nitrogen_mass"] == pytest.approx(1.02 * plain["nitrogen_mass"])
    assert degassed["heat_to_nitrogen"] == plain["heat_to_nitrogen"]


def test_nitrogen_leaves_a_held_bath_with_the_enthalpy_that_coolprop_gives():
    light, heavy = (solve("bath-cooling", fuel_mass=mass) for mass in (5e3, 10e3))
    heat, mass = (heavy[key] - light[key] for key in ("heat_to_nitrogen", "nitrogen_mass"))
    assert heat / mass == pytest.approx(heat_taken(223.15), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "output"), [("bath-cooling", "holding_nitrogen_flow"), ("bath-heating", "holding_power")]
)
def test_the_holding_load_is_the_least_supply_that_a_bath_just_beyond_the_target_needs(name, output):
    supply = "nitrogen_flow" if name == "bath-cooling" else "heater_power"
    model = builtin_model(name)
    target = model.complete({})["fuel_target_temperature"]
    case = {"bath_temperature": target + (-1.0 if name == "bath-cooling" else 1.0), "circuit_pressure_drop": 0.0}
    case |= {
        "fuel_flow": 4.0,
        "coil_length": 150.0,
        "sections": 12.0,
        "antifreeze_mass": 700.0,
        "bath_area": 8.0,
        "bath_metal_mass": 0.0,
    }
    holding = solve(name, **case)[output]
    assert model.evaluate(case | {supply: 1.01 * holding}).reason(0) is None
    assert "never reaches" in model.evaluate(case | {supply: 0.98 * holding}).reason(0)
