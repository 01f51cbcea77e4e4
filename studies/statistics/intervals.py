"""95 % intervals from the spread between independent blocks."""

import numpy as np
from scipy import special

from thermoq.models.batch import Floats
from thermoq.optim.numerics.proportion import proportion
from thermoq.results.records.record import Estimate

FEW_HITS = 30


def student(freedom: int) -> float:
    """The half-width of a 95 % interval, in standard errors."""
    return float(special.stdtrit(freedom, 0.975))


def jackknife(without_each: Floats) -> tuple[Floats, Floats]:
    """How far the interval reaches below and above an estimate, from its values without each block in turn.

    Where a few blocks stand out, as with a heavy tail or a step, the spread itself is poorly known and more
    such blocks are likelier missed than met. So Student's t gets fewer degrees of freedom (Satterthwaite, from
    the blocks' kurtosis), and the skewed side reaches further (the Cornish–Fisher term of Johnson's t).
    """
    blocks = len(without_each)
    pull = without_each.mean(axis=0) - without_each
    spread = np.sqrt((pull**2).mean(axis=0))
    standard = np.divide(pull, spread, out=np.zeros_like(pull), where=spread > 0)
    skew, kurtosis = (standard**3).mean(axis=0), np.maximum((standard**4).mean(axis=0) - 3, 0)
    t = special.stdtrit(1 / (1 / (blocks - 1) + kurtosis / (2 * blocks)), 0.975)
    lean = skew * (2 * t**2 + 1) / (6 * np.sqrt(blocks))
    error = spread * np.sqrt(blocks - 1)
    return error * (t + np.maximum(-lean, 0)), error * (t + np.maximum(lean, 0))


def estimate(value: float, below: float, above: float) -> Estimate:
    return Estimate(value=float(value), low=float(value - below), high=float(value + above))


def probability(seen: Floats, block_size: int) -> Estimate:
    """From each block's count of an event. One that is rare, or never seen, gets Clopper and Pearson's bounds."""
    hits, total = float(seen.sum()), len(seen) * block_size
    if min(hits, total - hits) < FEW_HITS:
        return proportion(hits, total)
    value = hits / total
    # Evenly spread blocks can all give the same count, and all be out by a fraction of one.
    reach = max(student(len(seen) - 1) * float(seen.std(ddof=1)) * np.sqrt(len(seen)), 3) / total
    return Estimate(value=value, low=max(value - reach, 0), high=min(value + reach, 1))
