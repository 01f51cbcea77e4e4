"""Enumeration, Optuna's samplers, and adding a strategy."""

import threading
from types import SimpleNamespace

import numpy as np
import optuna
import pytest
from scipy.special import ndtr

import thermoq
from tests.optim.toy import optimize, toy
from thermoq.models.errors import InputError
from thermoq.optim.problem import SAMPLERS
from thermoq.optim.strategies import catalogue
from thermoq.optim.strategies.strategy import Found


def cable(kind, strands, wire):
    price, strength = np.array([[1.0, 1.5], [1.0, 1.7]])[:, kind.astype(int)]
    return {"cost": price * strands * wire**2 + 0.1 * (strands - 4) ** 2, "load": strength * strands * wire**2}


CABLE = {"kind": ["iron", "steel"], "strands": (1, 9, 1), "wire": (0.5, 4)}


def test_a_million_discrete_designs_with_no_trend_give_their_exact_best():
    def noise(a, b, c):
        return {"f": np.sin(12.9898 * a + 78.233 * b + 37.719 * c) * 43758.5453 % 1, "g": (a + 2 * b + c) % 7}

    found = optimize(toy(noise, dict.fromkeys("abc", (1, 100, 1)), "f", ["g <= 1"]))
    every = noise(*np.mgrid[1:101, 1:101, 1:101].astype(float))
    assert found.objectives["f"] == pytest.approx(every["f"][every["g"] <= 1].min(), abs=1e-10)
    assert found.warnings == []


def test_the_cheapest_stock_sizes_that_hold_90_percent_of_the_time_are_found():
    def beam(a, b, p, q):
        return {"mass": a + 2.03 * b, "stress": p / a + q / b}

    sizes, loads = dict.fromkeys("ab", (4, 50, 2)), {"p": (10.0, 2.0), "q": (5.0, 1.0)}
    found = optimize(toy(beam, sizes, "mass", ["P(stress <= 1) >= 0.9"], normal=loads, samples=128))
    a, b = np.mgrid[4:51:2, 4:51:2]
    holds = ndtr((1 - 10 / a - 5 / b) / np.hypot(2 / a, 1 / b)) >= 0.9
    assert found.objectives["mass"] == pytest.approx((a + 2.03 * b)[holds].min())


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_each_sampler_and_its_polish_reach_the_constrained_optimum(sampler):
    found = optimize(toy(cable, CABLE, "cost", ["load >= 17"], compiled=False, sampler=sampler, trials=24))
    assert (found.design["kind"], found.design["strands"]) == ("steel", 4)
    assert found.objectives["cost"] == pytest.approx(15, rel=1e-6)


@pytest.mark.parametrize("sampler", ["tpe", "cmaes"])
def test_a_sampler_is_steered_by_the_constraint_and_the_sense(sampler):
    asked = []
    model = lambda x, y: asked.extend(x + y) or {"gain": x + y}  # noqa: E731
    optimize(
        toy(
            model,
            dict.fromkeys("xy", (0, 10)),
            (),
            ["gain <= 6"],
            maximize="gain",
            compiled=False,
            sampler=sampler,
            trials=96,
        )
    )
    assert np.median(asked[75:107]) == pytest.approx(5.5, abs=1.2)


def test_a_sampler_finds_a_front():
    model = lambda x, y: {"f1": x**2 + y**2, "f2": (x - 1) ** 2 + y**2}  # noqa: E731
    problem = toy(model, dict.fromkeys("xy", (-2, 2)), ["f1", "f2"], sampler="nsga2", trials=64, max_evaluations=900)
    costs = np.array([list(design.objectives.values()) for design in optimize(problem).front])
    assert len(costs) > 30
    assert np.median(np.sqrt(costs).sum(axis=1)) == pytest.approx(1, abs=1e-3)


@thermoq.model(inputs={"x": ""}, outputs={"f": ""})
def wells(x):
    return min(abs(x - 7.25) * 1e4, 1 + (x - 2) ** 2)


def study(**search):
    return {"model": wells, "design": {"x": {"min": 0, "max": 10}}, "optimize": {"minimize": "f", **search}}


def test_a_sampler_given_in_python_is_run_to_its_end_and_can_be_used_again(tmp_path):
    grid = optuna.samplers.GridSampler({"x": [0.25 * step for step in range(40)]})
    for out in (None, tmp_path):
        assert thermoq.run(study(sampler=grid), out=out, jobs=1).optimize.design == {"x": 7.25}


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ({"sampler": "cma-es"}, "Did you mean cmaes"),
        ({"sampler": 3}, "must be one of"),
        ({"trials": 50}, "trials needs a sampler"),
        ({"sampler": "cmaes", "maximize": "x"}, "takes one objective"),
    ],
)
def test_a_sampler_that_cannot_be_used_is_refused(search, message):
    with pytest.raises(InputError, match=message):
        thermoq.run(study(**search))


def test_a_new_strategy_is_two_functions_and_a_line_in_the_list(monkeypatch):
    middle = SimpleNamespace(
        suits=lambda scorer: True, search=lambda scorer, opening, random: Found(scorer.score(np.full((1, 1), 0.5)), [])
    )
    monkeypatch.setattr(catalogue, "STRATEGIES", (middle, *catalogue.STRATEGIES))
    assert optimize(toy(lambda x: {"f": x}, {"x": (2, 4)}, "f")).design == {"x": 3}


def test_a_search_of_a_compiled_function_starts_no_thread_for_each_batch(monkeypatch):
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda thread: started.append(thread) or start(thread))
    assert thermoq.run(study(), jobs=1).optimize.evaluations > 1000
    assert len(started) < 10
