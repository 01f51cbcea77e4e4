"""The check of a design against a constraint such as P(...) >= 0.999999, and the correction that follows from it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim import risk_measures
from thermoq.optim.budget import Exhausted
from thermoq.optim.numerics.proportion import proportion
from thermoq.optim.problem import Constraint
from thermoq.optim.reliability.active_learning import Cases
from thermoq.optim.reliability.assessment import assess
from thermoq.optim.reliability.limit_state import Failure, LimitState, Metered, Simulate, is_rare, to_unit
from thermoq.optim.reliability.mixture import Mixture
from thermoq.optim.reliability.sampling import Chance, can_sample, worst_cases
from thermoq.optim.risk_measures import Columns, side, undefined_allowed
from thermoq.optim.scoring import Scorer
from thermoq.optim.tail_sample import Checked, TailSample, rare_failure
from thermoq.results.records.record import Estimate

# By whether the model is cheap.
CHECK_CASES = {True: 200_000, False: 16_000}
LOCATING_CASES = {True: 40_000, False: 8000}
LOCATING_SHARE = 0.1
"""Of a limited budget."""
NEAR = 30.0
"""A chance within this factor of the one allowed shows where the failures that matter lie."""
EARLIER_SHARE = 0.3
"""A new sample keeps this much of the last, so that the search cannot return to a region that it has left."""
REACH_ERROR = 10.0
"""Where no failure was found, the chance that subset simulation reached may be out by this factor."""
FEWEST_SEEN = 10
NEEDLESS = 1.15
"""A binding constraint is needlessly tight if its chance is this factor further inside than its interval calls for."""


def checked(scorer: Scorer, design: Mapping[str, Floats], columns: Columns, cases: float, stream: int) -> Columns:
    """The design's plain sample, with each rare failure estimated apart from it, in at most so many cases."""
    failures = {}
    for index, tail in scorer.tails.items():
        fails = ~risk_measures.successes(tail.constraint, columns)[0]
        if fails.mean() > 0.5 or not is_rare(fails.mean(), fails.size):
            continue
        unknown = Cases(np.empty((0, scorer.problem.dimensions)), {})
        allowed = int(min(cases / len(scorer.tails), CHECK_CASES[scorer.budget.cheap]))
        random = _random(scorer, index, stream, 0)
        found = assess(_failure(tail.constraint), _simulator(scorer, design), np.asarray, unknown, allowed, random)
        if found and found.chance.estimate:
            if 2 * (found.chance.estimate.high or 1) >= (proportion(fails.sum(), fails.size).low or 0):
                failures[tail.constraint.text] = found.chance
        elif found and not fails.any():
            high = min(REACH_ERROR * found.chance.reach, proportion(0, fails.size).high or 1)
            failures[tail.constraint.text] = replace(found.chance, estimate=Estimate(value=0, low=0, high=high))
    return Checked(columns, failures) if failures else columns


def judge(constraint: Constraint, columns: Columns) -> tuple[bool, bool]:
    """Whether the whole interval meets the constraint, and whether it does so with needless room."""
    found, allowed = rare_failure(constraint, columns), undefined_allowed(constraint)
    if not (found and found.estimate and found.estimate.value):
        return True, found is not None
    high = found.estimate.high or 1.0
    return high <= allowed, high * NEEDLESS * high / found.estimate.value < allowed


def any_failure(plain: Estimate, columns: Columns, constraints: int) -> tuple[Estimate, str | None]:
    """The chance of breaking any of so many constraints, and its method if the plain sample's figure will not do."""
    found = list(columns.failures.values()) if isinstance(columns, Checked) else []
    parts, others = [chance.estimate for chance in found if chance.estimate], constraints > len(found)
    largest = max((part.value for part in parts), default=0.0)
    if not largest or (others and plain.value > largest):
        return plain, None
    # Failures may coincide, so their sum is cautious. Only the plain sample bounds the other constraints'.
    high = min(sum(part.high or 1 for part in parts) + others * (plain.high or 1), 1)
    total = Estimate(value=sum(part.value for part in parts), low=max(part.low or 0 for part in parts), high=high)
    return total, next(chance.method for chance in found if chance.estimate and chance.estimate.value == largest)


