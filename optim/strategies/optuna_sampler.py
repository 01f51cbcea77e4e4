"""One of Optuna's samplers, and then the polish of what it found."""

import copy
from contextlib import suppress

import numpy as np

from thermoq.optim.budget import Exhausted
from thermoq.optim.local.discrete import Descent
from thermoq.optim.local.slsqp import refine
from thermoq.optim.pareto.archive import Archive
from thermoq.optim.pareto.refinement import finish_front, front_size, refine_front
from thermoq.optim.population import Population
from thermoq.optim.scoring import Scorer
from thermoq.optim.strategies.multiobjective import DESIGNS_A_CORNER
from thermoq.optim.strategies.strategy import Found
from thermoq.optim.subproblem import Subproblem

SAMPLER_SHARE = 0.8
"""Of a limited budget. The rest is for the polish."""


def suits(scorer: Scorer) -> bool:
    return scorer.problem.settings.sampler is not None


def search(scorer: Scorer, opening: Population, random: np.random.Generator) -> Found:
    from thermoq.optim.optuna.sampling import ask_and_tell, named_sampler

    settings = scorer.problem.settings
    given, seed = settings.sampler, int(random.integers(2**31))
    # A sampler has state, and the caller may use it again.
    sampler = named_sampler(given, seed) if isinstance(given, str) else copy.deepcopy(given)
    subproblem, archive = Subproblem(scorer), Archive(opening)
    subproblem.adopt(opening)
    with suppress(Exhausted):
        for designs in ask_and_tell(scorer.share(SAMPLER_SHARE), sampler, settings.trials):
            archive.add(subproblem.adopt(designs))
    if len(scorer.problem.goals) > 1:
        count = front_size(scorer)
        refine_front(scorer, archive, count // DESIGNS_A_CORNER[-1], count, random)
        return Found(finish_front(scorer, archive, count), [])
    with suppress(Exhausted):
        Descent(subproblem).descend(subproblem.best)
        refine(subproblem, subproblem.best)
    return Found(subproblem.best, subproblem.history)
