"""The smallest size that serves."""

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from tests.optim.toy import size, toy

pytestmark = pytest.mark.parametrize("compiled", [True, False], ids=["compiled", "python"])
LOAD = {"load": (100.0, 10.0)}


def bar(area, load=100.0):
    return {"stress": load / area}


def test_a_plain_size_is_just_inside_its_constraint(compiled):
    found = size(toy(bar, {"area": (1, 1e4)}, (), ["stress <= 3"], compiled=compiled))
    assert 1e-10 < found.design["area"] / (100 / 3) - 1 < 1e-8
    assert (found.input, found.nominal, found.margin) == ("area", found.design["area"], 0)
    assert found.curves["stress <= 3"] == pytest.approx(100 / np.array(found.sizes))


@pytest.mark.parametrize(
    ("span", "expected"), [((1, 60, 1), 20), ((1, 10**7, 1), 20), ((0.3, 90.3, 0.75), 20.55), ([40, 16, 25, 19.9], 25)]
)
def test_a_discrete_size_is_the_first_that_serves(span, expected, compiled):
    assert size(toy(bar, {"area": span}, (), ["stress <= 5"], compiled=compiled)).design["area"] == expected


@pytest.mark.parametrize(
    ("subject_to", "expected"),
    [
        (["wave >= 0.5"], 7 / 6 * np.pi),
        (["x >= 7.00001", "x <= 7.00002"], 7.00001),
        (["away <= 1e-8"], 13.3 - 1e-4),
        (["wave == 0.5"], 7 / 6 * np.pi),
        (["root >= 0"], 1.5),
    ],
)
def test_the_first_window_is_found_however_narrow(subject_to, expected, compiled):
    def model(x):
        return {"wave": -np.sin(x), "away": (x - 13.3) ** 2, "root": np.sqrt(x - 1.5)}

    found = size(toy(model, {"x": (0, 20)}, (), subject_to, compiled=compiled))
    assert found.feasible
    assert found.design["x"] == pytest.approx(expected, rel=1e-7)


def test_when_no_size_serves_the_nearest_miss_is_given(compiled):
    found = size(toy(lambda x: {"f": 1 + (x - 3.1) ** 2}, {"x": (0, 9)}, (), ["f <= 0.5"], compiled=compiled))
    assert (found.feasible, found.blocking, found.nominal, found.margin) == (False, ["f <= 0.5"], None, None)
    assert found.design["x"] == pytest.approx(3.1, abs=1e-3)


def test_a_size_at_95_percent_holds_that_often_and_gives_its_safety_factor(compiled):
    demand = "P(stress <= 5) >= 0.95"
    for seed in range(5):
        found = size(toy(bar, {"area": (1, 100)}, (), [demand], normal=LOAD, compiled=compiled, seed=seed))
        assert found.feasible
        assert 0.949 < ndtr((5 * found.design["area"] - 100) / 10) < 0.955
    assert found.nominal == pytest.approx(20)
    assert found.margin == pytest.approx(0.1 * ndtri(0.95), abs=0.004)
    assert found.curves[demand] == pytest.approx(ndtr((5 * np.array(found.sizes) - 100) / 10), abs=0.02)


@pytest.mark.parametrize(("level", "expected"), [(0.93, 23), (0.9363, 24)])
def test_a_whole_size_is_decided_by_the_large_sample(level, expected, compiled):
    # 23 holds with a chance of 0.9332, which 16 samples cannot tell from either level.
    demand = [f"P(stress <= 5) >= {level}"]
    for seed in range(4):
        samples = 16 if compiled else 128
        problem = toy(bar, {"area": (1, 99, 1)}, (), demand, normal=LOAD, compiled=compiled, seed=seed, samples=samples)
        assert size(problem).design["area"] == expected


@pytest.mark.parametrize(("least", "doubted"), [(21, True), (10, False)])
def test_a_margin_over_the_bottom_of_the_range_is_not_passed_off_as_the_true_one(compiled, least, doubted):
    problem = toy(bar, {"area": (least, 100)}, (), ["P(stress <= 5) >= 0.95"], normal=LOAD, compiled=compiled)
    assert any("true margin" in warning for warning in size(problem).warnings) == doubted
