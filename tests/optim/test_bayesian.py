"""Bayesian optimisation, on problems whose answers have a closed form."""

import zlib
from itertools import pairwise

import numpy as np
import optuna
import pytest
from scipy import integrate, stats

import thermoq
from tests.optim.toy import optimize, size, toy
from thermoq.optim.bayesian.acquisition import log_improvement

BOX = dict.fromkeys("xyz", (0.1, 5))


def box(x, y, z):
    return {"area": 2 * (x * y + y * z + z * x), "volume": x * y * z}


def slow(*arguments, most, **more):
    return toy(*arguments, compiled=False, max_evaluations=most, **more)


def watched(problem):
    """The problem's true cases, as they are asked for."""
    engine, cases = problem.model.engine, []
    function = engine.function
    engine.function = lambda **inputs: cases.extend(zip(*inputs.values(), strict=True)) or function(**inputs)
    return cases


@pytest.mark.parametrize("gain", [-30, -4, -0.5, 0, 2, 40])
def test_the_logarithm_of_the_improvement_holds_far_into_the_tail(gain):
    peak = stats.norm.logpdf(min(gain, 0))
    area = integrate.quad(lambda x: x * np.exp(stats.norm.logpdf(x, gain) - peak), 0, max(gain, 0) + 9)[0]
    assert log_improvement(np.array([3.0 * gain]), np.array([3.0]))[0] == pytest.approx(np.log(3 * area) + peak)


def test_a_larger_budget_repeats_the_smaller_ones_cases_and_explains_its_optimum():
    runs = []
    for most in (9, 14, 32):
        problem = slow(box, BOX, "area", ["volume >= 8"], most=most)
        cases = watched(problem)
        runs.append((optimize(problem), cases))
        assert runs[-1][0].evaluations == len(set(cases)) == len(cases) == most
        assert tuple(runs[-1][0].design.values()) in cases
    for (less, first), (more, second) in pairwise(runs):
        assert second[: len(first)] == first
        assert more.objectives["area"] <= less.objectives["area"]
    best = runs[-1][0]
    assert (best.method, best.surrogate.kind, best.stopped_by) == ("bayesian", "gaussian_process", "max_evaluations")
    assert best.objectives["area"] == pytest.approx(24, rel=1e-3)
    assert best.constraints[0].worth == pytest.approx(2, rel=0.03)  # The area is 6·V^(2/3).
    assert best.freedom["x"].high == pytest.approx(best.design["x"] + 0.24 / 8, abs=2e-3)


def test_a_direct_search_goes_on_from_the_bayesian_one_when_the_budget_is_large():
    def bowl(x):
        return {"cost": 1 + (x - 0.3) ** 2}

    small, large = (slow(bowl, {"x": (0, 1)}, "cost", most=most) for most in (12, 600))
    first, second = watched(small), watched(large)
    optimize(small)
    found = optimize(large)
    assert second[:12] == first
    assert found.method == "bayesian+direct"
    assert found.evaluations == len(second)
    assert found.design["x"] == pytest.approx(0.3, abs=1e-4)


def test_an_equality_is_met_to_rounding():
    found = optimize(slow(box, BOX, "area", ["volume == 8"], most=32))
    assert found.feasible
    assert found.outputs == pytest.approx({"area": 24, "volume": 8}, rel=5e-3)
    assert found.outputs["volume"] == pytest.approx(8, rel=1e-9)


def test_choices_and_whole_numbers_are_found_among_cases_that_fail():
    def model(kind, count, x):
        cost = np.array([3.0, 2.0, 2.5])[kind.astype(int)] + 4 * (x - 0.6) ** 2 + 0.05 * (count - 7) ** 2
        return {"cost": np.where(x + count / 20 > 1.2, np.nan, cost)}

    found = optimize(slow(model, {"kind": ["a", "b", "c"], "count": (1, 20, 1), "x": (0, 1)}, "cost", most=36))
    assert found.design == {"kind": "b", "count": 7, "x": pytest.approx(0.6, abs=0.02)}


def test_a_model_with_no_solution_anywhere_is_reported_as_such():
    found = optimize(slow(lambda x: {"cost": x * np.nan}, {"x": (0, 1)}, "cost", most=14))
    assert (found.feasible, found.reason, found.surrogate, found.evaluations) == (False, "no solution", None, 14)


def test_a_noisy_model_is_not_judged_by_its_luckiest_case():
    def model(x, y):
        noise = [np.random.default_rng(zlib.crc32(each.tobytes())).normal(0, 0.05) for each in x + y]
        return {"cost": 1 + (x - 0.3) ** 2 + (y + 0.4) ** 2 + noise}

    found = optimize(slow(model, dict.fromkeys("xy", (-1, 1)), "cost", most=48))
    assert np.hypot(found.design["x"] - 0.3, found.design["y"] + 0.4) < 0.12
    assert any("noisy" in warning for warning in found.warnings)


