"""Limits on a search, and going on after an interruption."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.optim.toy import toy
from thermoq.models.batch import count_cases
from thermoq.models.errors import InputError
from thermoq.optim import budget
from thermoq.optim.optimize import optimize
from thermoq.optim.sizing import size

DESIGN = {"x": (0.1, 5), "y": (0.1, 5), "z": (0.1, 5)}
LOAD = {"load": (1.0, 0.1)}


def box(x, y, z, load=1.0):
    return {"area": 2 * (x * y + y * z + z * x), "volume": x * y * z / load}


def bar(x, load):
    return {"stress": load / x}


KINDS = {
    "plain": lambda **more: (optimize, toy(box, DESIGN, "area", ["volume >= 8"], **more)),
    "front": lambda **more: (optimize, toy(box, DESIGN, "area", maximize="volume", **more)),
    "robust": lambda **more: (optimize, toy(box, DESIGN, "area", ["P(volume >= 8) >= 0.9"], normal=LOAD, **more)),
    "robust front": lambda **more: (optimize, toy(box, DESIGN, "area", maximize="p10(volume)", normal=LOAD, **more)),
    "size": lambda **more: (size, toy(bar, {"x": (0.1, 5)}, (), ["stress <= 1"], normal=LOAD, **more)),
    "robust size": lambda **more: (size, toy(bar, {"x": (0.1, 5)}, (), ["p90(stress) <= 1"], normal=LOAD, **more)),
}
LIMITS = [(kind, limit) for kind in KINDS for limit in ((128, 3000) if "robust" in kind else (1, 2, 3, 7, 60))]


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize(("kind", "limit"), LIMITS)
def test_max_evaluations_bounds_every_case(kind, limit, compiled):
    reported = []
    search, problem = KINDS[kind](max_evaluations=limit, compiled=compiled, on_progress=reported.append)
    found = search(problem)
    assert found.evaluations == problem.model.engine.cases == reported[-1] <= limit
    assert reported == sorted(reported)
    assert any("max_evaluations" in warning for warning in found.warnings) or (search is size and limit > 7)


@pytest.mark.parametrize(("limit", "loss"), [(30, 0.03), (100, 1e-6)])
def test_a_small_budget_still_buys_a_good_feasible_design(limit, loss):
    runs = [optimize(KINDS["plain"](max_evaluations=limit, compiled=False, seed=seed)[1]) for seed in range(7)]
    assert all(found.feasible for found in runs)
    assert np.median([found.objectives["area"] for found in runs]) == pytest.approx(24, rel=loss)


def test_a_budget_too_small_for_any_statistic_is_refused():
    with pytest.raises(InputError, match="too few for P"):
        optimize(KINDS["robust"](max_evaluations=50)[1])


@pytest.mark.parametrize(
    ("kind", "seconds"), [("plain", 5), ("plain", 120), ("front", 120), ("size", 20), ("robust", 9), ("robust", 4000)]
)
def test_the_timeout_holds_for_a_model_that_takes_a_second_a_case(kind, seconds, monkeypatch):
    search, problem = KINDS[kind](timeout=seconds, compiled=False)
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: float(problem.model.engine.cases)))
    found = search(problem)
    assert seconds / 3 <= problem.model.engine.cases <= seconds
    assert any("timeout" in warning for warning in found.warnings)
    assert found.feasible or seconds < 10


@pytest.mark.parametrize(("kind", "compiled"), [("plain", False), ("robust", True), ("robust size", False)])
def test_an_interrupted_search_goes_on_and_gives_the_same_numbers(kind, compiled):
    search, whole = KINDS[kind](compiled=compiled, samples=64, max_evaluations=150_000)
    expected = search(whole)
    journal = {}

    def remember(key, compute):
        if key not in journal:
            journal[key] = np.array(compute())
        return journal[key]

    _, problem = KINDS[kind](compiled=compiled, samples=64, max_evaluations=150_000, remember=remember)
    engine = problem.model.engine

    def interrupted(values, outputs):
        if engine.cases + count_cases(values) > 0.6 * expected.evaluations:
            raise KeyboardInterrupt
        return problem.evaluate(values, outputs)

    with pytest.raises(KeyboardInterrupt):
        search(replace(problem, evaluate=interrupted))
    engine.cases = 0
    assert search(problem) == expected
    assert engine.cases < 0.8 * expected.evaluations
