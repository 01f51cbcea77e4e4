"""What the residuals of a fit say: of a pattern, of outliers, and of the kind of noise.

Fits without a measurement, or with other weights, are worked out from the Jacobian, and cost no further cases.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from thermoq.models.batch import Floats

FALSE_ALARM = 0.002
"""The chance that a table of well-behaved measurements has one named as an outlier."""
MOST_OUTLIERS = 20


def follows_pattern(residuals: Floats, rounding: float) -> bool:
    """Whether neighbours agree far more than chance allows, and by more than rounding."""
    count, total = len(residuals), residuals @ residuals
    if count < 10 or total <= count * rounding**2:
        return False
    return bool(residuals[1:] @ residuals[:-1] > max(0.5 if count < 100 else 0.3, 3 / np.sqrt(count)) * total)


def refit(residuals: Floats, slopes: Floats) -> tuple[Floats, Floats, Floats]:
    """A linear fit to the residuals: its step, what it leaves of them, and each measurement's leverage."""
    lengths = np.linalg.norm(slopes, axis=0) + 1e-300
    basis, sizes, axes = np.linalg.svd(slopes / lengths, full_matrices=False)
    basis, axes, sizes = basis[:, sizes > 1e-7], axes[sizes > 1e-7], sizes[sizes > 1e-7]
    explained = residuals @ basis
    return explained / sizes @ axes / lengths, residuals - basis @ explained, (basis**2).sum(axis=1)


def outliers(residuals: Floats, slopes: Floats, least_noise: float) -> NDArray[np.intp]:
    """The places of measurements that the rest cannot account for, worst first.

    Studentised residuals are tested at Bonferroni's level. As in Rosner's generalised ESD test, the worst are
    set aside one after another before any is judged, so that two outliers cannot hide each other.
    """
    count, size = slopes.shape
    kept, suspects, proven = np.arange(count), [], 0
    for _ in range(min(max(count // 8, 1), MOST_OUTLIERS, count - size - 2)):
        _, left, leverage = refit(residuals[kept], slopes[kept])
        removable = left**2 / np.maximum(1 - leverage, 1e-6)
        worst, freedom = removable.argmax(), len(kept) - size - 1
        variance = max((left @ left - removable[worst]) / freedom, least_noise**2)
        suspects.append(kept[worst])
        if removable[worst] > variance * special.stdtrit(freedom, FALSE_ALARM / (2 * len(kept))) ** 2:
            proven = len(suspects)
        elif len(suspects) > proven + 2:
            break
        kept = np.delete(kept, worst)
    return np.array(suspects[:proven], np.intp)


def evidence_for(factors: Floats, residuals: Floats, slopes: Floats) -> float:
    """The gain in log-likelihood if each measurement's noise were in proportion to its factor times what it is."""

    def likelihood(shape: Floats) -> float:
        scales = shape / np.exp(np.log(shape).mean())
        left = refit(residuals / scales, slopes / scales[:, None])[1]
        return float(-(len(left) - slopes.shape[1]) / 2 * np.log(left @ left + 1e-300))

    return likelihood(factors) - likelihood(np.ones(len(factors)))
