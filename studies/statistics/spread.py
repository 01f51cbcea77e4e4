"""The distribution of one output, from blocks that are each reduced to a sketch of fixed size."""

import math

import numpy as np

from thermoq.models.batch import Floats
from thermoq.results.records.propagate import Spread
from thermoq.results.records.record import Estimate, Histogram
from thermoq.studies.statistics.intervals import estimate, jackknife, student
from thermoq.studies.statistics.sobol_estimator import ROUNDING

PERCENTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}
MOST_KNOTS = 1024
BINS = 48

_HEAD = 5 + len(PERCENTILES)  # the count, mean, sd, least and greatest; the percentiles; then the knots


def sketch(values: Floats) -> Floats:
    """A small block keeps all its defined values as knots; a large one keeps evenly spaced ranks."""
    ordered = np.sort(values)[: np.count_nonzero(~np.isnan(values))]
    summary = np.full(_HEAD + min(values.size, MOST_KNOTS), np.nan)
    summary[0] = ordered.size
    if ordered.size:
        knots = min(ordered.size, MOST_KNOTS)
        unit = _unit(ordered[0], ordered[-1])
        scaled = ordered / unit
        summary[1:5] = scaled.mean() * unit, scaled.std() * unit, ordered[0], ordered[-1]
        summary[5:_HEAD] = np.quantile(ordered, list(PERCENTILES.values()), method="hazen")
        summary[_HEAD : _HEAD + knots] = ordered[((np.arange(knots) + 0.5) * ordered.size / knots).astype(int)]
    return summary


def _unit(least: float, greatest: float) -> float:
    """A power of two, so it divides exactly. In this unit no square overflows or vanishes."""
    return math.ldexp(0.5, math.frexp(max(abs(least), abs(greatest)))[1])


def describe(sketches: Floats, block_size: int) -> Spread:
    """From one row for each block."""
    undefined = 1 - float(sketches[:, 0].sum()) / (block_size * len(sketches))
    sketches = sketches[sketches[:, 0] > 0]
    if not len(sketches):
        return Spread(undefined_share=1.0)
    least, greatest = sketches[:, 3].min(), sketches[:, 4].max()
    if greatest - least <= ROUNDING * abs(greatest):
        found = {name: estimate(0.0 if name == "sd" else least, 0, 0) for name in ("mean", "sd", *PERCENTILES)}
        histogram = None
    else:
        with np.errstate(all="ignore"):
            found = _moments(sketches) | _percentiles(sketches)
        histogram = _histogram(sketches)
    values = {name: statistic.value for name, statistic in found.items()}
    return Spread.model_validate({**values, "intervals": found, "undefined_share": undefined, "histogram": histogram})


def _moments(sketches: Floats) -> dict[str, Estimate]:
    counts, unit = sketches[:, 0], _unit(sketches[:, 3].min(), sketches[:, 4].max())
    means, sds, least, greatest = sketches[:, 1:5].T / unit
    centre = float(np.average(means, weights=counts))
    sums = np.stack([counts, counts * (means - centre), counts * (sds**2 + (means - centre) ** 2)], axis=1)

    def moments(totals: Floats) -> Floats:
        shift = totals[:, 1] / totals[:, 0]
        return np.stack([shift, np.sqrt(np.maximum(totals[:, 2] / totals[:, 0] - shift**2, 0))], axis=1)

    sd = moments(sums.sum(axis=0, keepdims=True))[0, 1]
    below, above = jackknife(moments(sums.sum(axis=0) - sums))
    # What one more sample as extreme as the most extreme would do: the blocks may all have missed a tail.
    down, up, total = centre - least.min(), greatest.max() - centre, counts.sum()
    wider = max(down, up) ** 2 / (sd * total)
    return {
        "mean": estimate(unit * centre, unit * np.hypot(below[0], down / total), unit * np.hypot(above[0], up / total)),
        "sd": estimate(unit * sd, unit * min(below[1], sd), unit * np.hypot(above[1], wider)),
    }


def _percentiles(sketches: Floats) -> dict[str, Estimate]:
    counts, knots = sketches[:, 0], sketches[:, _HEAD:]
    t = student(len(counts) - 1) / np.sqrt(len(counts))
    found = {}
    for own, (name, level) in zip(sketches[:, 5:_HEAD].T, PERCENTILES.items(), strict=True):
        if counts.max() > MOST_KNOTS:  # blocks this large have next to no bias in their own percentiles
            unit = _unit(own.min(), own.max())
            reach = t * (own / unit).std(ddof=1) * unit
            found[name] = estimate(np.average(own, weights=counts), reach, reach)
            continue
        # Woodruff's interval: that of the share below the percentile, read back through the pooled sample.
        pooled = knots[~np.isnan(knots)]
        value = float(np.quantile(pooled, level, method="hazen"))
        under = (knots <= value).sum(axis=1)
        reach = t * (under - counts * under.sum() / counts.sum()).std(ddof=1) / counts.mean() + 1 / pooled.size
        low, high = (
            np.quantile(pooled, p, method="hazen") if 0 < p < 1 else None for p in (level - reach, level + reach)
        )
        found[name] = Estimate(value=value, low=low, high=high)
    return found


def _histogram(sketches: Floats) -> Histogram:
    """The end bins take in the farthest thousandth, so that one wild sample does not flatten the picture."""
    knots = sketches[:256, _HEAD:]
    knots = knots[~np.isnan(knots)]
    low, high = np.quantile(knots, [0.0005, 0.9995])
    low, high = (low, high) if low < high else (sketches[:, 3].min(), sketches[:, 4].max())
    edges = np.unique(np.linspace(low, high, min(BINS, int(np.sqrt(knots.size)) + 1) + 1))
    counts, _ = np.histogram(np.clip(knots, low, high), edges)
    return Histogram(edges=edges.tolist(), shares=(counts / knots.size).tolist())
