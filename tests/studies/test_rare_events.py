import math

import pytest
from scipy import integrate, stats

import thermoq
from tests.functions import identity, normal, plain, uniform
from thermoq.results.report.rendering.summary import summary

NORMALS = {"x": normal(), "z": normal()}
beyond = stats.norm.sf


def four_branches(x, z):
    along, across = (x + z) / math.sqrt(2), (x - z) / math.sqrt(2)
    return min(5 + 0.2 * across**2 - abs(along), 1.5 * (5 - abs(across)))


@thermoq.model(inputs=plain("x", "z"), outputs=plain("four", "unequal", "tripped"))
def limits(x: float = 0.0, z: float = 0.0):
    return four_branches(x, z), min(5.5 - x, 30 * (4.8 + z)), 1.0 if x - z > 7 else 0.0


@thermoq.model(inputs=plain("x", "z"), outputs=plain("holed"))
def holed(x: float = 0.0, z: float = 0.0):
    return x if z < 4.5 else math.nan


FOUR = 2 * beyond(5) + 2 * integrate.quad(lambda t: stats.norm.pdf(t) * beyond(5 + 0.2 * t**2), -5, 5, epsabs=0)[0]


def slow(function):
    """The model as a function that cannot be compiled, and the list of its calls."""
    calls = []

    @thermoq.model(inputs=plain("x", "z"), outputs=plain("y"))
    def counted(x: float = 0.0, z: float = 0.0):
        calls.append((x, z))
        return function(x, z)

    return counted, calls


def follow(model, uncertain, event, *, study=(), **keys):
    result = thermoq.run(
        {"model": model, "uncertain": uncertain, "propagate": {"events": event, **keys}, **dict(study)}, jobs=1
    )
    return result.propagate.events[0], result


@pytest.mark.parametrize(
    ("event", "truth"),
    [
        ("four < 0", FOUR),
        ("unequal < 0", beyond(5.5) + beyond(4.8)),
        ("tripped == 1", beyond(7 / math.sqrt(2))),
        ("x > 4 and z < -3", beyond(4) * beyond(3)),
        ("1 <= x <= 1.00001", beyond(1) - beyond(1.00001)),
    ],
)
def test_a_small_chance_counts_every_region_of_failure(event, truth):
    found, result = follow(limits, NORMALS, event, outputs="four")
    assert found.value == pytest.approx(truth, rel=0.06)
    assert found.low < truth < found.high < 1.2 * found.low
    assert result.propagate.evaluations == result.propagate.samples + found.tail.evaluations < 300_000


@pytest.mark.parametrize(
    ("entry", "law"),
    [
        (normal(5, 2) | {"min": 4, "max": 9}, stats.truncnorm(-0.5, 2, 5, 2)),
        (normal() | {"min": 6}, stats.truncnorm(6, math.inf)),
        (uniform(2, 5), stats.uniform(2, 3)),
        ({"dist": "loguniform", "min": 0.01, "max": 10}, stats.loguniform(0.01, 10)),
        ({"dist": "lognormal", "mean": math.exp(0.5), "sd": math.sqrt(math.e**2 - math.e)}, stats.lognorm(1)),
        ({"dist": "triangular", "min": 1, "mode": 2, "max": 5}, stats.triang(0.25, 1, 4)),
        ({"dist": "beta", "alpha": 2, "beta": 5, "min": 1, "max": 3}, stats.beta(2, 5, 1, 2)),
        ({"dist": "weibull", "shape": 2, "scale": 3}, stats.weibull_min(2, scale=3)),
        ({"dist": "gumbel", "location": 9, "scale": 2}, stats.gumbel_r(9, 2)),
    ],
)
def test_both_far_tails_of_each_distribution_have_scipys_chance(entry, law):
    events = [f"y < {float(law.ppf(1e-8))!r}", f"y > {float(law.isf(1e-8))!r}"]
    _, result = follow(identity, {"x": entry}, events)
    assert [event.value for event in result.propagate.events] == pytest.approx([1e-8, 1e-8], rel=0.06)


def test_correlated_inputs_fail_together():
    found, _ = follow(identity, NORMALS, "w > 9", study={"correlations": {"x,z": 0.6}})
    pearson = 2 * math.sin(math.pi * 0.6 / 6)
    assert found.value == pytest.approx(beyond(9 / math.sqrt(2 + 2 * pearson)), rel=0.06)
    assert found.tail.likeliest_case == pytest.approx({"x": 4.5, "z": 4.5}, abs=0.03)


def test_a_choice_takes_part_in_a_rare_event():
    found, _ = follow(identity, {"x": normal(), "z": {"choices": [0, 0.3, 1]}}, "w > 6")
    assert found.value == pytest.approx(beyond([6, 5.7, 5]).mean(), rel=0.06)
    assert found.tail.likeliest_case == pytest.approx({"x": 5, "z": 1}, abs=0.01)


