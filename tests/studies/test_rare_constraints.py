import math

import pytest
from scipy import optimize, stats

import thermoq
from tests.functions import normal, plain, uniform
from thermoq.results.report.rendering.summary import summary

beyond = stats.norm.sf
NORMALS = {"x": normal(), "z": normal()}


@thermoq.model(inputs=plain("a", "b", "x", "z"), outputs=plain("cost", "first", "second", "trips", "turning"))
def guard(a: float = 9.0, b: float = 9.0, x: float = 0.0, z: float = 0.0):
    return a + 20 * b, a - x, 30 * (b + z), 1.0 if x > a else 0.0, a - x / b - z


@thermoq.model(inputs=plain("a", "x", "z"), outputs=plain("room"))
def holed(a: float = 9.0, x: float = 0.0, z: float = 0.0):
    return a + 1 - x if z < a else math.nan


def size(demand, model=guard, uncertain=NORMALS, top=12, **keys):
    study = {"model": model, "design": {"a": {"min": 0, "max": top}}, "uncertain": uncertain}
    return thermoq.run(study | {"size": {"smallest": "a", "subject_to": demand, **keys}}, jobs=1)


@pytest.mark.parametrize(
    ("demand", "allowed"),
    [("P(first >= 0) >= 0.999999", 1e-6), ("P(first < 0) <= 1e-8", 1e-8), ("P(trips < 1) >= 0.99999", 1e-5)],
)
def test_a_size_uses_nearly_all_of_the_chance_allowed_and_no_more(demand, allowed):
    found = size(demand).size
    (state,) = found.constraints
    assert 0.7 * allowed < beyond(found.design["a"]) <= allowed
    assert min(state.value, 1 - state.value) == pytest.approx(beyond(found.design["a"]), rel=0.06)
    assert (found.feasible, state.active, state.method) == (True, True, "importance sampling")
    assert [warning for warning in found.warnings if "nominal" not in warning] == []


def test_undefined_cases_in_the_tail_count_against_a_size():
    a = size("P(room >= 0) >= 0.999999", holed).size.design["a"]
    assert 0.6e-6 < beyond(a) + beyond(a + 1) <= 1e-6


def test_with_bounded_inputs_the_size_is_that_of_the_worst_case():
    found = size("P(first >= 0) >= 0.999999", uncertain={"x": uniform(0, 3)}).size
    assert found.feasible
    assert 3 - 3e-6 <= found.design["a"] < 3.001


def test_a_range_that_falls_short_gives_the_odds_of_its_nearest_miss():
    result = size("P(first >= 0) >= 0.999999", top=4.3)
    assert not result.size.feasible
    assert 1 - result.size.constraints[0].value == pytest.approx(beyond(4.3), rel=0.06)
    assert "not 1 in 1 million" in summary(result)


def test_a_budget_is_kept():
    found = size("P(first >= 0) >= 0.999999", max_evaluations=20_000).size
    assert found.evaluations <= 20_000
    assert 1e-7 < beyond(found.design["a"]) <= 1e-6


def best(demand, low=1):
    design = {"a": {"min": 1, "max": 20}, "b": {"min": low, "max": 9}}
    study = {"model": guard, "design": design, "uncertain": NORMALS}
    return thermoq.run(study | {"optimize": {"minimize": "cost", "subject_to": demand}}, jobs=1)


def test_an_optimum_shares_the_chance_between_two_ways_of_failing():
    result = best("P(first >= 0 and second >= 0) >= 0.999999")
    found, (a, b) = result.optimize, result.optimize.design.values()

    def least(allowed):
        def cost(a):
            return a + 20 * stats.norm.isf(allowed - beyond(a))

        return optimize.minimize_scalar(cost, bounds=(4.8, 7)).fun

    assert beyond(a) + beyond(b) <= 1e-6
    assert a + 20 * b < 1.006 * least(1e-6)
    assert found.robust.check.failure.value == pytest.approx(beyond(a) + beyond(b), rel=0.06)
    assert found.constraints[0].worth == pytest.approx((least(0.99e-6) - least(1.01e-6)) / 2e-8, rel=0.3)
    assert "per doubling of the chance of failure" in summary(result)


def test_an_optimum_follows_a_region_of_failure_that_turns_with_the_design():
    a, b = best("P(turning >= 0) >= 0.999999", low=0.1).optimize.design.values()
    least = optimize.minimize_scalar(lambda b: stats.norm.isf(1e-6) * math.hypot(1, 1 / b) + 20 * b, bounds=(0.1, 9))
    assert beyond(a / math.hypot(1, 1 / b)) <= 1e-6
    assert a + 20 * b < 1.006 * least.fun
