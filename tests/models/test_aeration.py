import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.models.heater.cases import run, solve, whole_range
from thermoq.models.catalogue import builtin_model

WEATHER = st.fixed_dictionaries(
    {
        "outside_temperature": st.floats(230, 314),
        "wind_speed": st.floats(0, 30),
        "height": st.floats(2, 50),
        "surface_temperature": st.floats(330, 1500),
    }
)


def air(key, temperature):
    return PropsSI(key, "T", temperature, "P", 101325, "Air")


def test_the_published_model_gives_the_printed_figures():
    case = solve("aeration-published")
    printed = {
        "convection_coefficient": 11.2,
        "radiation_coefficient": 18.2,
        "heat_release": 75_763.8,
        "pressure_difference": 29.64,
        "air_flow": 3033.5 / 3600,
    }
    assert {name: case[name] for name in printed} == pytest.approx(printed, rel=0.005)


def test_the_published_model_leaves_out_a_light_wind():
    assert solve("aeration-published", wind_speed=1.0)["pressure_difference"] == pytest.approx(7.84)


def test_the_corrected_radiation_is_the_papers_in_watts_with_its_sign_put_right():
    expected = 4 * 1.163 * (5.73**4 - 3.153**4) / (300 - 42.3)
    assert solve("aeration")["radiation_coefficient"] == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize("shields", [0, 1, 4])
def test_each_black_shield_adds_one_more_gap_for_the_radiation_to_cross(shields):
    case = solve("aeration", surface_emissivity=1.0, shop_emissivity=1.0, shield_emissivity=1.0, shields=float(shields))
    assert case["radiant_heat"] == pytest.approx(10 * ht.q_rad(1, 573.15, 315.45) / (shields + 1), rel=1e-4)


def test_a_grey_shield_settles_where_it_gives_what_it_takes():
    inner, outer = 1 / (1 / 0.85 + 1 / 0.3 - 1), 1 / (1 / 0.3 + 1 / 0.96 - 1)
    shield = ((inner * 573.15**4 + outer * 315.45**4) / (inner + outer)) ** 0.25
    assert solve("aeration", shields=1.0)["radiant_heat"] == pytest.approx(
        10 * ht.q_rad(outer, shield, 315.45), rel=1e-4
    )


@given(WEATHER)
def test_the_air_carries_the_heat_and_the_openings_use_up_the_pressure(weather):
    case = solve("aeration", **weather)
    inside, outside, flow = case["inside_temperature"], case["outside_temperature"], case["air_mass_flow"]
    assert flow * (air("H", inside) - air("H", outside)) == pytest.approx(0.3 * case["heat_release"], rel=1e-3)
    assert case["air_flow"] * air("D", outside) == pytest.approx(flow, rel=1e-3)

    wind = 1.4 * air("D", outside) * case["wind_speed"] ** 2 / 2
    stack = 9.80665 * case["height"] * (air("D", outside) - air("D", inside))
    losses = sum((flow / (0.6 * case["opening_area"])) ** 2 / (2 * air("D", t)) for t in (inside, outside))
    assert losses == pytest.approx(wind + stack, rel=0.003)


def test_a_calm_warm_day_needs_the_largest_openings():
    areas = solve("aeration", wind_speed=np.array([5.0, 0, 0]), outside_temperature=np.array([293.0, 293, 305]))
    assert (np.diff(areas["opening_area"]) > 0).all()


@pytest.mark.parametrize("name", ["aeration", "aeration-published"])
def test_warm_air_outside_cannot_cool_the_shop(name):
    assert "no cooler" in run(name, outside_temperature="45 °C")[1].reason(0)


@pytest.mark.parametrize("name", ["aeration", "aeration-published"])
def test_the_kernel_agrees_with_numpy(name):
    values = whole_range(name, 500)
    kernel, plain = (builtin_model(name).evaluate(values, interpret=choice) for choice in (False, True))
    assert 100 < (kernel.status == 0).sum() == (plain.status == 0).sum()
    for key, column in plain.outputs.items():
        assert_allclose(kernel.outputs[key], column, rtol=1e-9)


@pytest.mark.parametrize(
    ("case", "words"),
    [({"shields": 10.0}, "they save less"), ({"height": 1.0, "surface_area": 1000.0}, "would overlap")],
)
def test_what_a_search_of_the_geometry_ends_on_is_warned_of(case, words):
    model = builtin_model("aeration")
    assert not model.evaluate({}, interpret=True).warnings()
    assert any(words in warning for warning in model.evaluate(case, interpret=True).warnings())
