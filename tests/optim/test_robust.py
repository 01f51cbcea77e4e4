"""Designs under uncertainty, against the normal distribution's own figures."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import ndtr, ndtri

from tests.optim.toy import optimize, toy

LOADS = {"p": (10.0, 2.0), "q": (5.0, 1.0)}
BEAM = {"a": (1, 60), "b": (1, 60)}


def beam(a, b, p, q):
    stress = p / a + q / b
    return {"mass": a + 2 * b, "stress": stress, "holds": 1.0 * (stress <= 1)}


def chance(a, b):
    return ndtr((1 - 10 / a - 5 / b) / np.hypot(2 / a, 1 / b))


def least_mass(level):
    """Stress is normal, so for each ratio of the two sizes their scale has a closed form."""

    def mass(ratio):
        return (1 + 2 * ratio) * (10 + 5 / ratio + ndtri(level) * np.hypot(2, 1 / ratio))

    return minimize_scalar(mass, bounds=(0.1, 5)).fun


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize(
    "demand", ["P(stress <= 1) >= 0.95", "P(stress > 1) <= 0.05", "p95(stress) <= 1", "P(holds >= 1) >= 0.95"]
)
def test_a_design_for_95_percent_holds_that_often_and_wastes_little(demand, compiled):
    found = optimize(toy(beam, BEAM, "mass", [demand], normal=LOADS, compiled=compiled))
    assert found.feasible
    assert 0.947 < chance(**found.design) < 0.957
    assert found.objectives["mass"] == pytest.approx(least_mass(0.95), rel=0.01)
    assert found.constraints[0].active


def test_the_nominal_optimum_is_shown_with_its_chance_of_failure_and_reliability_has_a_price():
    found = optimize(toy(beam, BEAM, "mass", ["P(stress <= 1) >= 0.95"], normal=LOADS))
    robust = found.robust
    assert robust.nominal.objectives["mass"] == pytest.approx(40, rel=1e-6)
    assert robust.nominal_check.failure.value == pytest.approx(0.5, abs=0.005)
    assert robust.check.failure.low < 1 - chance(**found.design) < robust.check.failure.high
    price = (least_mass(0.951) - least_mass(0.949)) / 0.002
    assert found.constraints[0].worth == pytest.approx(price, rel=0.2)


def test_a_design_that_overfits_a_small_sample_is_corrected():
    for seed in range(3):
        found = optimize(toy(beam, BEAM, "mass", ["P(stress <= 1) >= 0.95"], normal=LOADS, samples=32, seed=seed))
        assert 0.948 < chance(**found.design) < 0.955


def test_two_conditions_must_hold_together():
    def model(a, b, p, q):
        return {"mass": a + 2 * b, "first": 1e6 * (p - a), "second": q - b}

    found = optimize(toy(model, BEAM, "mass", ["P(first <= 0 and second <= 0) >= 0.9"], normal=LOADS))
    assert ndtr((found.design["a"] - 10) / 2) * ndtr(found.design["b"] - 5) == pytest.approx(0.9, abs=0.003)
    assert found.objectives["mass"] == pytest.approx(20 + 4 * ndtri(0.9**0.5), rel=0.003)


def test_a_tolerance_moves_the_optimum_from_a_narrow_dip_to_a_broad_one():
    def model(x):
        return {"f": 3 - 2 * np.exp(-((x - 1) ** 2) / 0.02) - np.exp(-((x - 4) ** 2) / 2)}

    found = optimize(toy(model, {"x": (0, 6)}, "mean(f)", normal={"x": (None, 0.4)}))
    assert found.design["x"] == pytest.approx(4, abs=0.01)
    assert found.objectives["mean(f)"] == pytest.approx(3 - 1 / np.sqrt(1.16), rel=1e-4)
    assert found.robust.nominal.design["x"] == pytest.approx(1, abs=0.01)


def test_the_least_standard_deviation_weights_by_inverse_variance():
    found = optimize(toy(lambda w, p, q: {"mix": w * p + (1 - w) * q}, {"w": (0, 1)}, "sd(mix)", normal=LOADS))
    assert found.design["w"] == pytest.approx(0.2, abs=0.01)
    assert found.objectives["sd(mix)"] == pytest.approx(0.8**0.5, rel=1e-3)


def test_the_likeliest_fit_is_centred():
    def model(x, p, q):
        return {"gap": x - p}

    event = "P(gap >= -1 and gap <= 3)"
    found = optimize(toy(model, {"x": (0, 30)}, maximize=event, normal=LOADS))
    assert found.design["x"] == pytest.approx(11, abs=0.1)
    assert found.objectives[event] == pytest.approx(2 * ndtr(1) - 1, abs=0.002)


def cliff(a, p, q):
    return {"mass": a + 0 * np.sqrt(a - p)}


@pytest.mark.parametrize("demand", ["P(mass <= 100) >= 0.9", "P(mass > 100) <= 0.1", "p90(mass) <= 100"])
def test_undefined_samples_are_failures(demand):
    found = optimize(toy(cliff, {"a": (1, 60)}, "mass", [demand], normal=LOADS, samples=256))
    assert found.feasible
    assert 0.899 < ndtr((found.design["a"] - 10) / 2) < 0.9 + 2 / 256


def test_a_mean_gains_nothing_from_undefined_samples():
    found = optimize(toy(cliff, {"a": (1, 60)}, "mean(mass)", normal=LOADS, samples=256))
    assert found.design["a"] > 10 + 2 * 4
    assert found.objectives["mean(mass)"] == pytest.approx(found.design["a"])


def test_a_mean_that_no_design_defines_is_not_a_feasible_answer():
    found = optimize(toy(cliff, {"a": (1, 12)}, "mean(mass)", normal=LOADS, samples=64))
    assert (found.feasible, found.objectives) == (False, {"mean(mass)": None})
    assert "no solution" in found.reason


def test_a_chance_out_of_reach_blocks():
    found = optimize(toy(beam, dict.fromkeys("ab", (1, 17)), "mass", ["P(stress <= 1) >= 0.95"], normal=LOADS))
    assert (found.feasible, found.blocking) == (False, ["P(stress <= 1) >= 0.95"])
    assert found.constraints[0].value == pytest.approx(chance(17, 17), abs=0.005)


def test_every_design_of_a_robust_front_holds_on_a_fresh_sample():
    found = optimize(toy(beam, BEAM, ["a", "b"], ["P(stress <= 1) >= 0.9"], normal=LOADS))
    assert len(found.front) >= 15
    assert [chance(**design.design) for design in found.front] == pytest.approx([0.9] * len(found.front), abs=0.01)


def test_the_nearest_miss_of_a_joint_event_is_not_the_design_that_scatters_most():
    def slow(x, p):
        return {"time": 10 + 10 * x + (0.1 + x) * p, "wear": p}

    limit = "P(time <= 5 and wear <= 9) >= 0.95"
    found = optimize(toy(slow, {"x": (0, 1)}, "time", [limit], normal={"p": (0.0, 1.0)}))
    assert not found.feasible
    assert found.design["x"] == pytest.approx(0, abs=0.01)
