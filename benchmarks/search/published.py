"""Published constrained problems, from their study files with default settings."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import thermoq
from benchmarks.search.peers import PeerProblem, pymoo_evolution, scipy_evolution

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
    """For each seed, how far it ended above the best known value, as a fraction of that; infinite if infeasible."""
    evaluations: list[int]
    seconds: list[float]

    @property
    def hits(self) -> int:
        return sum(error <= WITHIN for error in self.errors)

    @property
    def reached(self) -> bool:
        return self.hits >= 0.95 * len(self.errors)

    @property
    def seconds_a_success(self) -> float:
        return sum(self.seconds) / self.hits if self.hits else float("inf")


def ours(name: str, problem: PeerProblem, seed: int) -> float:
    found = thermoq.run(STUDIES / f"{name}.toml", seed=seed, jobs=1).optimize
    problem.evaluations = found.evaluations
    return found.objectives[problem.goals[0]] if found.feasible else float("inf")


def tally(name: str, seeds: int, searcher: str = "thermoq") -> Tally:
    search = {"thermoq": partial(ours, name), "SciPy": scipy_evolution, "pymoo": pymoo_evolution}[searcher]
    problem, best = PeerProblem(STUDIES / f"{name}.toml"), BEST_KNOWN[name]
    answers = [problem.answer(search, seed) for seed in range(1, seeds + 1)]
    errors = [(answer.value - best) / abs(best) for answer in answers]
    if searcher == "thermoq":  # Only the peers' loose equalities may take them below the best known value.
        errors = list(map(abs, errors))
    return Tally(name, errors, [answer.evaluations for answer in answers], [answer.seconds for answer in answers])