def test_a_front_holds_only_true_cases_and_lies_on_the_true_one():
    def model(x, y):
        return {"near": x**2 + y**2, "far": (x - 1) ** 2 + y**2}

    problem = slow(model, dict.fromkeys("xy", (-2, 2)), ["near", "far"], most=32)
    cases = watched(problem)
    front = np.array([list(each.design.values()) for each in optimize(problem).front])
    assert set(map(tuple, front)) <= set(cases)
    assert len(front) >= 12
    assert np.median(abs(front[:, 1])) < 0.05
    assert np.diff([0, *np.sort(front[:, 0]), 1]).max() < 0.2


def test_a_robust_design_meets_its_true_probability():
    def bar(x, load):
        return {"stress": load / x, "cost": x * load}

    problem = slow(bar, {"x": (0.5, 3)}, "mean(cost)", ["P(stress <= 1) >= 0.95"], normal={"load": (1, 0.1)}, most=24)
    found = optimize(problem)
    truth, interval = stats.norm.cdf(found.design["x"], 1, 0.1), found.constraints[0].interval
    assert found.feasible
    assert 0.95 <= truth < 0.96
    assert interval.low <= truth <= interval.high
    assert found.objectives["mean(cost)"] == pytest.approx(found.design["x"], rel=1e-3)
    assert found.robust.nominal.design["x"] == pytest.approx(1, rel=0.01)
    assert found.evaluations == problem.model.engine.cases <= 24


def test_a_size_under_a_percentile_and_a_tolerance():
    def gap(x, load):
        return {"excess": load - x}

    normal = {"load": (2, 0.3), "x": (None, 0.4)}
    found = size(slow(gap, {"x": (1, 5)}, (), ["p90(excess) <= 0"], normal=normal, most=24))
    assert found.design["x"] == pytest.approx(stats.norm.ppf(0.9, 2, 0.5), rel=0.01)
    assert found.nominal == pytest.approx(2, rel=0.01)
    assert found.curves["p90(excess) <= 0"][0] == pytest.approx(1.64, rel=0.02)


def test_the_doubt_about_where_cases_fail_is_in_the_interval_and_in_the_size():
    def bar(x, load):
        return {"stress": np.where(load > x, np.nan, load / x)}

    found = size(slow(bar, {"x": (0.5, 3)}, (), ["P(stress <= 2) >= 0.95"], normal={"load": (1, 0.1)}, most=36))
    truth, interval = stats.norm.cdf(found.design["x"], 1, 0.1), found.constraints[0].interval
    assert 0.95 <= truth < 0.995
    assert interval.low <= truth <= interval.high


def test_a_size_is_the_smallest_of_two_windows():
    found = size(slow(lambda x: {"wave": np.sin(x)}, {"x": (0, 10)}, (), ["wave >= 0.9"], most=24))
    assert found.design["x"] == pytest.approx(np.arcsin(0.9), rel=1e-4)


def test_statistics_from_a_surrogate_that_does_not_fit_come_with_a_warning():
    def rough(x, load):
        return {"stress": np.sin(300 * load * x) + 1 / x}

    found = size(slow(rough, {"x": (1, 3)}, (), ["p90(stress) <= 1.5"], normal={"load": (1, 0.1)}, most=20))
    assert not found.surrogate.fits
    assert any("cannot be relied on" in warning for warning in found.warnings)


MODEL = """
import json, thermoq

@thermoq.model(inputs={"x": "", "y": ""}, outputs={"cost": "", "load": ""})
def pair(x: float = 1.0, y: float = 1.0):
    return json.loads(json.dumps(x + 4 * y)), x * y
"""


def test_a_study_goes_on_from_its_stored_cases_at_any_number_of_jobs(tmp_path):
    (tmp_path / "pair.py").write_text(MODEL)

    def run(most, out, jobs):
        search = {"minimize": "cost", "subject_to": "load >= 1", "max_evaluations": most}
        study = {"model": f"{tmp_path}/pair.py:pair", "design": {n: {"min": 0.1, "max": 4} for n in "xy"}}
        return thermoq.run(study | {"optimize": search}, out=tmp_path / out, jobs=jobs)

    first, second, apart = run(14, "a", 1), run(24, "a", 1), run(24, "b", 2)
    assert first.evaluations.computed <= 14
    assert second.evaluations.reused >= first.optimize.evaluations
    assert second.optimize == apart.optimize
    assert second.optimize.objectives["cost"] == pytest.approx(4, rel=1e-3)
    for text in (str(second), (tmp_path / "a" / "report.html").read_text("utf-8")):
        assert "Bayesian optimisation took 23 evaluations" in " ".join(text.split())


def test_the_sampler_serves_a_plain_optuna_study():
    def objective(trial):
        x, count = trial.suggest_float("x", 0.01, 10, log=True), trial.suggest_int("count", 1, 9)
        bonus = trial.suggest_categorical("bonus", [0, 1])
        if count == 9:
            raise ValueError
        trial.set_constraint("load", 6 - x * count)
        return bonus - 3 * x - 2 * count

    study = optuna.create_study(direction="maximize", sampler=thermoq.BayesianSampler(seed=1))
    study.optimize(objective, n_trials=32, catch=ValueError)
    assert study.best_params == {"x": pytest.approx(2, rel=1e-3), "count": 3, "bonus": 1}
