"""The numerical side of calibration, on NumPy functions."""

import numpy as np
import pytest
from scipy import optimize, stats

from thermoq.studies.statistics.fitted_ranges import FittedRanges
from thermoq.studies.statistics.least_squares import Noise, Regression, fit
from thermoq.studies.statistics.mcmc import sample
from thermoq.studies.statistics.multistart_fit import FRUGAL, THOROUGH, scatter
from thermoq.studies.statistics.posterior import FULL_RUN, LONGEST_RUN, Allowance, draw_posterior
from thermoq.studies.statistics.residual_analysis import outliers

MCMC, LINEARISED = Allowance(FULL_RUN, LONGEST_RUN), Allowance(0, 0)
UNKNOWN = Noise()


def fitted(function, x, y, ranges, *, effort=THOROUGH, noise=UNKNOWN):
    def predict(values):
        with np.errstate(all="ignore"):
            return function(x, *values.T[:, :, None])

    spans, rng = FittedRanges.spanning(*np.array(ranges, float).T), np.random.default_rng(0)
    regression = Regression(predict, y, np.zeros(len(y), int), [noise], spans)
    return fit(regression, regression, scatter(spans, effort.rounds[0], rng), effort, rng)


def noisy(function, x, truth, noise, seed=0):
    return np.random.default_rng(seed).normal(function(x, *truth), noise)


def decays(x, a, p, b, q, c, r):
    return a * np.exp(-p * x) + b * np.exp(-q * x) + c * np.exp(-r * x)


def peaks(x, base, a, m, v, b, n, w):
    return base + a * np.exp(-(((x - m) / v) ** 2)) + b * np.exp(-(((x - n) / w) ** 2))


def rational(x, a, b, c, d, e):
    return (a + b * x + c * x**2) / (1 + d * x + e * x**2)


def periods(x, a, b, first, c, d, second):
    one, two = 2 * np.pi * x / first, 2 * np.pi * x / second
    return a * np.sin(one) + b * np.cos(one) + c * np.sin(two) + d * np.cos(two)


def arrhenius(x, factor, barrier):
    return factor * np.exp(-barrier / x)


def saturation(x, limit, time):
    return limit * (1 - np.exp(-x / time))


def line(x, a, b):
    return a + b * x


HARD = [
    (decays, np.linspace(0, 3, 30), (0.4, 0.7, 1.1, 2.2, 2.5, 4.5), 1e-6),
    (peaks, np.linspace(0, 100, 120), (4, 30, 31, 5, 18, 62, 7), 0.8),
    (rational, np.linspace(-4, 6, 40), (20, 9, 3, -0.35, 0.08), 0.6),
    (periods, np.arange(100.0), (2, 1, 9.3, 1.5, 0.8, 21), 0.5),
]


@pytest.mark.parametrize(("function", "x", "truth", "noise"), HARD, ids=[case[0].__name__ for case in HARD])
def test_wide_ranges_give_the_fit_that_scipy_finds_from_the_truth(function, x, truth, noise):
    y = noisy(function, x, truth, noise)
    best, covariance = optimize.curve_fit(function, x, y, truth, ftol=1e-15, xtol=1e-15)
    found = fitted(function, x, y, [sorted((value / 4, value * 4)) for value in truth])
    assert found.sure
    assert found.values == pytest.approx(best, rel=1e-5)
    assert found.standard_errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=0.01)


@pytest.mark.parametrize("ranges", [[(0, 1e9), (0, 1e6)], [(-1e7, 1e7), (1e-6, 1e9)]])
def test_a_range_may_be_a_million_times_its_value(ranges):
    x = np.linspace(1, 20, 12)
    y = noisy(saturation, x, (5, 7), 0.05)
    best, covariance = optimize.curve_fit(saturation, x, y, (5, 7), ftol=1e-15, xtol=1e-15)
    found = fitted(saturation, x, y, ranges)
    assert found.values == pytest.approx(best, rel=1e-5)
    assert found.standard_errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=0.01)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda y: y.round(1),
        lambda y: y.round(3),
        lambda y: y.astype(np.float32).astype(float),
        lambda y: np.char.mod("%.3g", y).astype(float),
        lambda y: y + 1e-3 * np.sin(1e9 * y),
    ],
    ids=["one decimal", "three decimals", "single precision", "three figures", "solver noise"],
)
def test_a_model_that_rounds_gives_the_fit_of_the_exact_one(spoil):
    x = np.linspace(1, 20, 25)
    y = noisy(saturation, x, (60, 7), 0.4)
    best, covariance = optimize.curve_fit(saturation, x, y, (60, 7))
    found = fitted(lambda *given: spoil(saturation(*given)), x, y, [(0, 300), (1, 50)], effort=FRUGAL)
    errors = np.sqrt(np.diag(covariance))
    assert found.sure
    assert (np.abs(found.values - best) < 0.25 * errors).all()
    assert found.standard_errors == pytest.approx(errors, rel=0.06)


