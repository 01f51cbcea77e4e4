"""Limits on a search."""

from types import SimpleNamespace

import numpy as np
import pytest

from tests.optim.toy import optimize, size, toy
from thermoq.models.errors import InputError
from thermoq.optim import budget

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
LIMITS = [(kind, limit) for kind in KINDS for limit in ((20,) if "robust" in kind else (1, 2, 3, 7, 18))]


@pytest.mark.parametrize(("kind", "limit"), [*LIMITS, ("plain", 300), ("front", 300), ("robust", 10_000)])
def test_max_evaluations_bounds_every_case(kind, limit):
    search, problem = KINDS[kind](max_evaluations=limit, compiled=limit > 100)
    found = search(problem)
    assert found.evaluations == problem.model.engine.cases <= limit
    assert any("max_evaluations" in warning for warning in found.warnings) or limit > 100


def test_a_budget_too_small_for_any_statistic_is_refused():
    with pytest.raises(InputError, match="too few for P"):
        optimize(KINDS["robust"](max_evaluations=12)[1])


@pytest.mark.parametrize(
    ("kind", "seconds"), [("plain", 5), ("plain", 120), ("front", 120), ("size", 20), ("robust", 9), ("robust", 4000)]
)
def test_the_timeout_holds_for_a_model_that_takes_a_second_a_case(kind, seconds, monkeypatch):
    search, problem = KINDS[kind](timeout=seconds, compiled=False)
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: float(problem.model.engine.cases)))
    found = search(problem)
    assert (seconds / 3 if seconds != 9 else 1) <= problem.model.engine.cases <= seconds
    assert any("timeout" in warning for warning in found.warnings)
    assert found.feasible or seconds < 10


@pytest.mark.parametrize("kind", ["plain", "robust size"])
def test_a_rerun_asks_for_the_same_cases_so_that_a_store_can_serve_them(kind):
    def cases():
        search, problem = KINDS[kind](compiled=False, samples=64)
        engine, asked = problem.model.engine, []
        function = engine.function
        engine.function = lambda **inputs: asked.append(inputs["x"].tobytes()) or function(**inputs)
        search(problem)
        return asked

    assert cases() == cases()


def test_a_sizing_that_is_cut_short_says_what_is_missing(monkeypatch):
    _, problem = KINDS["size"](compiled=False, timeout=60)
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: float(problem.model.engine.cases)))
    found = size(problem)
    assert found.design["x"] == pytest.approx(1, rel=1e-6)
    curve = "incomplete" if found.sizes else "left out"
    assert found.warnings == [f"The search reached its timeout. The curve of the constraints against x is {curve}."]


def test_a_budget_is_not_changed_by_those_who_take_a_share_of_it():
    _, problem = KINDS["plain"](max_evaluations=100)
    whole = budget.Budget.of(problem, problem.model.evaluate)
    part = whole.reserving(20).share(0.25)
    part.meter.evaluate(dict.fromkeys("xyz", np.ones(5)), None)
    assert (whole.left, part.left) == (95, 15)
