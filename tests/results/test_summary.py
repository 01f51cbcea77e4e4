from tests.results import samples
from tests.results.samples import goal, optimum, result, sizing, start
from thermoq.results.records.optimize import Objective
from thermoq.results.report.rendering.summary import summary


def answer(**parts) -> str:
    """The first line under the title."""
    return summary(result(**parts)).splitlines()[2]


def test_the_saving_comes_first_and_the_design_follows_in_engineering_units():
    lines = str(result(optimize=optimum())).splitlines()
    assert lines[2] == "The least nitrogen is 4 t: a saving of 1 t (20 %) over the starting design's 5 t."
    assert lines[3].split() == ["thickness", "120", "mm", "(start:", "20", "mm)"]


def test_a_maximised_objective_gains_and_is_not_called_a_saving():
    assert answer(optimize=optimum(goals=[goal("duration", "maximize")])) == (
        "The greatest duration is 6 h: 1 h (20 %) more than the starting design's 5 h."
    )
    assert "1 t (20 %) less than" in answer(optimize=optimum(goals=[goal("nitrogen", "maximize")]))


def test_an_optimum_dearer_than_an_infeasible_start_says_so_and_why():
    broken = start(feasible=False, constraints=[samples.wall_limit(met=False)])
    text = summary(result(optimize=optimum(goals=[goal("cost")], start=broken)))
    assert "200 USD (28.6 %) more than the starting design's 700 USD" in text
    assert "The starting design breaks wall ≥ -55 °C." in text
    assert "saving" not in text


def test_a_change_of_temperature_is_in_kelvins_with_no_percentage():
    assert answer(optimize=optimum(goals=[goal("wall", "maximize")])) == (
        "The greatest wall is -50 °C: 10 K more than the starting design's -60 °C."
    )


def test_a_standard_deviation_as_objective_takes_no_offset():
    scatter = Objective(text="sd(wall)", quantity="wall", sense="minimize", is_spread=True)
    best = optimum(goals=[scatter], objectives={"sd(wall)": 3}, start=start(objectives={"sd(wall)": 4}))
    assert answer(optimize=best).startswith("The least standard deviation of wall is 3 K: a saving of 1 K (25 %)")


def test_a_start_with_no_solution_gives_no_saving():
    nothing = start(feasible=False, outputs={}, objectives={"nitrogen": None}, reason="too warm")
    lines = summary(result(optimize=optimum(start=nothing))).splitlines()
    assert lines[2] == "The least nitrogen is 4 t."
    assert "The starting design has no solution: too warm." in lines


def test_relaxing_a_constraint_is_priced_per_unit_that_people_read():
    limits = [
        samples.deadline(6, active=True, worth=0.01),
        samples.wall_limit(active=True, worth=50),
        samples.likely(worth=2000),
    ]
    text = summary(result(optimize=optimum(constraints=limits)))
    for rate in ("36 kg per hour", "50 kg per K", "20 kg per percentage point"):
        assert f"would lower the nitrogen by about {rate}." in text


def test_an_equality_may_cost_more_as_its_target_rises():
    fixed = samples.deadline(6, active=True, worth=-0.01).model_copy(update={"relation": "=="})
    text = summary(result(optimize=optimum(constraints=[fixed])))
    assert "moving its target up would raise the nitrogen by about 36 kg per hour." in text


def test_with_nothing_feasible_the_nearest_miss_and_its_constraint_come_first():
    text = summary(result(optimize=samples.nearest_miss()))
    assert text.splitlines()[2:4] == [
        "No feasible design was found.",
        "The nearest miss is blocked by duration ≤ 6 h (it reaches 7.5 h, which misses by 1.5 h).",
    ]
    assert "saving" not in text


def test_a_miss_by_a_hair_does_not_read_as_the_limit_itself():
    miss = optimum(feasible=False, constraints=[samples.deadline(6.0001)])
    assert "it reaches 6.0001 h" in summary(result(optimize=miss))


