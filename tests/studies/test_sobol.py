import math

import numpy as np
import pytest
from SALib.analyze import sobol as salib
from SALib.sample import sobol as salib_sample
from scipy import stats

import thermoq
from tests.functions import G_INDICES, G_STUDY, G_WEIGHTS, identity, ishigami, linear, normal, plain, uniform
from thermoq.studies.statistics.sobol_estimator import Scale, pool, summarise

UNIT_CUBE = dict.fromkeys("abc", uniform())
ISHIGAMI_STUDY = {"model": ishigami, "uncertain": dict.fromkeys(("x1", "x2", "x3"), uniform(-math.pi, math.pi))}
V1, V2, V13 = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 8 * 0.01 * math.pi**8 / 225


def values(indices):
    return [estimate.value for estimate in indices.values()]


def test_ishigami_has_its_closed_form_indices_to_second_order():
    found = thermoq.run(ISHIGAMI_STUDY | {"sobol": {"samples": 4096, "second_order": True}}).sobol["y"]
    total = V1 + V2 + V13
    assert values(found.S1) == pytest.approx([V1 / total, V2 / total, 0], abs=5e-4)
    assert values(found.ST) == pytest.approx([(V1 + V13) / total, V2 / total, V13 / total], abs=5e-4)
    assert list(found.S2) == ["x1,x2", "x1,x3", "x2,x3"]
    assert values(found.S2) == pytest.approx([0, V13 / total, 0], abs=5e-4)
    assert found.sd == pytest.approx(math.sqrt(total), rel=1e-3)
    assert any("x1 and x3 interact" in sentence for sentence in found.findings)


def test_sobol_g_has_its_closed_form_indices_in_intervals_a_third_as_wide_as_salibs():
    found = thermoq.run(G_STUDY | {"sobol": {"samples": 65536}}).sobol["y"]
    assert values(found.S1) == pytest.approx(G_INDICES[0], abs=0.005)
    assert values(found.ST) == pytest.approx(G_INDICES[1], abs=0.005)
    assert any("x5" in sentence and "can be fixed" in sentence for sentence in found.findings)

    problem = {"num_vars": 8, "names": list(found.S1), "bounds": [[0, 1]] * 8}
    x, weights = salib_sample.sample(problem, 65536, calc_second_order=False, seed=1), np.array(G_WEIGHTS)
    y = np.prod((np.abs(4 * x - 2) + weights) / (1 + weights), axis=1)
    theirs = salib.analyze(problem, y, calc_second_order=False, num_resamples=30, seed=1)
    widest = max((e.high - e.low) / 2 for e in (*found.S1.values(), *found.ST.values()))
    assert found.evaluations == len(y)
    assert 3 * widest < max(*theirs["S1_conf"], *theirs["ST_conf"])


def test_neither_a_huge_mean_nor_a_tiny_variance_disturbs_the_indices():
    study = {"model": linear, "uncertain": {"a": normal(1e9), "b": normal(-3e7), "c": normal(5e8)}}
    found = thermoq.run(study | {"sobol": {"samples": 65536, "outputs": ["y", "tiny", "fixed"]}}).sobol
    for output in ("y", "tiny"):
        assert values(found[output].S1) == pytest.approx([1 / 14, 4 / 14, 9 / 14], abs=0.005)
        assert values(found[output].ST) == pytest.approx([1 / 14, 4 / 14, 9 / 14], abs=0.005)
    assert (found["fixed"].state, found["fixed"].S1, found["fixed"].mean) == ("constant", {}, pytest.approx(4.2))


@pytest.mark.parametrize("rare", [False, True])
def test_pooled_blocks_give_salibs_indices_for_the_same_samples(rare):
    problem = {"num_vars": 3, "names": list("abc"), "bounds": [[0, 1]] * 3}
    x = salib_sample.sample(problem, 256, seed=3)
    y = 1.0 * (x[:, 0] * x[:, 1] > 0.8) if rare else 50 + np.exp(3 * x[:, 0] * x[:, 1]) + x[:, 2]
    theirs = salib.analyze(problem, y, num_resamples=2)
    rows = y.reshape(-1, 8).T[[0, 7, 1, 2, 3, 4, 5, 6]]
    scale = Scale.of(rows[:, :8])
    ours = pool(np.array([summarise(scale(block), 3) for block in np.split(rows, 32, axis=1)]), 3, 8, scale).value
    assert ours == pytest.approx([*theirs["S1"], *theirs["ST"], *theirs["S2"][np.triu_indices(3, 1)]], abs=1e-12)


