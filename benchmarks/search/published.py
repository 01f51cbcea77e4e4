"""Published constrained problems, from their study files with default settings."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from benchmarks.search.peers import Answer, PeerProblem, Search, answer, ours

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
    "g18": -0.866025404,
    "hartmann": -3.32237,
    "michalewicz": -4.687658,
    "welded-beam": 1.724852,
    "pressure-vessel": 6059.714335,
    "speed-reducer": 2994.471066,
    "coil-spring": 2.65855917,
    "cantilever": 64578.19,
    "gear-train": 2.700857e-12,
}
HARD = "g10", "g13", "hartmann", "coil-spring", "cantilever", "gear-train"


@dataclass(frozen=True)
class Tally:
    errors: list[float]
    """For each seed, how far it ended above the best known value, as a fraction of that; infinite if infeasible."""
    answers: list[Answer]

    @property
    def hits(self) -> int:
        return sum(error <= WITHIN for error in self.errors)

    @property
    def seconds(self) -> float:
        return sum(each.seconds for each in self.answers)

    @property
    def seconds_a_success(self) -> float:
        return self.seconds / self.hits if self.hits else float("inf")


@cache
def compiled(name: str) -> Path:
    """The study's file, once its model is in the compile cache."""
    problem = PeerProblem(STUDIES / f"{name}.toml")
    problem.judge(problem.bounds[:, 1])
    return STUDIES / f"{name}.toml"


def tally(name: str, search: Search, seeds: int, seconds: float = float("inf")) -> Tally:
    """No further seed starts once the search has taken so many seconds."""
    study, best, answers = compiled(name), BEST_KNOWN[name], []
    while len(answers) < seeds and sum(each.seconds for each in answers) < seconds:
        answers.append(answer(search, study, len(answers) + 1))
    errors = [(each.value - best) / abs(best) for each in answers]
    # Only the peers' loose equalities may take them below the best known value.
    return Tally(list(map(abs, errors)) if search is ours else errors, answers)
