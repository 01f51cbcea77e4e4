import numpy as np
import pytest
from scipy import integrate, stats

from thermoq.optim.reliability.limit_state import Metered
from thermoq.optim.reliability.mixture import fit_mixture
from thermoq.optim.reliability.particles import annealing, subset_simulation, wide_sample
from thermoq.optim.reliability.sampling import sample_chance

beyond = stats.norm.sf


def plane(points):
    return 5 - points.sum(axis=1) / np.sqrt(points.shape[1])


def test_subset_simulation_and_annealing_each_find_the_chance_beyond_a_plane():
    random, limit = np.random.default_rng(0), Metered(plane, 6, 10**6)
    followed = subset_simulation(limit, 20_000, random)
    annealed = annealing(limit, wide_sample(limit, 20_000, random), 20_000, random)
    for particles in (followed, annealed):
        assert abs(particles.chance / beyond(5) - 1) < 3 * particles.error[0] < 0.6


def test_a_mixtures_weights_undo_its_density():
    random = np.random.default_rng(0)
    points = np.vstack([random.normal([3, 0], [0.02, 1], (500, 2)), random.normal([-2, 2], [1, 0.4], (500, 2))])
    mixture = fit_mixture(points, np.ones(1000)).mixture
    draws = mixture.draw(100_000, random)
    assert mixture.weights(draws) @ (draws[:, 0] > 3) / len(draws) == pytest.approx(beyond(3), rel=0.04)


@pytest.mark.parametrize(
    ("margin", "dimensions", "truth"),
    [
        (lambda u: 5.5 - abs(u).max(axis=1), 8, 16 * beyond(5.5)),
        (lambda u: np.minimum(plane(u[:, :15]) + 0.4, 50 * plane(-u[:, 15:])), 30, beyond(5.4) + beyond(5)),
        (lambda u: stats.chi2(4).isf(1e-7) - (u**2).sum(axis=1), 4, 1e-7),
    ],
    ids=["sixteen regions", "one behind a steep margin", "all around"],
)
def test_no_region_is_lost(margin, dimensions, truth):
    limit = Metered(margin, dimensions, 250_000)
    assert sample_chance(limit, np.random.default_rng(0)).estimate.value == pytest.approx(truth, rel=0.06)
    assert limit.left >= 0


def test_a_thin_ring_that_no_mixture_fits_gets_a_wide_interval():
    limit = Metered(lambda u: abs((u**2).sum(axis=1) - 9) - 1e-4, 2, 250_000)
    found = sample_chance(limit, np.random.default_rng(0))
    assert found.method == "subset simulation"
    assert found.estimate.low < 2e-4 * stats.chi2(2).pdf(9) < found.estimate.high


def test_intervals_hold_the_truth_over_many_seeds():
    def margin(u):
        return 6 - 0.2 * u[:, 1] ** 2 - u[:, 0]

    truth = integrate.quad(lambda v: stats.norm.pdf(v) * beyond(6 - 0.2 * v**2), -9, 9, epsabs=0)[0]
    found = [sample_chance(Metered(margin, 2, 6000), np.random.default_rng(seed)).estimate for seed in range(50)]
    assert sum(each.low < truth < each.high < 1.5 * each.low for each in found) >= 45