def held_share(results, output, truth):
    estimates = [[*r.sobol[output].S1.values(), *r.sobol[output].ST.values()] for r in results]
    return np.mean([[e.low <= t <= e.high for e, t in zip(row, truth, strict=True)] for row in estimates], axis=0)


@pytest.mark.parametrize("samples", [512, 2048])
def test_intervals_hold_the_truth_for_a_heavy_tail_and_a_step(over_seeds, samples):
    inputs = UNIT_CUBE | {"a": {"dist": "lognormal", "mean": 1.6, "sd": 2.2}}
    study = {"model": linear, "uncertain": inputs, "sobol": {"samples": samples, "outputs": "stepped"}}
    variances = np.array([2.2**2, 9 * 0.3 * 0.7, 1 / 12])
    assert held_share(over_seeds(study, range(30)), "stepped", [*variances / variances.sum()] * 2).mean() >= 0.92


def test_intervals_hold_the_truth_for_sobol_g(over_seeds):
    held = held_share(over_seeds(G_STUDY | {"sobol": {"samples": 1024}}, range(30)), "y", np.ravel(G_INDICES))
    assert held.mean() >= 0.92


def test_a_control_variate_cuts_the_error_to_a_tenth_of_scipys_at_no_more_cases():
    found = thermoq.run(ISHIGAMI_STUDY | {"sobol": {"samples": 2048}}).sobol["y"]
    theirs = stats.sobol_indices(
        func=lambda x: np.sin(x[0]) * (1 + 0.1 * x[2] ** 4) + 7 * np.sin(x[1]) ** 2,
        n=2048,
        dists=[stats.uniform(-math.pi, 2 * math.pi)] * 3,
        rng=0,
    )
    truth = np.array([V1 + V13, V2, V13]) / (V1 + V2 + V13)
    assert found.evaluations == 2048 * 5
    assert np.abs(values(found.ST) - truth).max() < np.abs(theirs.total_order - truth).max() / 10


def test_an_input_without_effect_keeps_indices_of_exactly_zero():
    study = {"model": identity, "uncertain": {"x": normal(), "z": normal()}, "sobol": {"outputs": "y"}}
    found = thermoq.run(study).sobol["y"]
    assert (found.S1["z"].value, found.ST["z"].value, found.ST["z"].high) == (0, 0, 0)


@pytest.mark.parametrize("most", [5120, 1 << 19])
def test_a_sample_that_grew_is_the_one_asked_for_at_once(most):
    study = {"model": linear, "uncertain": UNIT_CUBE}
    grown, whole = (
        thermoq.run(study | {"sobol": {"samples": most, "outputs": "stepped"} | more}).sobol["stepped"]
        for more in ({"tolerance": 1e-12}, {})
    )
    assert grown.evaluations == whole.evaluations == 5 * most
    assert values(grown.S1) + values(grown.ST) == pytest.approx(values(whole.S1) + values(whole.ST), abs=1e-12)


def test_an_output_with_holes_gets_no_indices_but_its_share_and_its_causes():
    result = thermoq.run({"model": linear, "uncertain": UNIT_CUBE, "sobol": {"outputs": ["holed", "y"]}})
    holed = result.sobol["holed"]
    assert (holed.state, holed.S1, holed.ST) == ("undefined", {}, {})
    assert holed.undefined_share == pytest.approx(0.1, abs=0.002)
    assert values(holed.failure.ST) == pytest.approx([0, 1, 0], abs=0.02)
    assert "depends on b" in holed.findings[1]
    assert any("undefined" in warning and "b = 0.9" in warning for warning in result.warnings)
    assert result.sobol["y"].ST["c"].value == pytest.approx(9 / 14, abs=0.01)


def test_a_tolerance_is_reached_and_a_tighter_one_costs_more():
    loose, tight = (thermoq.run(G_STUDY | {"sobol": {"tolerance": t}}).sobol["y"] for t in (0.02, 0.002))
    for found, tolerance in ((loose, 0.02), (tight, 0.002)):
        assert all(
            max(e.high - e.value, e.value - e.low) <= tolerance for e in (*found.S1.values(), *found.ST.values())
        )
    assert tight.samples > 2 * loose.samples
    assert tight.convergence[-1].samples == tight.samples


