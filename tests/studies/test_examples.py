"""Every example runs, and those that answer a published question give a sound answer."""

import functools
import tempfile
import tomllib
from pathlib import Path

import numpy as np
import pytest

import thermoq
from thermoq.results.files import render
from thermoq.studies import examples

pytestmark = pytest.mark.filterwarnings("ignore::thermoq.models.cases.ModelWarning")


@functools.cache
def run(name):
    with tempfile.TemporaryDirectory() as folder:
        return thermoq.run(examples.copy_example(name, Path(folder))[0], jobs=1)


@pytest.mark.parametrize("name", examples.titles())
def test_it_runs_and_its_stored_result_reads_back_whole(name, tmp_path):
    result = run(name)
    assert result.succeeded
    assert all(output.state == "varies" for output in (result.sobol or {}).values())
    (tmp_path / "result.json").write_bytes(render(result)["result.json"])
    assert thermoq.load(tmp_path) == result


def test_a_size_found_at_95_percent_holds_in_a_fresh_independent_sample():
    bare, treated = run("heater-area").size.each
    rng, count = np.random.default_rng(5), 200_000

    def about(low, default, high):
        return np.where(rng.random(count) < 0.5, rng.uniform(low, default, count), rng.uniform(default, high, count))

    sample = {
        "service_age": "10 year",
        "fouling_resistance": rng.uniform(0.9e-4, 1.8e-4, count),
        "air_fraction": rng.uniform(0, 0.001, count),
        "water_coefficient_multiplier": about(0.9, 1, 1.1),
        "film_coefficient_multiplier": about(0.78, 1, 1.25),
        "dropwise_coefficient_multiplier": about(0.5, 1, 2),
        "contact_angle_hysteresis": np.radians(about(5, 10, 25)),
        "contact_angle": np.radians(about(127.5, 150, 157.5)),
        "treatment_life": about(0.5, 10, 15) * 365.25 * 86400,
    }
    for size in (bare, treated):
        outlet = thermoq.evaluate("heater-rating", steam_pressure=0.11e6, **size.design, **sample)
        assert 0.94 <= np.mean(outlet["water_outlet_temperature"] >= 368.15) <= 0.96
        assert size.margin == pytest.approx(size.design["area"] / size.nominal - 1)
    assert treated.design["area"] < bare.design["area"]
    assert "tube treatment = none" in str(run("heater-area"))


def test_the_schemes_are_ranked_each_at_its_own_optimum_with_its_own_inputs():
    result = run("schemes")
    masses = {name: part.optimize.outputs["nitrogen_mass"] for name, part in result.compare.items()}
    assert [rank.model for rank in result.ranking] == sorted(masses, key=masses.get)
    assert set(result.compare["bubbling"].optimize.design) == {"insulation_thickness", "nitrogen_flow"}
    for name, part in result.compare.items():
        again = thermoq.evaluate(name, **part.optimize.design)
        assert again["nitrogen_floor"] < again["nitrogen_mass"] == pytest.approx(masses[name])
        assert again["duration"] <= 21600


def test_the_robust_design_fails_far_less_often_than_the_nominal_one():
    result = run("robust")
    assert result.propagate.events[0].value == pytest.approx(0.05, abs=0.01)
    assert result.optimize.robust.nominal_check.failure.value > 0.3


def test_the_methanol_cooler_is_cheaper_than_the_published_optimum_by_the_same_model():
    best = run("exchanger-cost").optimize.outputs
    study = tomllib.loads((Path(examples.__file__).parent / "exchanger-cost.toml").read_text(encoding="utf-8"))
    del study["design"], study["optimize"]
    study["inputs"] |= {"tubes": 1567, "tube_pitch": "20 mm"}
    published = thermoq.run(study).case.outputs
    assert published["hot_outlet_temperature"] == pytest.approx(313.15, abs=0.5)
    assert best["hot_outlet_temperature"] <= 313.15
    assert best["cost"] < 0.9 * published["cost"]


@pytest.mark.parametrize("name", ["exchanger-cost", "exchanger-stock", "exchanger-types", "oil-cooler"])
def test_no_exchanger_that_an_example_chooses_is_outside_usual_practice(name):
    result = run(name)
    assert [warning for part in (result, *(result.compare or {}).values()) for warning in part.warnings] == []


def test_calibration_recovers_what_made_the_synthetic_data():
    boiling, leak = run("calibrate").calibrate.parameters.values()
    assert boiling.low < 1.25 < boiling.high < 1.3
    assert 30 < leak.low < 60 < leak.high


def test_the_examples_of_own_models_run_as_they_say():
    assert run("own-model").runs_as == "compiled"
    assert run("coolprop").runs_as.startswith("Python")


def test_a_comparison_ranks_a_model_with_nothing_to_search_and_refuses_a_name_that_none_has():
    study = {"model": ["recuperative", "bubbling"], "design": {"sections": {"min": 2, "max": 5}}}
    result = thermoq.run(study | {"optimize": {"minimize": "nitrogen_mass"}})
    ranking = result.ranking
    assert result.compare["bubbling"].optimize.design == {}
    assert b"bubbling" in render(result)["report.html"]
    assert (ranking[0].model, ranking[0].value) == (
        "bubbling",
        pytest.approx(thermoq.evaluate("bubbling")["nitrogen_mass"]),
    )
    with pytest.raises(thermoq.InputError, match="not an input of recuperative or bubbling"):
        thermoq.run(study | {"inputs": {"area": "1 m²"}})
    with pytest.raises(thermoq.InputError, match="bubbling has no freezing_margin"):
        thermoq.run(study | {"optimize": {"maximize": "freezing_margin"}})


def test_when_no_size_serves_the_nearest_miss_is_that_of_the_best_choice():
    design = {"area": {"min": "500 m²", "max": "1000 m²"}, "tube_treatment": {"choices": ["none", "laser-texture"]}}
    size = {"smallest": "area", "for_each": "tube_treatment", "subject_to": "water_outlet_temperature >= 101 °C"}
    result = thermoq.run({"model": "heater-rating", "design": design, "size": size})
    assert not result.succeeded
    assert result.size.design == {"area": pytest.approx(1000), "tube_treatment": "laser-texture"}
