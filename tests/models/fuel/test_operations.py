"""Stored liquid, warm equipment, holding and the economiser, each against a balance worked by hand."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from tests.models.fuel.cases import COOLING, SCHEMES, in_si, run, solve
from thermoq.models.catalogue import builtin_model

DAY = 86_400.0


def taken(temperature, stored=101325.0):
    return PropsSI("H", "P", 101325, "T", temperature, "Nitrogen") - PropsSI("H", "P", stored, "Q", 0, "Nitrogen")


@pytest.mark.parametrize("pressure", [1.5e5, 3e5, 1e6])
def test_stored_liquid_takes_the_heat_that_coolprop_gives(pressure):
    found = solve("coil", nitrogen_storage_pressure=pressure)
    assert found["nitrogen_demand"] == pytest.approx(3500 / taken(248.15, pressure), rel=1e-3)


@pytest.mark.parametrize("method", ["numeric", "analytic"])
@pytest.mark.parametrize("name", COOLING)
def test_liquid_stored_at_three_bar_takes_22_kilojoules_less(name, method):
    case = {"method": method} | ({"section_length": 100.0, "nitrogen_flow": 0.1} if name == "recuperative" else {})
    case |= {"degassing_share": 0.0} if name == "bubbling" else {}
    vented, closed = (solve(name, nitrogen_storage_pressure=p, **case) for p in (101325.0, 3e5))
    loss = vented["heat_to_nitrogen"] / vented["nitrogen_mass"] - closed["heat_to_nitrogen"] / closed["nitrogen_mass"]
    assert loss == pytest.approx(taken(250) - taken(250, 3e5), rel=0.04)


@pytest.mark.parametrize("name", ["recuperative", "bath-cooling", "two-loop", "bath-heating"])
def test_the_equipment_starts_at_the_fuels_temperature_unless_it_is_given(name):
    starts = np.array([263.0, 283.0])
    following = run(name, fuel_start_temperature=starts).outputs["duration"]
    assert (
        following.tolist()
        == run(name, fuel_start_temperature=starts, equipment_start_temperature=starts).outputs["duration"].tolist()
    )
    assert (
        following != run(name, fuel_start_temperature=starts, equipment_start_temperature=273.0).outputs["duration"]
    ).all()


def test_warm_sections_cost_the_heat_of_their_steel():
    cold, warm = (
        solve("recuperative", fuel_start_temperature="-20 °C", equipment_start_temperature=t)
        for t in ("-20 °C", "30 °C")
    )
    steel = 7900 * np.pi / 4 * (0.054**2 - 0.050**2 + 0.084**2 - 0.080**2) * 36
    assert warm["heat_from_equipment"] - cold["heat_from_equipment"] == pytest.approx(steel * 480 * 50)
    assert warm["nitrogen_mass"] / cold["nitrogen_mass"] == pytest.approx(
        warm["heat_to_nitrogen"] / cold["heat_to_nitrogen"], rel=3e-3
    )
    assert warm["equipment_mass"] == pytest.approx(2500 + steel + 40 * 0.01458 * (35 + np.pi * 0.09858 * 36))


@pytest.mark.parametrize("method", ["numeric", "analytic"])
def test_a_bath_that_starts_cold_needs_no_preparing(method):
    warm, ready = (solve("bath-cooling", method=method, equipment_start_temperature=t) for t in ("34 °C", "-50 °C"))
    assert ready["bath_preparation_time"] == 0
    assert warm["nitrogen_mass"] - ready["nitrogen_mass"] == pytest.approx(
        0.7 * warm["bath_preparation_time"], rel=1e-3
    )


def test_cold_fuel_warms_while_its_bath_is_prepared():
    case = {"fuel_start_temperature": "-20 °C", "equipment_start_temperature": "34 °C", "nitrogen_flow": 0.25}
    warm, ready = (
        solve("bath-cooling", **case),
        solve("bath-cooling", **case | {"equipment_start_temperature": "-50 °C"}),
    )
    waited = warm["bath_preparation_time"]
    gained = (25 + 35 / (0.54 + 1 / 13)) * 54 * waited / (10_500 * 1845 + 2500 * 480)
    again = solve(
        "bath-cooling", **case | {"equipment_start_temperature": "-50 °C", "fuel_start_temperature": 253.15 + gained}
    )
    assert warm["duration"] - waited - ready["duration"] == pytest.approx(
        again["duration"] - ready["duration"], rel=0.05
    )


@pytest.mark.parametrize("name", COOLING)
def test_a_day_at_the_target_takes_a_day_of_the_holding_flow(name):
    case = {"degassing_share": 0.0} if name == "bubbling" else {}
    day, two = (solve(name, hold_time=time, **case) for time in (DAY, 2 * DAY))
    assert two["nitrogen_mass"] - day["nitrogen_mass"] == pytest.approx(DAY * day["holding_nitrogen_flow"])
    assert day["duration"] == solve(name)["duration"]
    assert two["cost"] - day["cost"] >= 0.249 * DAY * day["holding_nitrogen_flow"]


def test_holding_a_bubbled_tank_takes_what_leaks_through_its_insulation():
    found = solve("bubbling", insulation_thickness=0.27, support_conductance=0.0, hold_time=DAY)
    assert found["holding_nitrogen_flow"] == pytest.approx(35 / 10.1 * 63 / taken(244.15), rel=0.01)
    assert 0 < found["final_wall_temperature"] - 244.15 < 0.5


def test_holding_warm_fuel_takes_the_holding_power():
    plain, held = solve("bath-heating"), solve("bath-heating", hold_time=DAY)
    assert held["heat_from_heater"] - plain["heat_from_heater"] == pytest.approx(DAY * plain["holding_power"])
    sealed = {"insulation_thickness": 0.5, "support_conductance": 0.0}
    plain, held = solve("bath-heating", **sealed), solve("bath-heating", hold_time=DAY, **sealed)
    assert held["heat_from_heater"] == plain["heat_from_heater"]
    assert held["electric_energy"] - plain["electric_energy"] == pytest.approx(
        DAY * (35 * 40 + 7 * 60) * 0.027 / 0.5, rel=0.02
    )


@pytest.mark.parametrize("name", SCHEMES)
def test_air_beyond_the_target_cannot_be_held_against(name):
    case = {"air_temperature": "60 °C" if name == "bath-heating" else "-58 °C"}
    case |= {"insulation_thickness": 0.005} if name == "two-loop" else {}
    case |= {"support_conductance": 100.0}
    assert run(name, **case).reason(0) is None
    assert "cannot be kept at its target" in run(name, hold_time="1 h", **case).reason(0)


@pytest.mark.parametrize("method", ["numeric", "analytic"])
@pytest.mark.parametrize("name", ["bath-cooling", "two-loop"])
def test_the_economisers_gas_leaves_most_of_the_way_to_the_fuel(name, method):
    span = {"fuel_start_temperature": 281.0, "fuel_target_temperature": 279.0, "equipment_start_temperature": "-50 °C"}
    found = solve(name, method=method, economiser_effectiveness="80 %", **span)
    leaving = 223.15 + 0.8 * (280 - 223.15)
    assert found["heat_to_nitrogen"] / found["nitrogen_mass"] == pytest.approx(taken(leaving), rel=1e-3)


@pytest.mark.parametrize("name", COOLING)
def test_the_cumulative_curve_ends_on_the_nitrogen_used(name):
    case = in_si(name, hold_time="5 h")
    (chart,) = (chart for chart in builtin_model(name).draw(case) if chart.title == "Nitrogen used so far")
    (used,), found = chart.curves.values(), solve(name, **case)
    assert (chart.x[0], used[0]) == (0, 0)
    assert (chart.x[-1], used[-1]) == pytest.approx((found["duration"] + 5 * 3600, found["nitrogen_mass"]))
    assert (np.diff(used) > 0).all()
