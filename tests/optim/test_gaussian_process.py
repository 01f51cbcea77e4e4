import numpy as np
import pytest

from thermoq.optim.surrogates.gaussian_process import GaussianProcess, Hyperparameters, fit


def cases(count, seed=0):
    points = np.random.default_rng(seed).random((count, 3))
    return points, 300 + np.sin(5 * points[:, 0]) + 2 * points[:, 1] ** 2


@pytest.mark.parametrize("kernel", ["matern", "gaussian"])
def test_the_gradient_of_the_likelihood_is_its_slope(kernel):
    def deviance(logs):
        return GaussianProcess(*cases(25), Hyperparameters(np.exp(logs[:3]), np.exp(logs[3]), kernel)).deviance()

    logs = np.log([0.3, 0.8, 2.0, 1e-3])
    slopes = [(deviance(logs + step)[0] - deviance(logs - step)[0]) / 2e-5 for step in 1e-5 * np.eye(4)]
    assert deviance(logs)[1] == pytest.approx(slopes, rel=1e-4)


def test_leaving_one_out_is_the_same_as_fitting_without_it():
    points, values = cases(20)
    settings = Hyperparameters(np.array([0.4, 0.9, 3.0]))
    refitted = GaussianProcess(points[1:], values[1:], settings).mean(points[:1])
    assert GaussianProcess(points, values, settings).leave_one_out()[0][0] == pytest.approx(refitted[0], abs=1e-7)


@pytest.mark.parametrize("kernel", ["matern", "gaussian"])
def test_it_predicts_fresh_cases_within_its_own_error_and_finds_the_idle_input(kernel):
    process, (points, values) = fit(*cases(40), kernel=kernel), cases(500, seed=1)
    mean, sd = process.predict(points)
    assert np.std(mean - values) < 0.02 * np.std(values)
    assert np.mean(np.abs(mean - values) < 3 * sd) > 0.9
    assert process.hyperparameters.lengths.argmax() == 2


def test_it_measures_the_noise():
    points, values = cases(120)
    process = fit(points, values + np.random.default_rng(2).normal(0, 0.1, 120))
    assert np.sqrt(process.variance * process.hyperparameters.nugget) == pytest.approx(0.1, rel=0.25)
