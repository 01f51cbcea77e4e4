"""What a calibration says, and what it hands on."""

import math

import numpy as np
import pytest
from scipy import optimize

import thermoq
from benchmarks.calibration import PROBLEMS, fouling, holds
from thermoq.results.files import render

pytestmark = pytest.mark.filterwarnings("ignore::thermoq.models.cases.ModelWarning")
X = np.linspace(0.5, 30, 40)
EXACT = 5 * (1 - np.exp(-X / 14))
FIT = {"limit": {"min": 1, "max": 20}, "time_constant": {"min": 1, "max": 80}}


@thermoq.model(inputs=dict.fromkeys(("x", "factor", "barrier"), ""), outputs={"y": ""})
def printed_rate(x: float, factor: float, barrier: float):
    return float(f"{factor * math.exp(-barrier / x):.6g}")


@thermoq.model(inputs=dict.fromkeys(("x", "a", "b"), ""), outputs={"y": "", "z": ""})
def waves(x: float, a: float, b: float = 1.0):
    return math.sin(a * a * x), b * x


def study(write, y, x=X, *, model=fouling, fit=FIT, **keys):
    rows = "".join(f"{a:.17g},{b:.17g}\n" for a, b in zip(x, y, strict=True))
    return {"model": model, "calibrate": {"data": str(write("d.csv", f"Rig 2\n\nx,y\n{rows}")), "fit": fit, **keys}}


def scatter(count=None):
    return np.random.default_rng(3).normal(size=count or len(X))


def test_noise_is_constant_unless_asked_for_and_the_other_kind_is_suggested(write):
    y = EXACT * (1 + 0.03 * scatter())
    plain = thermoq.run(study(write, y, posterior="linearised"))
    best, _ = optimize.curve_fit(np.vectorize(fouling), X, y, (5, 14))
    assert [e.value for e in plain.calibrate.parameters.values()] == pytest.approx(best, rel=1e-4)
    assert plain.calibrate.fits["y"].noise_kind == "constant"
    (warning,) = plain.warnings
    assert 'noise = { y = "relative" }' in warning

    relative = thermoq.run(study(write, y, noise={"y": "Relative"}, posterior="linearised"))
    fit = relative.calibrate.fits["y"]
    best, _ = optimize.curve_fit(np.vectorize(fouling), X, y, (5, 14), sigma=fit.predicted)
    assert [e.value for e in relative.calibrate.parameters.values()] == pytest.approx(best, rel=1e-4)
    assert (fit.noise_kind, relative.warnings) == ("relative", [])
    assert fit.noise_share == pytest.approx(0.03, rel=0.3)
    assert "taken as relative" in relative.calibrate.findings[0]


@pytest.mark.parametrize(("noise", "message"), [("poisson", '"constant", "relative"'), ("relative", "through zero")])
def test_a_noise_that_cannot_be_is_refused(write, noise, message):
    with pytest.raises(thermoq.InputError, match=message):
        thermoq.run(study(write, EXACT - 2, noise={"y": noise}))


@pytest.mark.parametrize("error", [0.5, 40, -9000])
def test_an_outlier_is_named_by_its_row_in_the_file(write, error):
    y = EXACT + 0.03 * scatter()
    y[20] += error
    result = thermoq.run(study(write, y, posterior="linearised"))
    assert result.calibrate.fits["y"].outliers == [24]
    assert "row 24 of" in result.warnings[0]
    best, _ = optimize.curve_fit(np.vectorize(fouling), np.delete(X, 20), np.delete(y, 20), (5, 14))
    assert f"without it, limit = {best[0]:.6g}"[:-3] in result.warnings[0]
    assert not any("relative" in warning for warning in result.warnings)


def test_an_unsure_search_says_so_and_does_not_blame_the_data(write):
    x = np.sort(np.random.default_rng(0).uniform(0, 1e6, 20))
    given = study(write, np.sin(7.3 * x), x, model=waves, fit={"a": {"min": 1, "max": 9}}, posterior="linearised")
    result = thermoq.run(given)
    assert not result.calibrate.search.sure
    assert "not sure" in result.warnings[0]
    assert not any("residuals" in warning or "data" in warning for warning in result.warnings)


