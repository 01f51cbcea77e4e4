"""What must hold over the whole range of the three physical models."""

from functools import cache
from itertools import permutations

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose, assert_array_equal

from tests.models.heater import reference
from tests.models.heater.cases import whole_range
from thermoq.models.batch import NOT_FINITE
from thermoq.models.catalogue import builtin_model
from thermoq.models.heater.performance import UNSETTLED

FINDS = {"heater-rating": "water_outlet_temperature", "heater-sizing": "area", "heater-pressure": "steam_pressure"}


@cache
def sweep(name):
    values = whole_range(name, 24_000)
    return values, builtin_model(name).evaluate(values)


def solved(name, count=None):
    values, batch = sweep(name)
    chosen = np.flatnonzero(batch.status == 0)[:count]
    assert chosen.size >= (count or 2000)
    return {key: column[chosen] for key, column in {**values, **batch.outputs, "flags": batch.flags}.items()}


@pytest.mark.parametrize("name", FINDS)
def test_every_case_settles_or_has_a_physical_reason(name):
    assert not {UNSETTLED.reason, NOT_FINITE} & set(sweep(name)[1].failures())


@pytest.mark.parametrize("name", FINDS)
def test_steam_gives_the_duty_and_the_shell_loss_by_coolprop(name):
    case = solved(name, 500)
    pressure = case["steam_pressure"]
    arriving = PropsSI("T", "P", pressure, "Q", 1, "Water") + case["steam_superheat"]
    drop = PropsSI("H", "T|gas", arriving, "P", pressure, "Water") - PropsSI("H", "P", pressure, "Q", 0, "Water")
    assert_allclose(case["steam_flow"] * drop, case["duty"] + case["shell_loss"], rtol=1e-3)
    assert_allclose(case["duty"], reference.duty(case), rtol=1e-3)


@pytest.mark.parametrize("name", FINDS)
def test_the_duty_crosses_the_resistances(name):
    case = solved(name)
    assert_allclose(
        case["overall_coefficient"] * case["area"] * case["mean_temperature_difference"], case["duty"], rtol=1e-6
    )
    shares = np.array([column for key, column in case.items() if key.endswith("resistance_share")])
    assert_allclose(shares.sum(axis=0), 1)
    assert (shares >= 0).all()


@pytest.mark.parametrize(("first", "second"), list(permutations(FINDS, 2)))
def test_the_three_models_invert_one_another(first, second):
    case, model = solved(first), builtin_model(second)
    steam_share = 1 / (1 + 1.244 * case["air_fraction"] / (1 - case["air_fraction"]))
    dew_point = PropsSI("T", "P", case["steam_pressure"] * steam_share, "Q", 1, "Water")
    # Water at the steam's temperature says nothing of the area, and slow water can have two steady states.
    telling = dew_point - case["water_outlet_temperature"] > 0.01
    turbulent = case["water_velocity"] * (case["tube_diameter"] - 2 * case["tube_wall_thickness"]) > 0.008
    within_tables = (case["steam_pressure"] > 1.001e3) & (case["steam_pressure"] < 1.999e6)
    kept = telling & turbulent & within_tables
    assert kept.sum() > 500
    found = model.evaluate({key: case[key][kept] for key in model.inputs}).outputs[FINDS[second]]
    assert_allclose(found, case[FINDS[second]][kept], rtol=1e-6)


@pytest.mark.parametrize("name", FINDS)
def test_a_case_does_not_depend_on_its_neighbours(name):
    values, batch = sweep(name)
    order = np.random.default_rng(1).permutation(batch.status.size)
    shuffled = builtin_model(name).evaluate({key: column[order] for key, column in values.items()})
    for key, column in batch.outputs.items():
        assert_array_equal(shuffled.outputs[key], column[order])


@pytest.mark.parametrize("name", FINDS)
def test_the_kernel_agrees_with_numpy(name):
    values, batch = sweep(name)
    plain = builtin_model(name).evaluate({key: column[:1000] for key, column in values.items()}, interpret=True)
    assert_array_equal(plain.status, batch.status[:1000])
    assert_array_equal(plain.flags, batch.flags[:1000])
    for key, column in plain.outputs.items():
        assert_allclose(batch.outputs[key][:1000], column, rtol=1e-6, atol=1e-9, err_msg=key)
