"""The chance that each model of a comparison is the best."""

from collections.abc import Mapping

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.conditions import Bools
from thermoq.optim.risk_measures import names_read, side
from thermoq.results.records.optimize import Optimum
from thermoq.results.records.size import Sizing
from thermoq.results.result import Result
from thermoq.studies.assumptions.assessment import sampled_objective
from thermoq.studies.assumptions.chances import met
from thermoq.studies.assumptions.sample import Sample

SIZING_SAMPLES = 256
SIZING_STEPS = 12
"""Of bisection, in each sample. They place a size to a 4000th of its range."""


def chances_of_being_best(runs: Mapping[str, tuple[Sample, Result]]) -> dict[str, float]:
    """Of the feasible models, each at its design. One with no solution in a sample loses it; a tie is shared.

    Empty if none of them reports its assumptions, or if one cannot be sampled.
    """
    if not any(result.assumptions for _, result in runs.values()):
        return {}
    scores = [_scores(sample, result) for sample, result in runs.values()]
    if any(score is None for score in scores) or len({len(score) for score in scores if score is not None}) > 1:
        return {}
    table = np.nan_to_num(np.array(scores), nan=np.inf, posinf=np.inf)
    winners = np.isfinite(table) & (table == table.min(axis=0))
    shares = (winners / np.maximum(winners.sum(axis=0), 1)).mean(axis=1)
    return dict(zip(runs, shares.tolist(), strict=True))


def _scores(sample: Sample, result: Result) -> Floats | None:
    """What the model is ranked on, in each sample; the lower the better."""
    if result.assumptions is None and sample.study.uncertain and not sample.study.model.traits.cheap:
        return None  # the user's own model, whose cases may be dear
    if result.optimize:
        return _objective(sample, result.optimize)
    return _size_needed(sample, result.size) if result.size else None


def _objective(sample: Sample, best: Optimum) -> Floats | None:
    goal = sample.study.goals[0]
    if (name := sampled_objective(goal)) is None:
        return None
    design = min(best.front or [best], key=lambda d: side(goal) * (d.objectives.get(goal.measure.text) or 0.0))
    return side(goal) * sample.column(name, design)


def _size_needed(sample: Sample, sizing: Sizing) -> Floats | None:
    """The least size that would have served in each sample, taking it that near the size found, larger is safer."""
    constraints, name = sample.study.constraints, sizing.input
    if any(constraint.measure.statistic in ("mean", "sd") for constraint in constraints):
        return None
    variable, found = sample.study.design[name], float(sizing.design[name])
    space = sample.space({})
    drawn: dict[str, float | Floats] = {**space.held, **space.columns(sample.points(SIZING_SAMPLES))}
    deviation = drawn[name] - found  # its tolerance

    def serves(sizes: Floats) -> Bools:
        built = np.clip(sizes + deviation, *sample.study.model.inputs[name].bounds)
        columns = sample.evaluate(drawn | {name: built}, names_read(constraints), SIZING_SAMPLES).columns
        return np.asarray(np.all([met(constraint, columns) for constraint in constraints], axis=0))

    def allowed(sizes: Floats) -> Floats:
        """The next size up that the study allows."""
        if variable.levels:
            return np.array(variable.levels)[np.searchsorted(variable.levels[:-1], sizes)]
        step = variable.step
        return variable.low + step * np.ceil((sizes - variable.low) / step - 1e-9) if step else sizes

    enough = serves(np.full(SIZING_SAMPLES, found))
    low, high = np.where(enough, variable.low, found), np.where(enough, found, variable.high)
    for _ in range(SIZING_STEPS):
        middle = (low + high) / 2
        better = serves(allowed(middle))
        low, high, enough = np.where(better, low, middle), np.where(better, middle, high), enough | better
    return np.where(enough, allowed(high), np.nan)
