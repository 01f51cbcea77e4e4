"""A Pareto front: its ends by the search for one objective, and the rest by evolution and polish in turn."""

from contextlib import suppress

import numpy as np

from thermoq.optim.budget import Exhausted
from thermoq.optim.evolution import evolve_front
from thermoq.optim.pareto.archive import Archive
from thermoq.optim.pareto.refinement import finish_front, front_size, refine_front
from thermoq.optim.population import Population
from thermoq.optim.scoring import Scorer
from thermoq.optim.strategies.multistart import Effort, Multistart
from thermoq.optim.strategies.strategy import Found
from thermoq.optim.subproblem import Subproblem

TIE_BREAK = 1e-3
"""So much of the other objectives decides between designs that tie on one."""
END = Effort(starts=4, confirmations=1, designs=30_000)
SAMPLED_END = END._replace(designs=400)
"""An end needs less evidence than an optimum, since the evolution goes on to look for a better one."""


def suits(scorer: Scorer) -> bool:
    return len(scorer.problem.goals) > 1


def search(scorer: Scorer, opening: Population, random: np.random.Generator) -> Found:
    archive, count = Archive(opening), front_size(scorer)
    for weights in np.eye(len(scorer.problem.goals)) + TIE_BREAK:
        end = Subproblem(scorer.share(0.1), weights / scorer.cost_scales)
        with suppress(Exhausted):
            Multistart(end, SAMPLED_END if scorer.sample else END, random).run(end.adopt(opening))
        archive.add(end.plain(end.best))
    size, generations = (100, 60) if scorer.plentiful else (16, 6) if scorer.sample else (40, 20)
    if not scorer.space.continuous.size:  # There is no polish to finish its work.
        size, generations = 2 * size, 3 * generations
    for corners in (count // 16, count // 5):
        evolve_front(scorer.share(0.2), archive, int(min(size, scorer.designs_left / 25 + 4)), generations, random)
        refine_front(scorer, archive, corners, count, random)
    return Found(finish_front(scorer, archive, count), [])