def test_a_search_that_finds_a_new_minimum_at_every_start_is_not_sure():
    x = np.sort(np.random.default_rng(0).uniform(0, 3000, 40))
    found = fitted(lambda x, w: np.sin(w * x), x, np.sin(7.3 * x), [(1, 30)], effort=FRUGAL)
    assert not found.sure


@pytest.mark.parametrize("relative", [False, True])
def test_intervals_hold_the_truth_at_about_the_stated_rate(relative):
    x, truth, held = np.linspace(1, 20, 12), (5, 7), []
    for seed in range(40):
        y = noisy(saturation, x, truth, 0.03 * (saturation(x, *truth) if relative else 1), seed)
        found = fitted(saturation, x, y, [(1, 20), (1, 50)], effort=FRUGAL, noise=Noise(None, relative))
        held.append(np.abs(found.values - truth) < found.half_widths)
    assert 0.86 <= np.mean(held) < 1


def quantiles_on_a_grid(function, x, y, first, second, at):
    """Of a prediction, with the prior even over the grid and the size of the noise integrated out."""
    a, b = (axis.reshape(-1, 1) for axis in np.meshgrid(first, second))
    weights = ((function(x, a, b) - y) ** 2).sum(axis=1) ** (-len(x) / 2)
    return np.quantile(function(at, a, b)[:, 0], [0.05, 0.5, 0.95], weights=weights, method="inverted_cdf")


@pytest.mark.parametrize(
    ("function", "x", "truth", "noise", "grid", "at"),
    [
        (saturation, np.arange(1.0, 11), (5, 14), 0.1, (np.linspace(2, 30, 600), np.linspace(4, 90, 600)), 40),
        (line, np.arange(8.0), (0.05, 1), 0.4, (np.linspace(0, 3, 400), np.linspace(0, 2, 400)), 0),
    ],
    ids=["curved", "bounded"],
)
def test_the_posterior_is_the_one_that_a_fine_grid_gives(function, x, truth, noise, grid, at):
    y = noisy(function, x, truth, noise)
    found = fitted(function, x, y, [(axis[0], axis[-1]) for axis in grid])
    posterior = draw_posterior(found, MCMC, np.random.default_rng(0))
    expected = quantiles_on_a_grid(function, x, y, *grid, at)
    assert posterior.trusted
    drawn = np.quantile(function(at, *posterior.draws.T), [0.05, 0.5, 0.95])
    assert drawn == pytest.approx(expected, abs=0.06 * np.ptp(expected))


def test_a_linearisation_is_trusted_only_where_it_holds():
    x, rng = np.arange(400.0, 440, 5), np.random.default_rng(0)
    y = noisy(arrhenius, x, (4e9, 11000), 3e-4)
    straight = draw_posterior(fitted(arrhenius, x, y, [(1e3, 1e16), (4000, 20000)]), LINEARISED, rng)
    expected = quantiles_on_a_grid(arrhenius, x, y, np.geomspace(5e8, 4e10, 600), np.linspace(1e4, 1.2e4, 900), 415)
    assert straight.trusted
    drawn = np.quantile(arrhenius(415, *straight.draws.T), [0.05, 0.5, 0.95])
    assert drawn == pytest.approx(expected, abs=0.04 * np.ptp(expected))
    x = np.arange(1.0, 11)
    bent = fitted(saturation, x, noisy(saturation, x, (5, 14), 0.2), [(2, 30), (4, 90)])
    assert not draw_posterior(bent, LINEARISED, rng).trusted


def test_chains_that_cannot_mix_are_not_called_converged():
    def two_needles(points):
        return -0.5 * ((np.abs(points - 0.5) - 0.3) ** 2).sum(axis=1) / 1e-6

    rng = np.random.default_rng(0)
    guesses = rng.choice([0.2, 0.8], (512, 6)) + rng.normal(0, 1e-3, (512, 6))
    assert not sample(two_needles, guesses, 32, (8, 16, 64), rng).converged


def test_outliers_do_not_hide_each_other_and_are_seldom_seen_in_clean_data():
    slopes, rng = np.vander(np.linspace(0, 1, 30), 3), np.random.default_rng(0)
    assert sum(outliers(rng.normal(size=30), slopes, 0).size > 0 for _ in range(300)) <= stats.binom.isf(
        1e-3, 300, 2e-3
    )
    residuals = rng.normal(size=30)
    residuals[[4, 17, 18]] += 14
    assert sorted(outliers(residuals, slopes, 0)) == [4, 17, 18]
