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
PLENTIFUL_EVOLUTION, FRUGAL_EVOLUTION, SAMPLED_EVOLUTION = (100, 60), (40, 20), (16, 6)
"""The population, and the generations."""
END_SHARE, EVOLUTION_SHARE, DESIGNS_A_MEMBER = 0.1, 0.2, 25
"""Of a limited budget, which also bounds the population."""
DESIGNS_A_CORNER = 16, 5
"""In each turn of evolution and polish, one design is polished for so many of the final front."""


def suits(scorer: Scorer) -> bool:
    return len(scorer.problem.goals) > 1


def search(scorer: Scorer, opening: Population, random: np.random.Generator) -> Found:
    archive, count = Archive(opening), front_size(scorer)
    for weights in np.eye(len(scorer.problem.goals)) + TIE_BREAK:
        end = Subproblem(scorer.share(END_SHARE), weights / scorer.cost_scales)
        with suppress(Exhausted):
            Multistart(end, SAMPLED_END if scorer.sample else END, random).run(end.adopt(opening))
        archive.add(end.plain(end.best))
    size, generations = (
        PLENTIFUL_EVOLUTION if scorer.plentiful else SAMPLED_EVOLUTION if scorer.sample else FRUGAL_EVOLUTION
    )
    if not scorer.space.continuous.size:  # There is no polish to finish its work.
        size, generations = 2 * size, 3 * generations
    for apart in DESIGNS_A_CORNER:
        members = int(min(size, scorer.designs_left / DESIGNS_A_MEMBER + 4))
        evolve_front(scorer.share(EVOLUTION_SHARE), archive, members, generations, random)
        refine_front(scorer, archive, count // apart, count, random)
    return Found(finish_front(scorer, archive, count), [])
