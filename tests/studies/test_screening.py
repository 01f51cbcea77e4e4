import math
import tracemalloc
from typing import Literal

import numpy as np
import pytest

import thermoq
from tests.functions import linear, uniform
from thermoq.models.declaration import Input
from thermoq.results.records.record import Estimate
from thermoq.results.records.sobol import Indices
from thermoq.studies.statistics import distributions
from thermoq.studies.statistics.joint_distribution import Dimension, Space
from thermoq.studies.statistics.sensitivity_findings import sobol_doubt
from thermoq.studies.statistics.trajectories import Trajectories

GRADES = tuple("ABCDEFG")


@thermoq.model(inputs={"grade": "", "passes": "", "x": ""}, outputs={"graded": "", "spiked": "", "odd": "", "sum": ""})
def plant(grade: Literal["A", "B", "C", "D", "E", "F", "G"] = "A", passes: int = 1, x: float = 0.0):
    return x + 20.0 * (grade == "D"), x + 30.0 * (passes == 37), x + 5.0 * (passes % 2), x + passes


def screening(passes=100, **morris):
    design = {"grade": {"choices": list(GRADES)}, "passes": {"min": 1, "max": passes}, "x": {"min": 0, "max": 1}}
    return {"model": plant, "design": design, "morris": morris}


def fixable(found):
    return " ".join(text for text in found.findings if "can be fixed" in text)


def test_screening_visits_every_choice_and_whole_number(over_seeds):
    for result in over_seeds(screening(), range(5)):
        found = result.morris
        assert found["graded"].findings[0].startswith("graded responds most to grade")
        assert "passes" not in fixable(found["spiked"]) + fixable(found["odd"])
        assert "grade" in fixable(found["spiked"])
        assert found["sum"].mu == pytest.approx({"grade": 0, "passes": 99, "x": 1})
        assert (found["sum"].trajectories, result.warnings) == (50, [])


def test_a_screening_too_short_to_visit_every_value_does_not_dismiss_the_input():
    result = thermoq.run(screening(trajectories=3))
    assert "grade" not in fixable(result.morris["sum"])
    assert "did not visit 1 of the 7 values of grade" in result.warnings[0]


def test_a_rare_choice_in_a_file_or_a_list_is_visited(write):
    rows = "".join(f"{'D' if n == 700 else 'A'},{n / 1000}\n" for n in range(1000))
    data = {"data": str(write("log.csv", f"grade,x\n{rows}"))}
    weighted = {"choices": ["A", "D", "G"], "weights": [1, 1e-6, 1]}
    for uncertain in ({"grade": data}, {"grade": data, "x": data}, {"grade": weighted}):
        found = thermoq.run({"model": plant, "uncertain": uncertain, "morris": {"outputs": "graded"}}).morris["graded"]
        assert next(iter(found.mu_star.values())).value > 1.5


def through(size, count):
    names = [f"x{n}" for n in range(size)]
    space = Space(tuple(Dimension(name, distributions.uniform(0, 1)) for name in names), {}, {})
    factors = [[name] for name in names]
    return names, Trajectories.through(
        space, dict.fromkeys(names, Input("")), factors, count, 6, np.random.default_rng(0)
    )


def test_the_elementary_effects_are_salibs():
    from SALib.analyze.morris import analyze

    names, trajectories = through(3, 20)
    x = trajectories.points(slice(None))
    y = np.sin(3 * x[0]) + x[1] ** 2 * x[2]
    theirs = analyze({"num_vars": 3, "names": names, "bounds": [[0, 1]] * 3}, x.T, y, num_levels=6, num_resamples=2)
    effects = trajectories.effects(y)
    assert effects.mean(axis=1) == pytest.approx(theirs["mu"])
    assert effects.std(axis=1, ddof=1) == pytest.approx(theirs["sigma"])
    assert np.unique(x.round(12)) == pytest.approx(np.linspace(0, 1, 6))


def test_the_largest_screening_allowed_is_planned_in_little_memory():
    tracemalloc.start()
    through(200, 10_000)[1].points(slice(0, 157))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 300e6


def test_a_screening_whose_values_would_not_fit_is_refused_at_once(monkeypatch):
    monkeypatch.setattr("thermoq.studies.reading.limits.SCREENED_VALUES", 1000)
    with pytest.raises(thermoq.InputError, match="is 1600, more than the limit"):
        thermoq.run(screening(trajectories=100))


@thermoq.model(inputs=dict.fromkeys("abc", ""), outputs={"product": "", "logarithm": ""})
def heavy(a=1.0, b=1.0, c=1.0):
    return a * b * c, math.log(a * b * c)


def test_no_sentence_is_drawn_from_the_indices_of_a_heavy_tail(over_seeds):
    uncertain = {name: {"dist": "lognormal", "mean": 1, "sd": sd} for name, sd in zip("abc", (3, 2, 1), strict=True)}
    for result in over_seeds({"model": heavy, "uncertain": uncertain, "sobol": {"samples": 1024}}, range(8)):
        assert "cannot give indices of product" in result.sobol["product"].findings[0]
        assert "cannot give indices of product:" in result.warnings[0]
        assert "product depends most" not in str(result)
        assert result.sobol["logarithm"].doubt is None


@pytest.mark.parametrize(
    ("first", "total", "words"),
    [
        ((0.3, 0.3), (0.45, 0.45), "sum to 0.90"),
        ((0.5, 0.1), (1.3, 0.2), "total index of a comes out at 1.30"),
        ((0.6, 0.1), (0.4, 0.7), "first-order index of a"),
        ((-0.2, 0.1), (0.4, 0.7), "first-order index of a"),
        ((0.6, 0.6), (0.6, 0.6), "first-order indices sum to 1.20"),
    ],
)
def test_estimates_that_break_a_law_of_the_indices_are_doubted(first, total, words):
    def estimates(values):
        return {name: Estimate(value=x, low=x - 0.01, high=x + 0.01) for name, x in zip("ab", values, strict=True)}

    assert words in sobol_doubt(Indices(S1=estimates(first), ST=estimates(total)), 0.01)


def test_sound_indices_are_not_doubted(over_seeds):
    study = {"model": linear, "uncertain": dict.fromkeys("abc", uniform()), "sobol": {"outputs": "y", "samples": 256}}
    assert [result.sobol["y"].doubt for result in over_seeds(study, range(20))] == [None] * 20
