"""Functions of arrays, and functions that return a dictionary."""

import os
import time
from typing import Literal

import numpy as np
import pytest

import thermoq
from tests.functions import plain, uniform


def of_x(function, *outputs, vectorized=True):
    return thermoq.model(inputs=plain("x"), outputs=plain(*outputs or "y"), vectorized=vectorized)(function)


def swept(model, jobs=1, **more):
    study = {"model": model, "design": {"x": {"min": 0, "max": 200}}, "sweep": {"points": 201}}
    return thermoq.run(study | more, jobs=jobs)


def test_it_is_handed_long_arrays_of_each_inputs_kind():
    seen = []

    @thermoq.model(inputs=plain("x", "tubes", "finned", "metal"), outputs=plain("y"), vectorized=True)
    def bundle(x, tubes: int = 3, finned: bool = True, metal: Literal["tin", "steel"] = "steel"):
        seen.append((x.size, [(a.dtype.kind, a.shape == x.shape) for a in (x, tubes, finned, metal)]))
        x *= tubes
        return np.where(finned & (metal == "steel"), x, 0)

    result = thermoq.run({"model": bundle, "uncertain": {"x": uniform()}, "propagate": {"samples": 4096}}, jobs=1)
    assert result.propagate.outputs["y"].mean == pytest.approx(1.5, abs=1e-3)
    assert len(seen) < 25 and sum(size for size, _ in seen) == result.evaluations.computed
    assert all(kinds == [(kind, True) for kind in "fibU"] for _, kinds in seen)


def test_one_that_is_declared_cheap_runs_in_this_process_and_is_not_stored(tmp_path):
    here = thermoq.model(inputs=plain("x"), outputs=plain("y"), vectorized=True, cheap=True)(
        lambda x: np.where(x < 1, x + os.getpid(), np.nan)
    )
    study = {"model": here, "design": {"x": {"min": 0, "max": 1}}, "sweep": {"points": 3}}
    assert thermoq.run(study, tmp_path, jobs=2).sweep.outputs["y"] == [os.getpid(), os.getpid() + 0.5, None]
    assert not (tmp_path / "evaluations.sqlite").exists()


def test_its_arrays_are_the_same_at_any_jobs():
    length = of_x(lambda x: x + 1e-12 * x.size)
    assert swept(length, jobs=1).sweep == swept(length, jobs=3).sweep


@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: os._exit(1), lambda: time.sleep(60)])
def test_one_bad_case_costs_only_itself(fault):
    root = of_x(lambda x: fault() if 200 in x else np.sqrt(x))
    assert swept(root, jobs=2, case_timeout="0.5 s").sweep.outputs["y"] == [*np.sqrt(np.arange(200)), None]


def test_a_constant_is_one_for_all_and_a_sum_over_the_cases_is_refused():
    outputs = thermoq.evaluate(of_x(lambda x: (np.emath.sqrt(x), 2.0), "y", "z"), x=[4, 9])
    assert (outputs["y"].tolist(), outputs["z"].tolist()) == ([2, 3], [2, 2])
    with pytest.raises(thermoq.InputError, match="one y for a whole array"):
        thermoq.evaluate(of_x(lambda x: np.max(x)), x=[4, 9])


@pytest.mark.parametrize("function", [lambda x: (x[1:], x), lambda x: np.outer(x, [1, 2]), lambda x: x])
def test_arrays_of_another_shape_are_refused(function):
    with pytest.raises(thermoq.InputError, match="an array of 3 for each"):
        thermoq.evaluate(of_x(function, "y", "z"), x=[1, 2, 3])


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_dictionary_is_read_by_name(vectorized):
    result = swept(of_x(lambda x: {"z": 1, "spare": -x, "y": x / 4}, "y", "z", vectorized=vectorized))
    outputs = result.sweep.outputs
    assert (outputs["y"], set(outputs["z"])) == ([x / 4 for x in range(201)], {1})
    with pytest.raises(thermoq.InputError, match=r"without y\. Its keys are: Y"):
        thermoq.evaluate(of_x(lambda x: {"Y": x}, vectorized=vectorized), x=[1, 2])
