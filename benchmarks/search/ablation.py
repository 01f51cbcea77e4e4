"""The stages of the search, each with a patch that switches it off and the problems that it is there for."""

import math
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache
from unittest.mock import patch

from benchmarks.search import peers, published
from thermoq.optim import evolution
from thermoq.optim.budget import Budget
from thermoq.optim.local.discrete import Descent
from thermoq.optim.pareto import refinement
from thermoq.optim.strategies import multiobjective, multistart
from thermoq.optim.strategies.multistart import Multistart


@dataclass(frozen=True)
class Trial:
    problem: str
    python: bool = False
    """It is searched as a model that does not compile would be."""
    cases: float = math.inf
    """What a `timeout` would pay for. A `max_evaluations` this small would make the search Bayesian."""
    seeds: int = 5

    @property
    def title(self) -> str:
        return self.problem + ", Python" * self.python + f", {self.cases} cases" * math.isfinite(self.cases)

    @cache  # noqa: B019  Trials last as long as the program.
    def tally(self, *patches) -> published.Tally:
        def budget(*arguments, whole=Budget.of):
            return replace(whole(*arguments), cheap=not self.python, most_cases=self.cases)

        with ExitStack() as stack:
            for each in (patch.object(Budget, "of", budget), *patches):
                stack.enter_context(each)
            return published.tally(self.problem, peers.ours, self.seeds)


def _unchanged(subproblem, designs, *_, **__):
    return designs


def _nothing(*_):
    return None


ONE_OBJECTIVE = {
    "Polished starts": (
        [patch.object(multistart, "_apart", lambda *_: [])],
        [Trial("welded-beam"), Trial("welded-beam", python=True)],
    ),
    "SLSQP": (
        [patch("thermoq.optim.local.discrete.polish", _unchanged), patch.object(multistart, "refine", _unchanged)],
        [Trial("welded-beam")],
    ),
    "The evolution": ([patch.object(multistart, "evolve", _unchanged)], [Trial("michalewicz")]),
    "Later rounds": (
        [patch.object(multistart, "MOST_ROUNDS", 1)],
        [Trial("coil-spring", seeds=40), Trial("gear-train", python=True, seeds=10)],
    ),
    "Discrete steps": ([patch.object(Descent, "_step", _nothing)], [Trial("pressure-vessel", python=True)]),
    "Doubling a step": (
        [patch.object(Descent, "_follow", lambda descent, before, best: best)],
        [Trial("pressure-vessel", python=True)],
    ),
    "Leniency": ([patch.object(evolution, "LENIENT_TIME", 1e-9)], [Trial("g13")]),
    "Projection": ([patch.object(evolution, "project", _unchanged)], [Trial("g13")]),
    "COBYLA": (
        [patch.object(multistart, "cobyla", _nothing)],
        [Trial("speed-reducer", python=True, cases=60), Trial("pressure-vessel", python=True, cases=100)],
    ),
}
FRONT = {
    "The ends": (patch.object(Multistart, "run", _nothing), "zdt4"),
    "The evolution": (patch.object(multiobjective, "evolve_front", _nothing), "osyczka"),
    "Blends": (patch.object(refinement, "_blend", _nothing), "zdt3"),
    "The last polish": (
        patch.object(multiobjective, "finish_front", lambda scorer, archive, count: archive.designs),
        "osyczka",
    ),
}
