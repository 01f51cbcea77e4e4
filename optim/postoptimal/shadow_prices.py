"""What it is worth to relax each active constraint."""

import math
from contextlib import suppress

import numpy as np
from scipy.optimize import linprog, nnls

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.assessor import Assessor
from thermoq.optim.budget import Exhausted
from thermoq.optim.local.jacobian import slopes_at
from thermoq.optim.local.slsqp import polish
from thermoq.optim.population import Scores
from thermoq.optim.risk_measures import Columns, success_wanted
from thermoq.optim.robust.estimates import excess_with_error
from thermoq.results.records.optimize import Design


def with_worth(assessor: Assessor, design: Design, optimum: Scores, sample: Columns | None) -> Design:
    """The design, with the worth of each active constraint. An equality is relaxed by raising its bound."""
    states = list(design.constraints)
    with suppress(Exhausted):
        active = [index for index, state in enumerate(states) if state.active]
        for index, worth in multipliers(assessor, optimum, active).items():
            constraint = assessor.problem.constraints[index]
            if constraint.measure.statistic == "probability":
                # The search follows a quantile of the event's margin. The two standard errors give its slope.
                wanted, count = (success_wanted(constraint), len(next(iter(sample.values()))[0]) if sample else 1)
                error = excess_with_error(constraint, sample)[1] if sample and 0 < wanted < 1 else math.nan
                worth *= error / math.sqrt(max(wanted * (1 - wanted), 1e-300) / count)
            states[index] = states[index].model_copy(update={"worth": float(worth) if math.isfinite(worth) else None})
    return design.model_copy(update={"constraints": states})


def multipliers(assessor: Assessor, optimum: Scores, active: list[int]) -> dict[int, float]:
    """The fall in cost per unit of excess allowed, with the discrete inputs held.

    A constraint that no continuous input moves has no entry: relaxing it pays in jumps, or not at all.
    """
    aim, free = Aim(assessor), assessor.space.continuous
    if not (active and free.size):
        return {}
    slopes = slopes_at(aim, optimum.point)
    norms = np.linalg.norm(slopes.excess, axis=1)
    active = [index for index in active if norms[index] > 0]
    steepness = float(np.linalg.norm(slopes.cost))
    if not (active and steepness):
        return dict.fromkeys(active, 0.0)

    # At an optimum, the active constraints and bounds together balance the slope of the cost.
    normals = slopes.excess[active] / norms[active, None]
    place, identity, equal = optimum.point[free], np.eye(len(free)), assessor.equal[active]
    pushes = np.vstack([normals, -normals[equal], -identity[place < 1e-7], identity[place > 1 - 1e-7]]).T
    forces, unbalanced = nnls(pushes, -slopes.cost / steepness, maxiter=100 * len(pushes.T))
    if unbalanced > (0.05 if assessor.sample else 0.003):
        return {index: _solve_again(assessor, optimum, index, 1e-3 * norms[index]) for index in active}
    signed = forces[: len(active)].copy()
    signed[equal] -= forces[len(active) : len(active) + equal.sum()]
    if np.linalg.matrix_rank(pushes, tol=1e-5) < pushes.shape[1] - equal.sum():
        signed = np.array([_least_force(pushes, forces, row, equal, signed[row]) for row in range(len(active))])
    return dict(zip(active, (signed * steepness / (norms * assessor.scales)[active]).tolist(), strict=True))


def _least_force(pushes: Floats, forces: Floats, row: int, equal: Floats, otherwise: float) -> float:
    """Where constraints duplicate each other, relaxing one gains only what the others cannot take over."""
    weights = np.zeros(len(forces))
    weights[row] = 1.0
    if equal[row]:
        weights[len(equal) + int(equal[:row].sum())] = -1.0
    balance = pushes @ forces
    result = linprog(weights, A_ub=np.vstack([pushes, -pushes]), b_ub=np.append(balance, -balance) + 1e-6)
    return float(result.fun) if result.success else otherwise


def _solve_again(assessor: Assessor, optimum: Scores, index: int, relaxation: float) -> float:
    """On a kink the slopes do not balance, so relax the constraint a little and see."""
    aim, shift, allowed = Aim(assessor), assessor.shifts[index], relaxation * assessor.scales[index]
    assessor.shifts[index] -= allowed
    try:
        relaxed = polish(aim, aim.assess(optimum.points), zoom=0.01, tolerance=1e-10)
    finally:
        assessor.shifts[index] = shift
    return float((optimum.cost - relaxed.cost) / allowed) if relaxed.feasible else np.nan
