"""Published constrained problems, from their study files with default settings."""

import statistics
import time
from dataclasses import dataclass
from pathlib import Path

import thermoq

STUDIES = Path(__file__).parent / "studies"
WITHIN = 1e-4

# g05 and g13 are the optima with their equalities met exactly. The competition let them miss by 1e-4, and so
# lists 5126.4967 and 0.0539415.
BEST_KNOWN = {
    "g01": -15.0,
    "g05": 5126.4981,
    "g06": -6961.81388,
    "g08": -0.0958250414,
    "g10": 7049.24802,
    "g13": 0.0539498,
    "welded-beam": 1.724852,
    "pressure-vessel": 6059.714335,
    "speed-reducer": 2994.471066,
    "coil-spring": 2.65855917,
    "gear-train": 2.700857e-12,
}


@dataclass(frozen=True)
class Tally:
    name: str
    errors: list[float]
    """For each seed, the distance from the best known value as a fraction of it; infinite if infeasible."""
    evaluations: float
    seconds: float

    @property
    def hits(self) -> int:
        return sum(error <= WITHIN for error in self.errors)

    @property
    def reached(self) -> bool:
        return self.hits >= 0.95 * len(self.errors)


def tally(name: str, seeds: int) -> Tally:
    errors, evaluations, seconds = [], [], []
    for seed in range(1, seeds + 1):
        started = time.perf_counter()
        found = thermoq.run(STUDIES / f"{name}.toml", seed=seed, jobs=1).optimize
        seconds.append(time.perf_counter() - started)
        (value,) = found.objectives.values()
        errors.append(abs(value / BEST_KNOWN[name] - 1) if found.feasible else float("inf"))
        evaluations.append(found.evaluations)
    return Tally(name, errors, statistics.median(evaluations), statistics.median(seconds))
