"""Slopes of the cost and the constraints along the continuous inputs, from one batch."""

from dataclasses import dataclass

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.population import Scores


@dataclass(frozen=True)
class Slopes:
    here: Scores
    cost: Floats
    excess: Floats
    """A row for each constraint."""


def slopes_at(aim: Aim, point: Floats, zoom: Floats | float = 1.0) -> Slopes:
    """Central differences where cases are cheap, and forward ones elsewhere.

    At a bound or beside an undefined region, the difference is taken on the side that is left.
    """
    free = aim.space.continuous
    count = len(free)
    step = (1e-4 if aim.assessor.sample else 1e-6 if aim.plentiful else 2e-7) * zoom
    moves = np.zeros((count, len(point)))
    moves[np.arange(count), free] = np.where(point[free] + step > 1, -step, step)
    if aim.plentiful:
        scores = aim.assess(np.vstack([point, point + moves, point - moves]))
    else:
        scores = aim.assess(np.vstack([point, point + moves]))
    table = np.hstack([scores.costs[:, :1], scores.excess, scores.points[:, free]])
    ahead = table[1 : count + 1]
    behind = table[count + 1 :] if aim.plentiful else np.tile(table[0], (count, 1))
    if np.isnan(table).any():
        lost = np.isnan(ahead[:, 0])
        if not aim.plentiful and scores.defined:
            back = aim.assess(point - moves[lost])
            behind[lost] = np.hstack([back.costs[:, :1], back.excess, back.points[:, free]])
        ahead[lost] = table[0]
        behind[np.isnan(behind[:, 0])] = table[0]
    change = ahead - behind
    run = np.diagonal(change[:, -count:])
    slopes = change[:, :-count].T / np.where(run == 0, 1.0, run)
    return Slopes(scores[:1], slopes[0], slopes[1:])
