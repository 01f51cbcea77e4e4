import math

import numpy as np
import pytest
from scipy import stats

import thermoq
from tests.functions import identity, linear, normal, uniform

SIGMA = math.sqrt(math.log(1.16))
GUMBEL_SCALE = 2 * math.sqrt(6) / math.pi


@pytest.mark.parametrize(
    ("entry", "truth"),
    [
        (normal(5, 2), stats.norm(5, 2)),
        (normal(5, 2) | {"min": 4, "max": 9}, stats.truncnorm(-0.5, 2, 5, 2)),
        (uniform(2, 5), stats.uniform(2, 3)),
        ({"dist": "uniform", "mean": 5, "sd": 1}, stats.uniform(5 - 3**0.5, 2 * 3**0.5)),
        ({"dist": "lognormal", "mean": 5, "sd": 2}, stats.lognorm(SIGMA, scale=5 * math.exp(-(SIGMA**2) / 2))),
        ({"dist": "triangular", "min": 1, "mode": 2, "max": 5}, stats.triang(0.25, 1, 4)),
        ({"dist": "triangular", "min": 1, "mode": 5, "max": 5}, stats.triang(1, 1, 4)),
        ({"dist": "beta", "alpha": 2, "beta": 5, "min": 1, "max": 3}, stats.beta(2, 5, 1, 2)),
        ({"dist": "beta", "mean": 0.4, "sd": 0.2, "min": 0, "max": 1}, stats.beta(2, 3)),
        ({"dist": "weibull", "shape": 2, "scale": 3}, stats.weibull_min(2, scale=3)),
        ({"dist": "weibull", "mean": 3, "sd": 3}, stats.expon(scale=3)),
        ({"dist": "weibull", "shape": 2, "scale": 3, "max": 4}, stats.truncweibull_min(2, 0, 4 / 3, scale=3)),
        ({"dist": "gumbel", "mean": 9, "sd": 2}, stats.gumbel_r(9 - np.euler_gamma * GUMBEL_SCALE, GUMBEL_SCALE)),
        ({"dist": "gumbel", "location": 9, "scale": 2}, stats.gumbel_r(9, 2)),
    ],
)
def test_each_distribution_has_scipys_moments_and_percentiles(entry, truth):
    study = {"model": identity, "uncertain": {"x": entry}, "propagate": {"samples": 65536}}
    found = thermoq.run(study).propagate.outputs["y"]
    expected = [truth.mean(), truth.std(), *truth.ppf([0.05, 0.5, 0.95])]
    assert [found.mean, found.sd, found.p05, found.p50, found.p95] == pytest.approx(expected, rel=3e-3)
    assert sum(found.histogram.shares) == pytest.approx(1)


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_the_spread_of_an_output_whose_square_is_beyond_a_float(size):
    study = {"parameters": {"x": 0.5}, "formulas": {"y": f"{size} * x"}, "uncertain": {"x": uniform()}}
    found = thermoq.run(study | {"propagate": {"samples": 32768}}).propagate.outputs["y"]
    assert found.sd / size == pytest.approx(12**-0.5, rel=1e-3)
    assert found.intervals["p95"].low < 0.95 * size < found.intervals["p95"].high


def test_measured_values_are_resampled_in_their_own_unit(write):
    write("weather.csv", "date;Air temperature [°F]\n1.7.2024;50,0\n2.7.2024;68,0\n3.7.2024;\n4.7.2024;104,0\n")
    study = write(
        "study.toml",
        """
        model = "bubbling"
        [uncertain]
        air_temperature = { data = "weather.csv" }
        [propagate]
        events = ["air_temperature > 15 °C", "air_temperature > 39.9 °C"]
        """,
    )
    result = thermoq.run(study)
    assert [event.value for event in result.propagate.events] == pytest.approx([2 / 3, 1 / 3], abs=1e-3)
    assert "weather.csv: Air temperature has no value at line 4." in result.notes


def test_a_rank_correlation_is_honoured():
    study = {"model": identity, "uncertain": {"x": uniform(), "z": uniform()}, "correlations": {"x,z": -0.6}}
    found = thermoq.run(study | {"propagate": {}}).propagate.outputs
    assert found["w"].sd == pytest.approx(math.sqrt((2 - 2 * 0.6) / 12), rel=2e-3)
    assert found["y"].sd == pytest.approx(math.sqrt(1 / 12), rel=2e-3)


def test_an_event_never_seen_gets_an_upper_bound():
    propagate = {"events": ["y > 50", "y < 50"], "samples": 1024}
    found = thermoq.run({"model": identity, "uncertain": {"x": normal()}, "propagate": propagate}).propagate
    never, always = found.events
    assert (never.value, never.low, never.high) == (0, 0, pytest.approx(1 - 0.025 ** (1 / 1024)))
    assert always.low < always.value == always.high == 1
    assert "never seen" in found.findings[-2]


def test_an_undefined_sample_meets_no_requirement_and_is_reported():
    propagate = {"outputs": "holed", "events": "holed <= 100"}
    result = thermoq.run({"model": linear, "uncertain": dict.fromkeys("abc", uniform()), "propagate": propagate})
    assert result.propagate.events[0].value == pytest.approx(0.9, abs=1e-3)
    assert result.propagate.outputs["holed"].undefined_share == pytest.approx(0.1, abs=1e-3)
    assert "leave out" in result.propagate.findings[0]


@pytest.mark.parametrize("samples", [1024, 32768])
def test_intervals_hold_the_truth_over_many_seeds(over_seeds, samples):
    propagate = {"outputs": "w", "events": ["w > 1.5", "w > 3"], "samples": samples}
    study = {"model": identity, "uncertain": {"x": normal(), "z": normal()}, "propagate": propagate}
    law = stats.norm(0, math.sqrt(2))
    truth = [0, law.std(), *law.ppf([0.05, 0.5, 0.95]), *law.sf([1.5, 3])]
    estimates = [
        [*r.propagate.outputs["w"].intervals.values(), *r.propagate.events] for r in over_seeds(study, range(100))
    ]
    held = np.mean([[e.low <= t <= e.high for e, t in zip(row, truth, strict=True)] for row in estimates], axis=0)
    assert held.min() >= 0.88
    assert held.mean() >= 0.92


def test_a_tolerance_scatters_about_the_optimum():
    study = {
        "model": identity,
        "design": {"x": {"min": 2, "max": 9}},
        "uncertain": {"x": {"dist": "normal", "sd": 0.1}},
        "optimize": {"maximize": "y"},
        "propagate": {},
    }
    found = thermoq.run(study).propagate.outputs["y"]
    assert (found.mean, found.sd) == pytest.approx((9, 0.1), rel=1e-3)


@pytest.mark.parametrize(("lowest", "succeeded"), [(0.85, True), (0.95, False)])
def test_a_study_whose_middle_case_is_undefined_fails_only_if_all_its_cases_are(lowest, succeeded):
    result = thermoq.run({"model": linear, "uncertain": {"b": uniform(lowest, 1)}, "propagate": {}})
    assert result.case.reason is not None
    assert result.succeeded == succeeded
