"""The stages of the search, each with a patch that switches it off."""

from unittest.mock import patch

from thermoq.optim import evolution
from thermoq.optim.local import discrete
from thermoq.optim.pareto import refinement
from thermoq.optim.strategies import multiobjective, multistart

PROBLEMS = "g13", "hartmann", "coil-spring", "cantilever", "gear-train"
FRONTS = "zdt3", "binh-korn"


def _unchanged(subproblem, designs, *_, **__):
    return designs


def _nothing(*_):
    return None


ONE_OBJECTIVE = {
    "Nothing": [],
    "Polished starts": [patch.object(multistart.Multistart, "_descend_from", lambda *_: [])],
    "The evolution": [patch.object(multistart, "evolve", _unchanged)],
    "SLSQP, in three rounds at most": [
        patch.object(discrete, "polish", _unchanged),
        patch.object(multistart, "refine", _unchanged),
        patch.object(multistart, "MOST_ROUNDS", 3),
    ],
    "Steps of one discrete input": [patch.object(discrete.Descent, "_step", _nothing)],
    "Leaps of several": [patch.object(discrete.Descent, "_leap", _nothing)],
    "Screening the starts": [patch.object(multistart, "SCREENED", 1)],
    "Leniency with constraints": [patch.object(evolution, "LENIENT_TIME", 1e-9)],
    "Projection on equalities": [patch.object(evolution, "project", _unchanged)],
    "Rounds after the first": [patch.object(multistart, "MOST_ROUNDS", 1)],
}
FRONT = {
    "Nothing": [],
    "The ends": [patch.object(multiobjective.Multistart, "run", _nothing)],
    "The evolution": [patch.object(multiobjective, "evolve_front", _nothing)],
    "Blends": [patch.object(refinement, "_blend", _nothing)],
    "The last polish": [patch.object(multiobjective, "finish_front", lambda scorer, archive, count: archive.designs)],
}
