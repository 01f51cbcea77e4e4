"""One objective, from the first trial to a design that is safely inside its constraints."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.budget import Exhausted
from thermoq.optim.local.feasibility import step_inside
from thermoq.optim.population import Scores
from thermoq.optim.strategies.multistart import Search
from thermoq.optim.strategies.optuna_study import Explorer


@dataclass(frozen=True)
class Found:
    best: Scores | None
    """None if the budget allowed not one design."""
    history: list[tuple[int, Scores]]
    confirmed: bool


def find_optimum(explorer: Explorer, starts: Floats, random: np.random.Generator) -> Found:
    assessor = explorer.assessor
    aim = Aim(assessor)
    search = Search(aim, random, explorer)
    for_last_step = (assessor.space.size + 3) / max(assessor.designs_left, 1)
    with assessor.budget.share(1 - max(for_last_step, 0.02) if aim.equal.size and for_last_step < 0.12 else 1.0):
        explorer.open(starts)
        search.run(explorer.seen)
    if aim.best is None and explorer.trials:
        aim.note(explorer.seen)
    best = aim.best
    with suppress(Exhausted):
        best = best and step_inside(Aim(assessor), best)
    return Found(best, aim.history, search.confirmed)
