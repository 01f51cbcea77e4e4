"""The shortest ways back to the feasible region."""

from contextlib import suppress

import numpy as np
from scipy.optimize import nnls

from thermoq.models.batch import Floats
from thermoq.optim.budget import Exhausted
from thermoq.optim.local.linearization import FORWARD_STEP, Linearization, linearize
from thermoq.optim.numerics.finite_differences import jacobian
from thermoq.optim.population import Population
from thermoq.optim.scoring import Scorer
from thermoq.optim.subproblem import Subproblem
from thermoq.optim.tolerances import MARGIN

NEWTON_STEPS, FEW_STEPS = 8, 3
OVERSHOOT, SLOW = 0.02, 0.3
"""Shares of the violation: how far the first Newton step aims past the boundary, and what a slow one leaves."""
BISECTIONS = 14
"""They find a boundary to 1e-4 of the way, which is as exact as a sampled cost is."""
NEAR = 1e-5
"""A design whose scaled constraint values are all below minus this is far enough inside."""


def restore(subproblem: Subproblem, start: Population, linear: Linearization | None = None) -> Population:
    """Newton steps to a feasible design near `start`; or else the least violation met on the way.

    A given linearization is used for as long as it works, at one design a step.
    """
    best = here = start
    if start.feasible or not start.defined or not subproblem.space.continuous.size:
        return start
    for attempt in range(NEWTON_STEPS):
        linear = linear or linearize(subproblem, here.point)
        # Curvature leaves a Newton step just short, so go a little past the boundary.
        broken = np.maximum(here.constraint_values[0], 0) * min(OVERSHOOT * 4**attempt, 1.0)
        after = _step(subproblem, here, linear, broken + 1e-12 * np.linalg.norm(linear.jacobian, axis=1))
        if after is None:
            after = _step(subproblem, here, linear, np.zeros(len(broken)))
        if after is None or not after.defined:
            break
        if after.feasible:
            return after
        if after.violation[0] > SLOW * here.violation[0] and subproblem.scorer.designs_left > 2 * subproblem.space.size:
            linear = None
        here, best = after, after if after.beats(best) else best
    return best


def retreat(subproblem: Subproblem, start: Population, others: Population) -> None:
    """With no gradient to follow, bisect the way to the nearest of the others that is feasible."""
    others = others[others.violation == 0]
    if len(others):
        outside = start.point
        inside = others.points[np.linalg.norm(others.points - outside, axis=1).argmin()]
        for _ in range(BISECTIONS):
            middle = subproblem.score((outside + inside)[None] / 2)
            outside, inside = (outside, middle.point) if middle.feasible else (middle.point, inside)


def step_inside(scorer: Scorer, design: Population) -> Population:
    """Move a feasible design in from its inequalities by more than rounding, and onto its equalities.

    A constraint that no continuous input can move, or a region with no inside, is left exactly met.
    """
    with suppress(Exhausted):
        return _step_inside(Subproblem(scorer), design)
    return design


def _step_inside(subproblem: Subproblem, design: Population) -> Population:
    near = subproblem.equalities | (design.constraint_values[0] > -NEAR)
    if not (design.feasible and subproblem.space.continuous.size and near.any()):
        return design
    linear = linearize(subproblem, design.point)
    terms = abs(linear.jacobian) @ subproblem.space.magnitudes(design.point)
    for index, constraint in enumerate(subproblem.scorer.problem.constraints):
        if not isinstance(constraint.bound, str) and constraint.measure.statistic != "probability":
            terms[index] = max(terms[index], abs(constraint.bound) / subproblem.scorer.constraint_scales[index])
    terms[~linear.jacobian.any(axis=1)] = 0.0
    if not subproblem.equalities.any() and (design.constraint_values[0] <= -0.5 * MARGIN * terms).all():
        return design
    for fraction in (MARGIN, MARGIN / 100, 0.0):
        here: Population | None = design
        for _ in range(FEW_STEPS):
            here = _step(subproblem, here, linear, fraction * terms) if here and here.defined else None
            inside = here and (here.constraint_values[0] <= -0.5 * fraction * terms)[~subproblem.equalities].all()
            if here and inside and here.feasible and not subproblem.clearly_beats(design, here):
                return here
    return design


def _step(subproblem: Subproblem, here: Population, linear: Linearization, margins: Floats) -> Population | None:
    """The shortest move that meets the linearised constraints (Lawson and Hanson's least distance)."""
    free, equal = subproblem.space.continuous, subproblem.equalities
    norms = np.linalg.norm(linear.jacobian, axis=1)
    movable = norms > 0
    norms[~movable] = 1.0
    normals = linear.jacobian / norms[:, None]
    needs = (here.constraint_values[0] + np.where(equal, 0.0, margins)) / norms
    length = np.max(np.where(equal, abs(needs), needs)[movable], initial=0.0)
    if not length > 0:
        return here
    place, identity, both = here.point[free], np.eye(len(free)), equal & movable
    rows = np.vstack([-normals[movable], normals[both], identity, -identity])
    least = np.concatenate([needs[movable], -needs[both], -place, place - 1]) / length - 1e-9
    nearby = least > -1e5
    system = np.vstack([rows[nearby].T, least[nearby]])
    target = np.append(np.zeros(len(free)), 1.0)
    try:
        residual = system @ nnls(system, target)[0] - target
    except RuntimeError:
        return None
    if residual[-1] > -1e-11:
        return None
    point = here.point.copy()
    moved = place - length * residual[:-1] / residual[-1]
    # Rounding must not take an input off the bound that it sits on.
    point[free] = np.where(abs(moved - place) < 1e-7 * length, place, moved)
    return subproblem.score(point[None])


def project(subproblem: Subproblem, designs: Population, *, inequalities: bool = False) -> Population:
    """Many designs at once, each moved towards the equalities, which random moves never meet.

    With `inequalities`, also to just inside those that it breaks.
    """
    free, rows = subproblem.space.continuous, subproblem.equalities | inequalities
    count, equal, start = len(designs), subproblem.equalities[rows], designs

    def constraint_values(places: Floats) -> Floats:
        probes = np.repeat(start.points, len(free), axis=0)
        probes[:, free] = places
        return np.nan_to_num(subproblem.score(probes).constraint_values[:, rows])

    at_start = start.constraint_values[:, rows]
    jacobians = jacobian(constraint_values, start.points[:, free], FORWARD_STEP, central=False, values=at_start)
    binding = np.tile(equal, (count, 1))
    for _ in range(FEW_STEPS):
        points, values = designs.points.copy(), np.nan_to_num(designs.constraint_values[:, rows])
        binding |= values > 0
        linear, residual = jacobians.swapaxes(1, 2) * binding[:, None], binding * (values + NEAR / 10 * ~equal)
        # Inputs close to a bound move least, so that few steps are cut short by one.
        place = points[:, free]
        room = np.minimum(place, 1 - place)[:, :, None] + 1e-4
        normal = linear.transpose(0, 2, 1) @ (room * linear)
        normal += np.eye(len(equal)) * (1e-10 * normal + 1e-30)
        moved = place - (room * linear @ np.linalg.solve(normal, residual[:, :, None]))[:, :, 0]
        # Never right onto a bound, where a model is often undefined.
        points[:, free] = np.where(np.isfinite(moved), moved, place).clip(1e-3 * place, 1 - 1e-3 * (1 - place))
        designs = subproblem.score(points)
    return designs
