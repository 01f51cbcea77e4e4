"""What the answer rests on, held against closed forms on a model small enough to work by hand."""

from dataclasses import replace
from typing import Annotated, NamedTuple

import numpy as np
import pytest

import thermoq
from thermoq.models.declaration import Failure, Input, Output, Plausible, Preset
from thermoq.models.kernel.maths import compiled
from thermoq.models.physics import physical_model
from thermoq.results.report.contents import chapters
from thermoq.studies.reading import model_reference
from thermoq.studies.statistics.latin_sampling import latin_hypercube, total_variances

PRICES = Preset("metal", {"steel": 10, "copper": 100})


def ranged(default, low, high, relative=False):
    return Input("", default=default, within=(-1000, 1000), plausible=Plausible(low, high, "A reason", relative))


class Case(NamedTuple):
    size: Annotated[float, Input("", default=4, within=(0, 100))]
    metal: Annotated[float, Input("", choices=("steel", "copper"), default="steel")]
    demand: Annotated[float, ranged(2, 1, 3)]
    leak: Annotated[float, ranged(0, 0, 1)]
    price: Annotated[float, ranged(PRICES, 0.5, 1.5, relative=True)]
    most_demand: Annotated[float, Input("", default=100, within=(0, 100))]


class Outcome(NamedTuple):
    load: Annotated[float, Output("")]
    spare: Annotated[float, Output("")]
    cost: Annotated[float, Output("")]
    swamped: Annotated[bool, Failure("the demand swamps it")]


@compiled
def plant(case: Case) -> Outcome:
    cost = case.size * case.price + case.demand
    return Outcome(case.demand + case.leak, case.size - case.demand, cost, case.demand > case.most_demand)


PLANT = physical_model("plant", plant, title="A plant", source="", headline=("load", "spare", "cost"))


def variant(name, without=(), **inputs):
    outputs = {key: output for key, output in PLANT.outputs.items() if key not in without}
    return replace(PLANT, name=name, inputs={**PLANT.inputs, **inputs}, outputs=outputs, headline=tuple(outputs))


MODELS = {
    "plant": PLANT,
    "leakier": variant("leakier", ["spare"], leak=ranged(0.01, 0.01, 1.01)),
    "tight": variant("tight", leak=Input("", default=0.25, within=(0, 1))),
}
SIZE = {"size": {"min": 0.5, "max": 10}}
CHEAPEST = {"design": SIZE, "optimize": {"minimize": "cost", "subject_to": "spare >= 0.5"}}


@pytest.fixture(autouse=True)
def small_models(monkeypatch):
    monkeypatch.setattr(model_reference, "find_model", lambda name, folder: MODELS[name])


def run(jobs=1, **study):
    return thermoq.run({"model": "plant", **study}, jobs=jobs)


def ends(spread):
    return [spread.p05, spread.p50, spread.p95]


def test_one_case_gets_its_ranges_and_drivers_without_compiling():
    result = run()
    found = result.assumptions
    assert result.runs_as.startswith("Python")
    assert ends(found.outputs["spare"]) == pytest.approx([1.1, 2, 2.9], abs=0.01)
    assert found.drivers["load"] == pytest.approx({"demand": 0.8, "leak": 0.2, "price": 0}, abs=0.03)
    assert found.measure_first == ["demand", "leak"]
    assert (found.inputs["price"].low, found.inputs["price"].high, found.saving) == (5, 15, None)


def test_an_input_that_the_study_states_is_no_longer_assumed():
    found = run(inputs={"leak": 0}, uncertain={"demand": {"dist": "uniform", "min": 0, "max": 10}}).assumptions
    assert list(found.inputs) == ["price"] and found.measure_first == []
    assert ends(found.outputs["load"]) == pytest.approx([0.5, 5, 9.5], abs=0.01)


def test_there_is_nothing_to_say_when_the_study_ignores_or_states_them_all():
    assert run(assumptions="ignore").assumptions is None
    assert run(inputs={"leak": 0, "demand": 1, "price": 3}).assumptions is None
    with pytest.raises(thermoq.InputError, match="'report', 'include' or 'ignore'"):
        run(assumptions="yes")


def test_a_range_follows_the_choice_that_its_default_follows():
    inputs = {"size": 1, "demand": 0}
    copper = run(inputs=inputs | {"metal": "copper"}).assumptions
    either = run(inputs=inputs, uncertain={"metal": {"choices": ["steel", "copper"]}}).assumptions
    assert ends(copper.outputs["cost"]) == pytest.approx([55, 100, 145], abs=0.2)
    assert ends(either.outputs["cost"])[::2] == pytest.approx([6, 140], rel=0.04)


