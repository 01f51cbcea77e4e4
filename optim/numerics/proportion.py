"""The 95 % interval of a proportion."""

from scipy import special

from thermoq.results.records.record import Estimate

Z_95 = 1.959964
"""The half-width of a normal 95 % interval, in standard errors."""


def proportion(hits: float, samples: int) -> Estimate:
    """With Clopper and Pearson's interval, which holds however few of the independent samples are hits."""
    low = float(special.betaincinv(hits, samples - hits + 1, 0.025)) if hits else 0.0
    high = float(special.betaincinv(hits + 1, samples - hits, 0.975)) if hits < samples else 1.0
    return Estimate(value=hits / samples, low=low, high=high)
