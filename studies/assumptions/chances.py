"""The chance that each constraint holds."""

import re

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.conditions import Bools, holds
from thermoq.optim.problem import Condition, Constraint
from thermoq.optim.risk_measures import side, success_wanted
from thermoq.results.records.assumptions import Chance
from thermoq.results.records.optimize import Design
from thermoq.studies.assumptions.sample import Sample

ON_THE_BOUND = 1e-6
"""A value this near its bound, as a share of it, meets it: a search places a design no more closely."""
NESTED_SAMPLES = 64
"""Of our assumptions, and of the study's uncertain inputs within each, for a constraint on a mean or a spread."""

Columns = dict[str, Floats]


def chance(constraint: Constraint, columns: Columns, sample: Sample) -> Chance:
    """A constraint on a probability or a percentile says how often something must hold. This is how often it does."""
    measure = constraint.measure
    if measure.statistic in ("mean", "sd"):
        return Chance(text=constraint.text, probability=_chance_of_moment(constraint, sample))
    probability = float(met(constraint, columns).mean())
    if measure.statistic == "value":
        return Chance(text=constraint.text, probability=probability)
    inner = re.sub(r"^.*?\((.*)\)$", r"\1", measure.text).strip()
    if measure.statistic == "percentile":
        event = constraint.text.replace(measure.text, inner)
        wanted = measure.level if side(constraint) > 0 else 1 - measure.level
    else:
        event, wanted = f"not ({inner})" if side(constraint) > 0 else inner, success_wanted(constraint)
    return Chance(text=constraint.text, probability=probability, event=event, wanted=wanted)


def as_checked(sampled: Chance, constraint: Constraint, search: Design | None) -> Chance:
    """With the figure of the search's own fresh sample, if it has one for this probability."""
    fresh = next((s.interval for s in search.constraints if s.text == constraint.text), None) if search else None
    if fresh is None or constraint.measure.statistic != "probability":
        return sampled
    return sampled.model_copy(update={"probability": 1 - fresh.value if side(constraint) > 0 else fresh.value})


def met(constraint: Constraint, columns: Columns) -> Bools:
    """The cases that have a solution and are on the constraint's favourable side."""
    measure = constraint.measure
    if measure.statistic != "probability":
        bound = columns[constraint.bound] if isinstance(constraint.bound, str) else constraint.bound
        return _within(columns[measure.name], constraint, bound)
    happened = holds(measure.event, columns)
    return ~happened & np.isfinite(columns[measure.name]) if side(constraint) > 0 else happened


def _within(values: Floats, constraint: Constraint, bound: float | Floats) -> Bools:
    inside = holds([Condition("value", constraint.relation, "bound")], {"value": values, "bound": bound})
    return inside | (np.isclose(values, bound, rtol=ON_THE_BOUND, atol=0) & ("=" in constraint.relation))


def _chance_of_moment(constraint: Constraint, sample: Sample) -> float:
    """The moment is over the study's uncertain inputs. The chance is over the assumptions that are not among them."""
    own = [name in sample.session.study.uncertain for name in sample.study.uncertain]
    if all(own):
        points, groups = sample.main_points, 1
    else:
        few, groups = sample.points(NESTED_SAMPLES), NESTED_SAMPLES
        points = np.where(np.array(own)[:, None], np.tile(few, groups), np.repeat(few, groups, axis=1))
    name = constraint.measure.name
    values = sample.cases({}, points, [name]).columns[name].reshape(groups, -1)
    moments = values.mean(axis=1) if constraint.measure.statistic == "mean" else values.std(axis=1, ddof=1)
    return float(_within(moments, constraint, float(constraint.bound)).mean())