def test_the_studys_correlations_and_tolerances_vary_too():
    even = {"dist": "uniform", "min": 0, "max": 1}
    study = {"uncertain": {"demand": even, "leak": even}, "correlations": {"demand, leak": 1}}
    found = run(**study).assumptions
    assert found.drivers["load"]["demand+leak"] == pytest.approx(1, abs=0.1)
    assert found.outputs["load"].p50 == pytest.approx(1, abs=0.03)
    found = run(inputs={"demand": 2}, design=SIZE, uncertain={"size": {"dist": "uniform", "min": -1, "max": 1}})
    assert ends(found.assumptions.outputs["spare"]) == pytest.approx([1.1, 2, 2.9], abs=0.01)


def test_a_constraint_holds_as_often_as_the_closed_form_says_and_undefined_samples_count_against_it():
    assert run(**CHEAPEST).assumptions.constraints[0].probability == pytest.approx(0.5, abs=0.005)
    search = {"minimize": "cost", "subject_to": ["size >= 3", "load >= 0"]}
    result = run(design=SIZE, optimize=search, inputs={"most_demand": 2.5})
    assert [c.probability for c in result.assumptions.constraints] == pytest.approx([0.75, 0.75], abs=0.005)
    assert result.assumptions.undefined_reasons == {"the demand swamps it": 0.25}
    assert "25 % of these cases have no solution" in str(result)


def test_a_size_at_95_percent_is_said_to_hold_less_often_once_our_assumptions_vary():
    size = {"smallest": "size", "subject_to": "P(load <= size) >= 0.95"}
    result = run(design=SIZE, size=size, uncertain={"demand": {"dist": "uniform", "min": 1, "max": 3}})
    (chance,) = result.assumptions.constraints
    # The size is 2.9, and the sum of the two uniform inputs passes it with a chance of 0.3.
    assert (chance.probability, chance.wanted) == (pytest.approx(0.7, abs=0.02), 0.95)
    assert 'assumptions = "include"' in str(result)


@pytest.mark.parametrize(
    ("constraint", "size", "probability"),
    [("p90(spare) >= 0", 1.2, 0.1), ("P(spare < 0) <= 0.1", 2.8, 0.9), ("mean(spare) >= 0", 2, None)],
)
def test_included_assumptions_are_designed_against(constraint, size, probability):
    result = run(assumptions="include", design=SIZE, size={"smallest": "size", "subject_to": constraint})
    assert result.size.design["size"] == pytest.approx(size, abs=0.02)
    (chance,) = result.assumptions.constraints
    assert (chance.wanted, probability and chance.probability) == pytest.approx((probability,) * 2, abs=0.01)


@pytest.mark.parametrize("constraint", ["P(spare >= 0) >= 0.8", "P(spare < 0) <= 0.2"])
def test_what_an_analysis_has_sampled_over_the_same_inputs_has_one_figure(constraint):
    analyses = {"size": {"smallest": "size", "subject_to": constraint}, "propagate": {"outputs": "load"}}
    result = run(assumptions="include", inputs={"most_demand": 2.9}, design=SIZE, **analyses)
    fresh, (chance,) = result.size.constraints[0].interval.value, result.assumptions.constraints
    assert chance.probability == pytest.approx(max(fresh, 1 - fresh), abs=1e-12)
    assert chance.probability == pytest.approx((result.size.design["size"] - 1) / 2, abs=0.005)
    assert ends(result.assumptions.outputs["load"]) == ends(result.propagate.outputs["load"])
    assert "On a fresh sample of our assumptions" in str(result)


def test_a_spread_that_holds_our_assumptions_says_so_and_is_followed_by_the_wider_one():
    result = run(uncertain={"leak": {"dist": "uniform", "min": 0, "max": 0.001}}, propagate={"outputs": "load"})
    answer = " ".join(chapters(result)[0].answer[0])
    assert answer.startswith("Over the study's uncertain inputs alone, the load averages 2.0005")
    assert "With our assumptions varied too, the load is 1.1 to 2.9 in 9 cases of 10." in answer


def test_a_size_is_given_the_range_of_the_output_that_limits_it():
    result = run(design=SIZE, size={"smallest": "size", "subject_to": ["cost <= 900", "spare >= 0"]})
    assert "the spare is -0.9 to 0.9 in 9 cases of 10" in str(result)
    assert "spare ≥ 0 holds in 50 % of cases; cost ≤ 900 holds in over 99 % of cases." in str(result)


def test_the_chance_that_a_mean_holds_is_over_our_assumptions_alone():
    search = {"minimize": "cost", "subject_to": "mean(load) <= 2.25"}
    found = run(design=SIZE, optimize=search, uncertain={"demand": {"dist": "uniform", "min": 1, "max": 3}})
    assert found.assumptions.constraints[0].probability == pytest.approx(0.25, abs=0.02)


