import numpy as np
import pytest

import thermoq
from tests.functions import linear, normal, uniform


def test_morris_finds_a_linear_models_slopes_over_each_range():
    study = {"model": linear, "uncertain": {"a": uniform(0, 10), "b": uniform(), "c": uniform(0, 0.01)}}
    found = thermoq.run(study | {"morris": {"outputs": ["y", "fixed", "holed"], "trajectories": 10}}).morris
    assert {n: e.value for n, e in found["y"].mu_star.items()} == pytest.approx({"a": 10, "b": 2, "c": 0.03})
    assert max(found["y"].sigma.values()) < 1e-9
    assert found["y"].evaluations == 40
    assert "c can be fixed" in found["y"].findings[-1]
    assert (found["fixed"].state, found["holed"].state, found["holed"].mu_star) == ("constant", "undefined", {})


def test_morris_cuts_the_tails_of_a_normal_input_and_says_so():
    study = {"model": linear, "uncertain": dict.fromkeys("abc", normal()), "correlations": {"a,b": 0.5}}
    result = thermoq.run(study | {"morris": {"outputs": "y", "levels": 2}})
    assert result.morris["y"].mu_star["c"].value == pytest.approx(3 * 2 * 2.326348, rel=1e-5)
    assert list(result.morris["y"].mu_star) == ["a+b", "c"]
    assert any("from each tail" in note for note in result.notes)


def test_a_sweep_evaluates_its_grid_and_marks_what_is_feasible(tmp_path):
    design = {"a": {"min": 0, "max": 4}, "b": {"choices": [0.5, 0.0, 1.0]}}
    sweep = {"points": 5, "outputs": ["y", "holed"], "subject_to": "y <= 3"}
    found = thermoq.run({"model": linear, "design": design, "sweep": sweep}, tmp_path).sweep
    a, b = np.meshgrid(np.arange(5.0), [0, 0.5, 1], indexing="ij")
    assert found.axes == {"a": [0, 1, 2, 3, 4], "b": [0, 0.5, 1]}
    assert found.outputs["y"] == pytest.approx((a + 2 * b).ravel())
    assert [value is None for value in found.outputs["holed"]] == (b == 1).ravel().tolist()
    assert found.feasible == ((a + 2 * b <= 3) & (b < 1)).ravel().tolist()
    assert len((tmp_path / "sweep.csv").read_text(encoding="utf-8-sig").splitlines()) == 16


def test_a_sweep_after_a_search_holds_the_rest_at_the_optimum_and_takes_its_constraints():
    study = {
        "model": linear,
        "design": {"c": {"min": 0, "max": 5}},
        "optimize": {"maximize": "y", "subject_to": "y <= 6"},
        "sweep": {"over": {"a": {"min": -1, "max": 1}}, "points": 2, "outputs": "y"},
    }
    found = thermoq.run(study).sweep
    assert (found.outputs["y"], found.feasible) == (pytest.approx([5, 7]), [True, False])
