import numpy as np
import pytest
from scipy import integrate, stats

import thermoq
from thermoq.studies.study_file import read_study

MIDDLES = (np.arange(20_000) + 0.5) / 20_000


@thermoq.model(inputs={"x": ""}, outputs={"y": ""})
def same(x=1.0):
    return x


def distribution(**entry):
    return read_study({"model": same, "uncertain": {"x": entry}}).studies[0].uncertain["x"].distribution


def test_loguniform_has_scipys_quantiles():
    found = distribution(dist="loguniform", min=1e-12, max=10).quantile(MIDDLES)
    assert found == pytest.approx(stats.loguniform(1e-12, 10).ppf(MIDDLES), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ({"dist": "loguniform", "min": 0, "max": 1}, "min above zero"),
        ({"dist": "loguniform", "min": 1e-300, "max": 1e100}, "too far apart"),
        ({"dist": "lognormal", "mean": 1, "sd": 1, "min": -5, "max": -1}, "leave nothing"),
        ({"dist": "uniform", "mean": 1, "sd": 1, "min": 5, "max": 6}, "leave nothing"),
    ],
)
def test_a_distribution_with_nothing_in_it_is_refused(entry, words):
    with pytest.raises(thermoq.InputError, match=words):
        distribution(**entry)


@pytest.mark.parametrize(
    ("entry", "peer", "low", "high"),
    [
        ({"dist": "normal", "mean": 50, "sd": 1}, stats.norm(50), 3, 4),
        ({"dist": "normal", "mean": 0, "sd": 1}, stats.norm(), 9, 9.5),
        ({"dist": "lognormal", "mean": 1, "sd": 0.1}, stats.lognorm(np.log(1.01) ** 0.5, scale=1.01**-0.5), 20, 30),
        ({"dist": "lognormal", "mean": 1, "sd": 0.1}, stats.lognorm(np.log(1.01) ** 0.5, scale=1.01**-0.5), 0.1, 0.2),
        ({"dist": "weibull", "shape": 3, "scale": 1}, stats.weibull_min(3), 10, 11),
        ({"dist": "weibull", "shape": 30, "scale": 1}, stats.weibull_min(30), 0.1, 0.2),
        ({"dist": "gumbel", "location": 0, "scale": 1}, stats.gumbel_r(), 800, 803),
        ({"dist": "gumbel", "location": 0, "scale": 1}, stats.gumbel_r(), -5.2, -5),
    ],
)
def test_a_truncation_far_out_in_a_tail_has_the_mean_of_its_density(entry, peer, low, high):
    def density(x):
        return np.exp(peer.logpdf(x) - max(peer.logpdf([low, high])))

    mean = integrate.quad(lambda x: x * density(x), low, high)[0] / integrate.quad(density, low, high)[0]
    values = distribution(**entry, min=low, max=high).quantile(MIDDLES)
    assert values.mean() == pytest.approx(mean, abs=1e-3 * values.std())
    assert (np.diff(values) > 0).all()