def test_included_assumptions_leave_the_nominal_case_at_the_defaults_and_follow_a_searched_choice():
    design = {"metal": {"choices": ["steel", "copper"]}}
    analyses = {"optimize": {"maximize": "p90(cost)"}, "sobol": {"outputs": "load", "over": "uncertain"}}
    result = run(assumptions="include", inputs={"size": 1}, design=design, **analyses)
    assert result.case.outputs["load"] == 2 and result.case.inputs["leak"].origin == "assumed"
    assert result.optimize.objectives["p90(cost)"] == pytest.approx(142, abs=1)
    assert result.sobol["load"].ST["leak"].value == pytest.approx(0.2, abs=0.02)


def test_a_fitted_input_varies_as_the_fit_says(write):
    data = write("tests.csv", "size,spare\n4,1.49\n5,2.51\n6,3.49\n7,4.51\n")
    found = run(calibrate={"data": str(data), "fit": {"demand": {"min": 0, "max": 5}}}).assumptions
    assert "demand" not in found.inputs
    assert ends(found.outputs["spare"]) == pytest.approx([1.5] * 3, abs=0.03)


def test_the_saving_sets_design_and_start_in_the_same_samples():
    given = run(inputs={"size": 5, "demand": 0}, design=SIZE, optimize={"minimize": "cost", "subject_to": "size >= 2"})
    assert ends(given.assumptions.saving) == pytest.approx([0.6] * 3, abs=1e-5)
    assert ends(given.assumptions.gain) == pytest.approx([16.5, 30, 43.5], abs=0.1)
    assert (given.optimize.start_defaults, run(**CHEAPEST).optimize.start_defaults) == ([], ["size"])


def test_a_comparison_draws_shared_inputs_together_and_names_what_a_model_escapes():
    search = {"design": SIZE, "optimize": {"minimize": "load", "subject_to": "spare >= 0"}}
    ranks = {rank.model: rank for rank in run(model=list(MODELS), **search).ranking}
    chances = {name: rank.chance_best for name, rank in ranks.items()}
    assert chances == pytest.approx({"plant": 0.25, "leakier": 0, "tight": 0.75}, abs=0.005)
    assert [ranks[name].escapes for name in MODELS] == [[], ["spare >= 0"], []]


def test_a_comparison_is_signed_with_the_chance_that_its_winner_keeps_its_limits():
    result = run(model=["plant", "tight"], **CHEAPEST)
    said = f"{result.ranking[0].model}: Allowing for what is not known, spare ≥ 0.5 holds in 50 % of cases."
    assert said in chapters(result)[0].answer[0]


def test_sized_models_are_compared_on_the_size_that_each_sample_needs():
    result = run(model=["plant", "tight"], design=SIZE, size={"smallest": "size", "subject_to": "load <= size"})
    assert [rank.chance_best for rank in result.ranking] == pytest.approx([0.25, 0.75], abs=0.01)


def test_the_numbers_depend_on_the_seed_and_not_on_the_workers():
    one, two, other = run(**CHEAPEST), run(jobs=2, **CHEAPEST), run(seed=1, **CHEAPEST)
    assert one.assumptions == two.assumptions != other.assumptions


def test_total_variances_are_those_of_ishigamis_function():
    def ishigami(points):
        x, y, z = (2 * points - 1) * np.pi
        return (np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2)[None]

    found = total_variances(ishigami, latin_hypercube("xyz", 2584, 0), [[0], [1], [2]], 0)
    assert found[:, 0] / 13.845 == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.03)


def test_an_input_that_decides_between_two_designs_is_to_be_measured_though_it_hardly_moves_the_cost():
    study = {"formulas": {"total": "1000 * demand + size * (9.9 - price)"}, "optimize": {"minimize": "total"}}
    result = run(inputs={"size": 1}, design={"size": {"choices": [1, 2]}}, **study)
    assert result.assumptions.drivers["total"]["price"] < 0.01
    assert "either design may be the better" in str(result)
    assert set(result.assumptions.measure_first) == {"price", "demand"}


def test_a_study_that_includes_our_assumptions_is_not_told_to_include_them():
    size = {"smallest": "size", "subject_to": "P(spare >= 9) >= 0.95"}
    result = run(assumptions="include", design=SIZE, size=size)
    assert not result.succeeded
    assert "include" not in str(result)


def test_a_search_with_no_limit_to_break_says_nothing_of_failure():
    said = str(run(assumptions="include", design=SIZE, optimize={"minimize": "mean(cost)"}))
    assert "least mean cost" in said
    assert "failure" not in said