def test_a_tolerance_out_of_reach_of_the_samples_is_a_warning():
    result = thermoq.run(G_STUDY | {"sobol": {"tolerance": 1e-5, "samples": 4096}})
    assert result.sobol["y"].samples == 4096
    assert "was not reached" in result.warnings[0]


@pytest.mark.parametrize(("asked", "used"), [(1, 64), (1000, 1024), (5000, 5120)])
def test_any_sample_size_is_rounded_up_with_a_note(asked, used):
    result = thermoq.run({"model": linear, "uncertain": UNIT_CUBE, "sobol": {"samples": asked, "outputs": "y"}})
    assert result.sobol["y"].samples == used
    assert f"rounded up to {used}" in result.notes[0]


def test_a_group_takes_its_members_variance():
    sobol = {"outputs": "y", "groups": {"pair": ["a", "c"]}}
    found = thermoq.run({"model": linear, "uncertain": UNIT_CUBE, "sobol": sobol}).sobol["y"]
    assert dict(zip(found.S1, values(found.S1), strict=True)) == pytest.approx({"pair": 10 / 14, "b": 4 / 14}, abs=0.01)


def test_correlated_inputs_count_as_one_and_keep_their_covariance():
    study = {"model": linear, "uncertain": dict.fromkeys("abc", normal()), "correlations": {"a, b": 0.7}}
    result = thermoq.run(study | {"sobol": {"outputs": "y"}})
    joint = 5 + 4 * 2 * math.sin(0.7 * math.pi / 6)
    assert result.sobol["y"].S1["a+b"].value == pytest.approx(joint / (joint + 9), abs=0.01)
    assert "tied by correlation" in result.notes[0]


def test_choices_whole_numbers_and_tolerances_are_varied_too():
    @thermoq.model(inputs=plain("metal", "count", "gap"), outputs=plain("y"))
    def mixed(metal: str = "steel", count: int = 1, gap: float = 0.0):
        return (2.0 if metal == "copper" else 0.0) + count + gap

    design = {"metal": {"choices": ["steel", "copper"]}, "count": {"min": 1, "max": 4}, "gap": {"min": 0, "max": 3}}
    study = {"model": mixed, "design": design, "uncertain": {"gap": {"dist": "normal", "sd": 1}}, "sobol": {}}
    assert values(thermoq.run(study).sobol["y"].S1) == pytest.approx([1 / 4, 1.25 / 4, 1.75 / 4], abs=0.01)


def test_equal_inputs_are_reported_as_not_rankable():
    study = {"model": linear, "uncertain": {"a": uniform(0, 2), "b": uniform()}, "sobol": {"outputs": "y"}}
    assert any("cannot rank" in sentence for sentence in thermoq.run(study).sobol["y"].findings)


def many_inputs(count, formula, **analyses):
    names = [f"x{n}" for n in range(count)]
    study = {"parameters": dict.fromkeys(names, 0.5), "formulas": {"y": formula(names)}}
    return thermoq.run(study | {"uncertain": dict.fromkeys(names, uniform())} | analyses)


def test_slight_inputs_that_add_up_are_not_said_to_be_fixable():
    result = many_inputs(81, lambda names: "22 * " + " + ".join(names), sobol={"samples": 1024}, morris={})
    said = " ".join(result.sobol["y"].findings + result.morris["y"].findings)
    assert f"together in up to {100 * 80 / (80 + 22**2):.0f} %" in said
    assert said.count("do not fix them all") == 2
    assert "can be fixed" not in said


def test_slight_interactions_that_add_up_are_not_called_additive():
    """Of the variance of a sum of products of pairs, a quarter is interaction."""

    def pairs(names):
        return " + ".join(f"({a} - 0.146) * ({b} - 0.146)" for a, b in zip(names[::2], names[1::2], strict=True))

    found = many_inputs(20, pairs, sobol={"samples": 4096}).sobol["y"]
    assert sum(values(found.S1)) == pytest.approx(0.75, abs=0.02)
    assert "hardly interact" not in " ".join(found.findings)