def recentred(
    scorer: Scorer, design: Mapping[str, Floats], columns: Columns | None = None, stream: int = 0, caution: float = 0.0
) -> Scorer:
    """With samples drawn where this design's failures lie, and set to agree with its check if it has had one."""
    tails, shifts = dict(scorer.tails), scorer.shifts.copy()
    for index, tail in scorer.tails.items():
        constraint, random = tail.constraint, _random(scorer, index, stream, 1)
        found, allowed = rare_failure(constraint, columns), undefined_allowed(constraint)
        estimate = found.estimate if found else None
        near = estimate is not None and allowed / NEAR < estimate.value < allowed * NEAR
        mixture = found.mixture if found else None
        if not (near and mixture):
            mixture = _located(scorer, design, constraint, random) or mixture
        if mixture:
            mixture = Mixture.of([(1 - EARLIER_SHARE, mixture), (EARLIER_SHARE, tail.mixture)])
            tail, shifts[index] = TailSample.drawn(scorer.problem, constraint, mixture, len(tail.sample), random), 0
        if estimate and estimate.value and (near or (not mixture and estimate.value > allowed)):
            # The shortfall that is exceeded with the chance of failing is zero, whatever the sample makes of it.
            shift = -tail.excess(scorer.simulate(design, tail.sample), estimate.value)[0]
            width = (estimate.high or 1) / estimate.value
            tail, shifts[index] = replace(tail, aim=allowed / width ** (1 + caution)), np.nan_to_num(shift)
        tails[index] = tail
    return replace(scorer, tails=tails, shifts=shifts, _paid_for={}) if tails else scorer


def with_tail_chances(scorer: Scorer, designs: Mapping[str, Floats], rows: list[Columns]) -> list[Columns]:
    """Each design's plain sample, with the search's own rough figures for the failures that it sees too seldom."""
    failures: list[dict[str, Chance]] = [{} for _ in rows]
    for tail in scorer.tails.values():
        chances = tail.failure(scorer.simulate(designs, tail.sample))
        for row, chance, known in zip(rows, chances, failures, strict=False):
            fails = ~risk_measures.successes(tail.constraint, row)
            if fails.sum() < FEWEST_SEEN:
                rough = Estimate(value=min(max(chance, fails.mean() / 2), 1), low=None, high=None)
                known[tail.constraint.text] = Chance("", rough, np.empty(0), np.empty(0))
    return [Checked(row, known) for row, known in zip(rows, failures, strict=True)]


def _located(
    scorer: Scorer, design: Mapping[str, Floats], constraint: Constraint, random: np.random.Generator
) -> Mixture | None:
    budget, dimensions = scorer.budget, scorer.problem.dimensions
    cases = int(min(LOCATING_CASES[budget.cheap] + 400 * dimensions, LOCATING_SHARE * budget.affordable))
    if can_sample(cases, dimensions):
        with suppress(Exhausted):
            limit = Metered(LimitState(_failure(constraint), _simulator(scorer, design)), dimensions, cases)
            return worst_cases(limit, undefined_allowed(constraint), random)
    return None


def _failure(constraint: Constraint) -> Failure:
    return Failure(constraint.measure.event, opposite=side(constraint) < 0, when_undefined=True)


def _simulator(scorer: Scorer, design: Mapping[str, Floats]) -> Simulate:
    def simulate(points: Floats) -> Columns:
        assert scorer.problem.scatter_at
        if not scorer.budget.designs_allowed(1, len(points) + 1):
            raise Exhausted
        columns = scorer.simulate(design, scorer.problem.scatter_at(to_unit(points)))
        return {name: column[0, 1:] for name, column in columns.items()}

    return simulate


def _random(scorer: Scorer, *numbers: int) -> np.random.Generator:
    return np.random.default_rng([*numbers, scorer.problem.settings.seed])
