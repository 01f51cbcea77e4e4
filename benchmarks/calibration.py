"""`python -m benchmarks.calibration [SETS]`: how often a calibrated model's 90 % bands hold the truth.

Each synthetic data set is fitted and propagated by `thermoq.run`. It fails if a share is outside 85 to 95 %.
"""

import math
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

import thermoq


@thermoq.model(inputs=dict.fromkeys(("x", "factor", "barrier"), ""), outputs={"y": ""})
def arrhenius(x: float, factor: float, barrier: float) -> float:
    return factor * math.exp(-barrier / x)


@thermoq.model(inputs=dict.fromkeys(("x", "limit", "time_constant"), ""), outputs={"y": ""})
def fouling(x: float, limit: float, time_constant: float) -> float:
    return limit * (1 - math.exp(-x / time_constant))


class Problem(NamedTuple):
    model: Callable[..., float]
    truth: dict[str, float]
    ranges: dict[str, tuple[float, float]]
    x: list[float]
    noise: float
    predicted_at: float


PROBLEMS = {
    "Arrhenius rate, within the data": Problem(
        arrhenius,
        {"factor": 4e9, "barrier": 11000},
        {"factor": (1e3, 1e16), "barrier": (4000, 20000)},
        list(range(400, 436, 5)),
        0.0015,
        415,
    ),
    "Asymptotic fouling, at twice the longest test": Problem(
        fouling,
        {"limit": 5, "time_constant": 14},
        {"limit": (0.2, 100), "time_constant": (0.5, 300)},
        list(range(1, 11)),
        0.05,
        20,
    ),
}


def holds(problem: Problem, seed: int, folder: Path) -> bool:
    exact = [problem.model(x, **problem.truth) for x in problem.x]
    measured = np.random.default_rng(seed).normal(exact, problem.noise)
    data = folder / "data.csv"
    data.write_text("x,y\n" + "".join(f"{x},{y:.17g}\n" for x, y in zip(problem.x, measured, strict=True)))
    fit = {name: {"min": low, "max": high} for name, (low, high) in problem.ranges.items()}
    study = {"model": problem.model, "seed": seed, "inputs": {"x": problem.predicted_at}, "propagate": {}}
    band = thermoq.run(study | {"calibrate": {"data": str(data), "fit": fit}}, jobs=1).propagate.outputs["y"]
    return band.p05 <= problem.model(problem.predicted_at, **problem.truth) <= band.p95


def main() -> None:
    sets, missed = int(sys.argv[1]) if sys.argv[1:] else 200, False
    print("| Fit | Data sets | 90 % bands that hold the truth |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, problem in PROBLEMS.items():
            share = np.mean([holds(problem, seed, Path(folder)) for seed in range(sets)])
            missed |= not 0.85 <= share <= 0.95
            print(f"| {name} | {sets} | {100 * share:.1f} % |", flush=True)
    sys.exit(int(missed))


if __name__ == "__main__":
    main()
