"""The shortest ways back to the feasible region."""

import numpy as np
from scipy.optimize import nnls

from thermoq.models.batch import Floats
from thermoq.optim.aim import Aim
from thermoq.optim.local.jacobian import Slopes, slopes_at
from thermoq.optim.population import Scores

MARGIN = 1e-9
"""How far inside each inequality a reported design lies, as a fraction of the constraint's terms."""


def restore(aim: Aim, start: Scores, slopes: Slopes | None = None, steps: int = 8) -> Scores:
    """Newton steps to a feasible design near `start`; or else the least violation met on the way.

    Given `slopes` are used for as long as they work, at one design a step.
    """
    best = here = start
    if start.feasible or not start.defined or not aim.space.continuous.size:
        return start
    for attempt in range(steps):
        slopes = slopes or slopes_at(aim, here.point)
        # Curvature leaves a Newton step just short, so aim a little past the boundary.
        broken = np.maximum(here.excess[0], 0) * min(0.02 * 4**attempt, 1.0)
        after = _step(aim, here, slopes, broken + 1e-12 * np.linalg.norm(slopes.excess, axis=1))
        if after is None:
            after = _step(aim, here, slopes, np.zeros(len(broken)))
        if after is None or not after.defined:
            break
        if after.feasible:
            return after
        if after.violation[0] > 0.3 * here.violation[0] and aim.assessor.designs_left > 2 * aim.space.size:
            slopes = None
        here, best = after, after if after.beats(best) else best
    return best


def retreat(aim: Aim, start: Scores, others: Scores) -> None:
    """With no slope to follow, bisect the way to the nearest of the others that is feasible."""
    others = others[others.violation == 0]
    if len(others):
        outside = start.point
        inside = others.points[np.linalg.norm(others.points - outside, axis=1).argmin()]
        for _ in range(14):
            middle = aim.assess((outside + inside)[None] / 2)
            outside, inside = (outside, middle.point) if middle.feasible else (middle.point, inside)


def step_inside(aim: Aim, design: Scores) -> Scores:
    """Move a feasible design in from its inequalities by more than rounding, and onto its equalities.

    A constraint that no continuous input can move, or a region with no inside, is left exactly met.
    """
    near = aim.equal | (design.excess[0] > -1e-5)
    if not (design.feasible and aim.space.continuous.size and near.any()):
        return design
    slopes = slopes_at(aim, design.point)
    terms = abs(slopes.excess) @ aim.space.magnitudes(design.point)
    for index, constraint in enumerate(aim.assessor.problem.constraints):
        if not isinstance(constraint.bound, str) and constraint.measure.statistic != "probability":
            terms[index] = max(terms[index], abs(constraint.bound) / aim.assessor.scales[index])
    terms[~slopes.excess.any(axis=1)] = 0.0
    if not aim.equal.any() and (design.excess[0] <= -0.5 * MARGIN * terms).all():
        return design
    for fraction in (MARGIN, MARGIN / 100, 0.0):
        here: Scores | None = design
        for _ in range(3):
            here = _step(aim, here, slopes, fraction * terms) if here and here.defined else None
            inside = here and (here.excess[0] <= -0.5 * fraction * terms)[~aim.equal].all()
            if here and inside and here.feasible and not aim.clearly_beats(design, here):
                return here
    return design


def _step(aim: Aim, here: Scores, slopes: Slopes, margins: Floats) -> Scores | None:
    """The shortest move that meets the linearised constraints (Lawson and Hanson's least distance)."""
    free, equal = aim.space.continuous, aim.equal
    norms = np.linalg.norm(slopes.excess, axis=1)
    movable = norms > 0
    norms[~movable] = 1.0
    normals = slopes.excess / norms[:, None]
    needs = (here.excess[0] + np.where(equal, 0.0, margins)) / norms
    length = np.max(np.where(equal, abs(needs), needs)[movable], initial=0.0)
    if not length > 0:
        return here
    place, identity, both = here.point[free], np.eye(len(free)), equal & movable
    rows = np.vstack([-normals[movable], normals[both], identity, -identity])
    least = np.concatenate([needs[movable], -needs[both], -place, place - 1]) / length - 1e-9
    within_reach = least > -1e5
    system = np.vstack([rows[within_reach].T, least[within_reach]])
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
    return aim.assess(point[None])


def project(aim: Aim, scores: Scores, *, inequalities: bool = False) -> Scores:
    """Many designs at once, each moved towards the equalities, which random moves never meet.

    With `inequalities`, also to just inside those that it breaks.
    """
    free, rows = aim.space.continuous, aim.equal | inequalities
    count, size, equal = len(scores), len(free), aim.equal[rows]
    steps = np.where(scores.points[:, free] > 0.5, -1e-7, 1e-7)
    probes = np.repeat(scores.points[:, None], size, axis=1)
    probes[:, np.arange(size), free] += steps
    probed = aim.assess(probes.reshape(count * size, -1)).excess[:, rows].reshape(count, size, -1)
    all_slopes = np.nan_to_num((probed - scores.excess[:, None, rows]) / steps[:, :, None])
    binding = np.tile(equal, (count, 1))
    for _ in range(3):
        points, excess = scores.points.copy(), np.nan_to_num(scores.excess[:, rows])
        binding |= excess > 0
        slopes, residual = all_slopes * binding[:, None], binding * (excess + 1e-6 * ~equal)
        # Inputs close to a bound move least, so that few steps are cut short by one.
        place = points[:, free]
        room = np.minimum(place, 1 - place)[:, :, None] + 1e-4
        normal = slopes.transpose(0, 2, 1) @ (room * slopes)
        normal += np.eye(len(equal)) * (1e-10 * normal + 1e-30)
        moved = place - (room * slopes @ np.linalg.solve(normal, residual[:, :, None]))[:, :, 0]
        # Never right onto a bound, where a model is often undefined.
        points[:, free] = np.where(np.isfinite(moved), moved, place).clip(1e-3 * place, 1 - 1e-3 * (1 - place))
        scores = aim.assess(points)
    return scores