def test_a_second_fit_that_is_as_good_is_named(write):
    y = np.sin(0.09 * X) + 0.02 * scatter()
    found = thermoq.run(study(write, y, model=waves, fit={"a": {"min": -0.4, "max": 0.6}})).calibrate
    assert found.parameters["a"].value == pytest.approx(0.3, rel=0.01)
    assert found.search.rivals == [{"a": pytest.approx(-found.parameters["a"].value)}]


def test_columns_of_unlike_noise_are_weighed_apart_and_their_inputs_stay_separate_factors(write):
    y, z = np.sin(0.09 * X) + 0.01 * scatter(), 2 * X + 3 * scatter()[::-1]
    data = write("two.csv", "x,y,z\n" + "".join(f"{a},{b},{c}\n" for a, b, c in zip(X, y, z, strict=True)))
    fit = {"a": {"min": 0.1, "max": 0.6}, "b": {"min": 0, "max": 5}}
    more = {"inputs": {"x": 5}, "sobol": {"outputs": ["z"], "samples": 256}}
    result = thermoq.run({"model": waves, "calibrate": {"data": str(data), "fit": fit}} | more)
    assert result.calibrate.fits["z"].noise / result.calibrate.fits["y"].noise == pytest.approx(300, rel=0.05)
    assert result.sobol["z"].ST["b"].value == pytest.approx(1, abs=0.05)


def test_a_python_model_gets_a_checked_linearisation_for_few_cases_at_any_jobs(write):
    x = np.arange(400.0, 440, 5)
    y = 4e9 * np.exp(-11000 / x) + 2e-4 * scatter(8)
    fit = {"factor": {"min": 1e3, "max": 1e16}, "barrier": {"min": 4000, "max": 20000}}
    given = study(write, y, x, model=printed_rate, fit=fit) | {"inputs": {"x": 415}, "propagate": {"samples": 256}}
    found = thermoq.run(given, jobs=1).calibrate
    assert (found.posterior.method, found.posterior.trusted) == ("linearised", True)
    assert found.evaluations < 600 * len(x)
    assert thermoq.run(given, jobs=2).calibrate == found


def test_the_summary_quotes_the_posteriors_interval_where_the_linearised_one_misleads(write):
    x = X[:12]  # too short to show where the curve levels off
    result = thermoq.run(study(write, EXACT[:12] + 0.05 * scatter(12), x, fit=FIT))
    linear, drawn = result.calibrate.parameters["limit"], result.calibrate.posterior.intervals["limit"]
    assert drawn.high - linear.value > 2 * (linear.value - drawn.low)
    assert f"({drawn.low:.4g} to {drawn.high:.4g})" in str(result)
    assert "quoted from the posterior" in str(result)


def test_bands_of_a_curved_fit_mostly_hold_the_truth(tmp_path):
    """A band that is wrong by half its width would hold it about half the time."""
    problem = PROBLEMS["Arrhenius rate, within the data"]
    assert sum(holds(problem, seed, tmp_path) for seed in range(8)) >= 6


def test_a_long_table_is_fitted_whole_and_drawn_in_part(write):
    x = np.linspace(0.5, 30, 9000)
    y = 5 * (1 - np.exp(-x / 14)) + 0.05 * scatter(len(x))
    result = thermoq.run(study(write, y, x))
    best, _ = optimize.curve_fit(lambda x, a, b: a * (1 - np.exp(-x / b)), x, y, (5, 14))
    assert [e.value for e in result.calibrate.parameters.values()] == pytest.approx(best, rel=1e-6)
    files = render(result)
    assert files["residuals-y.csv"].count(b"\n") == len(x) + 1
    assert b"4000 of the 9000 measurements are drawn" in files["report.html"]
    assert b"Joint distribution of limit and time_constant" in files["report.html"]