def test_measured_rows_take_part_in_a_rare_event(write):
    rows = stats.gamma(2, scale=0.2).rvs(200, random_state=1).round(4)
    table = write("rows.csv", "z\n" + "\n".join(map(str, rows)))
    found, _ = follow(identity, {"x": normal(), "z": {"data": str(table)}}, "w > 6")
    assert found.value == pytest.approx(beyond(6 - rows).mean(), rel=0.06)


def test_the_report_gives_the_odds_the_method_and_the_likeliest_case_in_the_users_units():
    @thermoq.model(inputs={"air": {"unit": "K", "shown": "°C"}, "gain": "K"}, outputs={"wall": "K"})
    def wall(air: float = 290.0, gain: float = 10.0):
        return air + gain

    uncertain = {"air": normal("20 °C", "3 K"), "gain": normal("30 K", "4 K")}
    found, result = follow(wall, uncertain, "wall > 75 °C")
    assert (found.method, result.propagate.method) == ("importance sampling", "sampling and importance sampling")
    assert found.tail.likeliest_case == pytest.approx({"gain": 46, "air": 302.15}, abs=0.02)
    for words in ("1 in 3.5 million", "importance sampling", "gain = 46 K and air = 29 °C"):
        assert words in summary(result)


def test_an_event_that_nearly_always_holds_is_followed_to_where_it_fails():
    found, result = follow(limits, NORMALS, "four >= 0", outputs="four")
    assert 1 - found.high < FOUR < 1 - found.low < 1.1 * FOUR
    assert "all but 1 in 1.1 million" in summary(result)
    assert "It also fails in other ways" in summary(result)


def test_an_event_that_cannot_happen_ends_soon_and_keeps_the_samples_bound():
    found, result = follow(identity, {"x": uniform(), "z": uniform()}, "w > 2.01")
    assert (found.value, found.high) == (0, pytest.approx(1 - 0.025 ** (1 / 16384)))
    assert found.tail.evaluations < 40_000
    assert found.tail.reach < 1e-12
    assert "impossible or rarer still" in summary(result)


def test_undefined_cases_that_only_the_tails_hold_are_counted():
    _, result = follow(holed, NORMALS, ["holed > 5.2", "holed <= 5.2"], outputs="holed")
    happens, holds = result.propagate.events
    assert happens.value == pytest.approx(beyond(5.2), rel=0.06)
    assert happens.undefined_share == pytest.approx(beyond(4.5), rel=0.1)
    assert 1 - holds.value == pytest.approx(beyond(5.2) + beyond(4.5), rel=0.06)
    assert any("undefined cases in the tails" in warning for warning in result.warnings)


@pytest.mark.parametrize("samples", [256, 8192])
def test_a_slow_model_gets_at_most_as_many_cases_again(samples):
    model, calls = slow(lambda x, z: x - 0.1 * z**2)
    found, _ = follow(model, NORMALS, "y > 5", samples=samples)
    assert len(calls) < 2.05 * samples
    assert found.value == pytest.approx(stats.norm.expect(lambda z: beyond(5 + 0.1 * z**2), epsabs=0), rel=0.15)


def test_a_surrogate_finds_four_regions_within_its_budget():
    model, calls = slow(four_branches)
    found, result = follow(model, NORMALS, "y < 0", max_evaluations=150)
    assert len(calls) <= 150
    assert found.value == pytest.approx(FOUR, rel=0.15)
    assert found.low < FOUR < found.high
    assert found.surrogate.kind == "gaussian_process"
    assert result.propagate.surrogate is not None


def test_a_budget_too_small_for_the_tails_is_said_to_be():
    found, result = follow(identity, NORMALS, "w > 7", max_evaluations=12)
    assert (found.tail, found.value) == (None, 0)
    assert any("too few cases are left" in note for note in result.notes)


def test_the_workers_change_no_number():
    study = {"model": limits, "uncertain": NORMALS, "propagate": {"events": "four < 0"}}
    assert thermoq.run(study, jobs=1).propagate == thermoq.run(study, jobs=2).propagate


def test_a_surrogate_that_fits_one_plane_perfectly_still_looks_for_another_region():
    found, _ = follow(limits, NORMALS, "unequal < 0", outputs="unequal", max_evaluations=150)
    assert found.value == pytest.approx(beyond(5.5) + beyond(4.8), rel=0.15)


def test_a_surrogate_that_finds_no_failure_claims_no_reach():
    found, _ = follow(identity, NORMALS, "w > 1e9", max_evaluations=60)
    assert (found.value, found.tail.reach) == (0, None)
