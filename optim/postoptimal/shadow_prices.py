"""Shadow prices: what relaxing each active constraint gains, from its Lagrange multiplier."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog, nnls

from thermoq.models.batch import Floats
from thermoq.optim.budget import Exhausted
from thermoq.optim.conditions import Bools
from thermoq.optim.local.linearization import linearize
from thermoq.optim.local.slsqp import polish
from thermoq.optim.population import Population
from thermoq.optim.risk_measures import Columns, success_wanted
from thermoq.optim.robust.estimates import value_with_error
from thermoq.optim.scoring import Scorer
from thermoq.optim.subproblem import Subproblem
from thermoq.optim.tail_sample import WINDOW
from thermoq.optim.tolerances import AT_BOUND, ROUNDING
from thermoq.results.records.optimize import Design

UNBALANCED, UNBALANCED_SAMPLED = 0.003, 0.05
"""If the multipliers leave more than this share of the gradient, the optimum is on a kink."""


def with_shadow_prices(scorer: Scorer, design: Design, optimum: Population, sample: Columns | None) -> Design:
    """The design, with the shadow price of each active constraint. An equality is relaxed by raising its bound."""
    states = list(design.constraints)
    with suppress(Exhausted):
        active = [index for index, state in enumerate(states) if state.active]
        for index, price in multipliers(scorer, optimum, active).items():
            constraint = scorer.problem.constraints[index]
            if tail := scorer.tails.get(index):
                columns = scorer.simulate(scorer.space.values(optimum.points), tail.sample)
                rise = tail.excess(columns, tail.aim / WINDOW) - tail.excess(columns, tail.aim * WINDOW)
                price *= rise[0] / (2 * math.log(WINDOW) * (1 - success_wanted(constraint)))
            elif constraint.measure.statistic == "probability":
                # The search follows a quantile of the event's margin. The two standard errors give its slope.
                wanted, count = (success_wanted(constraint), len(next(iter(sample.values()))[0]) if sample else 1)
                error = value_with_error(constraint, sample)[1] if sample and 0 < wanted < 1 else math.nan
                price *= error / math.sqrt(max(wanted * (1 - wanted), 1e-300) / count)
            states[index] = states[index].model_copy(update={"worth": float(price) if math.isfinite(price) else None})
    return design.model_copy(update={"constraints": states})


def multipliers(scorer: Scorer, optimum: Population, active: list[int]) -> dict[int, float]:
    """The fall in cost for each unit by which a constraint is relaxed, with the discrete inputs held.

    A constraint that no continuous input moves has no entry: relaxing it pays in jumps, or not at all.
    """
    subproblem, free = Subproblem(scorer), scorer.space.continuous
    if not (active and free.size):
        return {}
    linear = linearize(subproblem, optimum.point)
    norms = np.linalg.norm(linear.jacobian, axis=1)
    active = [index for index in active if norms[index] > 0]
    steepness = float(np.linalg.norm(linear.gradient))
    if not (active and steepness):
        return dict.fromkeys(active, 0.0)

    # At an optimum, the active constraints and bounds together balance the gradient of the cost.
    normals = linear.jacobian[active] / norms[active, None]
    place, identity, equal = optimum.point[free], np.eye(len(free)), scorer.equalities[active]
    pushes = np.vstack([normals, -normals[equal], -identity[place < AT_BOUND], identity[place > 1 - AT_BOUND]]).T
    forces, unbalanced = nnls(pushes, -linear.gradient / steepness, maxiter=100 * len(pushes.T))
    if unbalanced > (UNBALANCED_SAMPLED if scorer.sample or scorer.rounding else UNBALANCED):
        if scorer.rounding:  # It would hide the gain from a small relaxation.
            return {}
        return {index: _solve_again(scorer, optimum, index, 1e-3 * norms[index]) for index in active}
    signed = forces[: len(active)].copy()
    signed[equal] -= forces[len(active) : len(active) + equal.sum()]
    if np.linalg.matrix_rank(pushes, tol=1e-5) < pushes.shape[1] - equal.sum():
        signed = np.array([_least_force(pushes, forces, row, equal, signed[row]) for row in range(len(active))])
    return dict(zip(active, (signed * steepness / (norms * scorer.constraint_scales)[active]).tolist(), strict=True))


def _least_force(pushes: Floats, forces: Floats, row: int, equal: Bools, otherwise: float) -> float:
    """Where constraints duplicate each other, relaxing one gains only what the others cannot take over."""
    weights = np.zeros(len(forces))
    weights[row] = 1.0
    if equal[row]:
        weights[len(equal) + int(equal[:row].sum())] = -1.0
    balance = pushes @ forces
    result = linprog(weights, A_ub=np.vstack([pushes, -pushes]), b_ub=np.append(balance, -balance) + 1e-6)
    return float(result.fun) if result.success else otherwise


def _solve_again(scorer: Scorer, optimum: Population, index: int, relaxation: float) -> float:
    """On a kink the gradients do not balance, so relax the constraint a little and see."""
    allowed = relaxation * scorer.constraint_scales[index]
    subproblem = Subproblem(replace(scorer, shifts=scorer.shifts - allowed * np.eye(len(scorer.shifts))[index]))
    relaxed = polish(subproblem, subproblem.score(optimum.points), zoom=0.01, tolerance=ROUNDING)
    return float((optimum.cost - relaxed.cost) / allowed) if relaxed.feasible else np.nan