def test_a_search_cut_short_says_so():
    assert "stopped at its time limit" in summary(result(optimize=optimum(stopped_by="timeout")))


def test_a_size_comes_with_its_margin_over_nominal():
    text = summary(result(size=sizing()))
    assert "The smallest area that meets duration ≤ 6 h with 95 % confidence is 1800 m²." in text
    assert "a margin of 12.5 % over the nominal size, 1600 m²" in text
    assert "also the nominal size" in summary(result(size=sizing(nominal=1800, margin=0)))
    assert "10 % under the nominal size" in summary(result(size=sizing(nominal=2000, margin=-0.1)))


def test_a_size_is_given_for_each_choice():
    text = summary(result(size=samples.sizing_for_each()))
    assert "is 1800 m², with material = foam." in text
    assert "With material = wool, it takes 2000 m²: a margin of 25 % over the nominal size, 1600 m²." in text
    assert "With material = none, no area in the range serves." in text
    assert "With material = foam" not in text


def test_no_size_serves():
    text = summary(
        result(size=sizing(feasible=False, constraints=[samples.likely(value=0.8, margin=-0.15, met=False)]))
    )
    assert "No area in the range, 1400 to 2000 m², serves" in text
    assert "it reaches 80 %, which misses by 15 percentage points" in text
    assert "margin" not in text


def test_a_case_with_no_solution_gives_its_reason():
    assert answer(case=samples.case(reason="too warm")) == "The base case has no solution: too warm."


def test_a_robust_design_stands_beside_the_nominal_one():
    text = summary(result(optimize=samples.robust()))
    assert "mean nitrogen is 4.1 t (4.08 to 4.12) and the chance of failure is 4 % (3.5 to 4.5)" in text
    assert "ignores uncertainty, the mean nitrogen is 3.9 t (3.88 to 3.92) and the chance of failure is 50 %" in text


def test_a_comparison_ranks_only_feasible_models_and_keeps_each_ones_warnings():
    text = summary(samples.comparison())
    assert "The least nitrogen is 3 t, by bath.\nThen comes coil (4 t)." in text
    assert "loop does not serve (blocked by duration <= 6 h)." in text
    assert text.count("The bath is colder") == 1
    assert text.index("\nbath") < text.index("The bath is colder") < text.index("\ncoil")


def test_a_comparison_with_no_objective_or_no_feasible_model_names_no_winner():
    unranked = samples.comparison().model_copy(update={"ranking": []})
    assert "coil, bath and loop are compared." in summary(unranked)
    lost = samples.comparison()
    lost = lost.model_copy(update={"compare": {"loop": lost.compare["loop"]}, "ranking": lost.ranking[2:]})
    assert summary(lost).splitlines()[2] == "No model gives a feasible answer."


def test_what_an_analysis_cannot_say_is_said():
    text = summary(samples.everything())
    flagged = [line.split()[0] for line in text.splitlines() if "not distinguishable from zero" in line]
    assert set(flagged) == {"flow"}
    assert "duration is undefined in 12.5 % of the samples" in text
    assert "cost is constant" in text
    assert "cannot tell thickness and air apart" in text


def test_an_event_never_seen_is_bounded_and_not_called_impossible():
    bare = samples.propagation().model_copy(update={"findings": []})
    assert "The chance of duration > 9 h is below 1 in 3300 (never seen)." in summary(result(propagate=bare))


def test_with_no_search_an_analysis_comes_before_the_base_case():
    assert answer(sobol=samples.sobol()).startswith("Sobol indices of wall")


def test_warnings_come_with_the_answer_before_the_findings_and_notes_end_it():
    text = summary(samples.everything())
    assert (
        text.index("Warning: The flow is laminar.")
        < text.index("wall is symmetric.")
        < text.index("thickness dominates.")
    )
    assert text.endswith("\nNote: samples was rounded up to 2048.")


def test_a_title_cannot_steer_the_terminal():
    assert "\x1b" not in summary(result(title="\x1b[2Jgone"))
