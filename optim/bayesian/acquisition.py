"""What evaluating a design is worth: its expected improvement, times its chance of being feasible.

Both are taken as logarithms, which still rank designs where the plain values round to zero (Ament and others, 2023).
"""

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtri

from thermoq.models.batch import Floats
from thermoq.optim.bayesian.forecast import Forecast, Prediction
from thermoq.optim.pareto.dominance import spans

FARTHEST = 1e6
"""In standard deviations. An input's constraint has no error, and must still rank."""
EQUALITY_BAND = 0.01
"""While exploring, an equality counts as met within this share of its spread over the candidates."""
DRAWS = 16


def log_worth(forecast: Forecast, prediction: Prediction, best: Floats, bands: Floats) -> Floats:
    """`best` has the costs to beat: one row, a front, or none while nothing is feasible."""
    (mean, sd), goals = prediction, forecast.goals
    values, errors = mean[:, goals:], sd[:, goals:]
    chances = log_ndtr(_scores(-values, errors))
    if (equal := forecast.equalities).any():
        blurred = np.hypot(errors[:, equal], EQUALITY_BAND * bands[equal])
        chances[:, equal] = -0.5 * _scores(values[:, equal], blurred) ** 2
    feasible: Floats = chances.sum(axis=1)
    if not len(best):
        return feasible
    if goals > 1:
        return feasible + _log_maximin_improvement(forecast, mean[:, :goals], sd[:, :goals], best)
    return feasible + log_improvement(forecast.warped(best)[0] - mean[:, 0], sd[:, 0])


def log_improvement(gain: Floats, sd: Floats) -> Floats:
    """The logarithm of the mean of max(x, 0), for a normal x of mean `gain`."""
    sd = np.maximum(sd, abs(gain) / FARTHEST + 1e-300)
    score = gain / sd
    above, below = np.maximum(score, 0), np.minimum(score, 0)
    likely = np.log(above * np.exp(log_ndtr(above)) + np.exp(-(above**2) / 2) / np.sqrt(2 * np.pi))
    rest = np.maximum(1 + below * np.sqrt(np.pi / 2) * erfcx(-below / np.sqrt(2)), 0.1 / FARTHEST**2)
    return np.asarray(np.log(sd) + np.where(score > 0, likely, np.log(rest / np.sqrt(2 * np.pi)) - below**2 / 2))


def _scores(values: Floats, errors: Floats) -> Floats:
    exact = np.where(values >= 0, FARTHEST, -FARTHEST)
    return np.asarray(np.divide(values, errors, out=exact, where=errors * FARTHEST > abs(values)))


def _log_maximin_improvement(forecast: Forecast, mean: Floats, sd: Floats, front: Floats) -> Floats:
    """How far a design should stand out from the front (Svenson and Santner, 2016), by a fixed lattice of draws."""
    steps = np.arange(DRAWS)[:, None] * np.array([1, 7, 5, 3])[np.arange(mean.shape[1]) % 4]
    costs = forecast.unwarped(mean[:, None] + sd[:, None] * ndtri((steps % DRAWS + 0.5) / DRAWS))
    scales, lead = spans(front), np.full(costs.shape[:2], np.inf)
    columns = np.moveaxis(costs / scales, -1, 0).copy()
    for design in front / scales:
        lead = np.minimum(lead, (design[:, None, None] - columns).max(axis=0))
    # Past the front's own size, a lead says more of a warp's tail than of the design.
    expected = lead.clip(0, 1).mean(axis=1)
    return np.asarray(np.where(expected > 0, np.log(expected + 1e-300), lead.max(axis=1) - 50))
