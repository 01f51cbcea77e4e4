"""`python -m benchmarks.sobol_accuracy [SAMPLES]`: the error of Sobol indices beside SciPy's, at equal evaluations."""

import sys

import numpy as np
from scipy import stats

import thermoq
from benchmarks.sensitivity_functions import FUNCTIONS, Function

SEEDS = range(20)


def by_thermoq(function: Function, seed: int, **section):
    """The values, low ends and high ends, each shaped as the exact indices; and the evaluations."""
    study = function.study | {"sobol": section}
    found = thermoq.run(study, seed=seed, jobs=1).sobol["y"]
    estimates = [[(e.value, e.low, e.high) for e in order.values()] for order in (found.S1, found.ST)]
    return np.moveaxis(estimates, 2, 0), found.evaluations


def by_scipy(function: Function, seed: int, samples: int):
    inputs = [stats.uniform(low, high - low) for low, high in zip(function.low, function.high, strict=True)]
    found = stats.sobol_indices(func=lambda x: function.function(*x), n=samples, dists=inputs, rng=seed)
    return np.array([found.first_order, found.total_order])


def main(samples: int = 8192) -> None:
    print("| Function | Worst error | SciPy's | Ratio | Widest interval | Coverage | Evaluations to ±0.01 |")
    print("|---" * 7 + "|")
    for function in FUNCTIONS:
        truth = function.indices
        value, low, high = np.stack([by_thermoq(function, seed, samples=samples)[0] for seed in SEEDS], axis=1)
        scipys = np.array([by_scipy(function, seed, samples) for seed in SEEDS])
        ours, theirs = (np.median(np.abs(found - truth).max(axis=(1, 2))) for found in (value, scipys))
        widest, held = np.median((high - low).max(axis=(1, 2))) / 2, ((low <= truth) & (truth <= high)).mean()
        needed = np.median([by_thermoq(function, seed, tolerance=0.01)[1] for seed in SEEDS])
        cells = f"{ours:.2g}", f"{theirs:.2g}", f"{ours / theirs:.2f}", f"±{widest:.2g}", f"{100 * held:.1f} %"
        print(f"| {function.name} | {' | '.join(cells)} | {needed:.0f} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
