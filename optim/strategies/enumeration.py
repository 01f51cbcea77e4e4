"""Every design in turn, where all inputs are discrete. The answer is exact."""

from contextlib import suppress

import numpy as np

from thermoq.optim.budget import Exhausted
from thermoq.optim.pareto.archive import Archive
from thermoq.optim.population import Population
from thermoq.optim.scoring import Scorer
from thermoq.optim.strategies.strategy import Found
from thermoq.optim.subproblem import Subproblem

MOST_CHEAP_CASES = 4_000_000
"""A few seconds of a model that takes a microsecond."""
MOST_FOR_OPTIMUM, MOST_FOR_FRONT = 300, 2000
"""Of designs that are dear: about what a search would take."""
AT_ONCE = 2**14


def suits(scorer: Scorer) -> bool:
    most: float = MOST_FOR_FRONT if len(scorer.problem.goals) > 1 else MOST_FOR_OPTIMUM
    if scorer.budget.cheap:
        most = max(most, MOST_CHEAP_CASES / scorer.cases_each)
    return not scorer.space.continuous.size and scorer.space.combinations <= min(most, scorer.designs_left)


def search(scorer: Scorer, opening: Population, random: np.random.Generator) -> Found:
    subproblem, several = Subproblem(scorer), len(scorer.problem.goals) > 1
    archive = Archive(opening) if several else None
    subproblem.adopt(opening)
    with suppress(Exhausted):
        for first in range(0, scorer.space.combinations, AT_ONCE):
            designs = subproblem.adopt(scorer.score(scorer.space.combinations_between(first, first + AT_ONCE)))
            if archive:
                archive.add(designs)
    return Found(archive.designs if archive else subproblem.best, subproblem.history)
