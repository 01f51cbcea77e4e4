"""A Bayesian search's answer. Its designs are true cases; its statistics and its explanation are the emulator's."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from thermoq.models.batch import Floats
from thermoq.models.errors import InputError
from thermoq.optim.bayesian import local_finish, statistics
from thermoq.optim.bayesian.case_log import CaseLog
from thermoq.optim.bayesian.evidence import Evidence
from thermoq.optim.bayesian.forecast import Forecast, cases_of
from thermoq.optim.bayesian.proposer import front_of, judge
from thermoq.optim.bayesian.statistics import Emulated
from thermoq.optim.bayesian.validation import on_left_out, on_new_cases
from thermoq.optim.budget import Budget
from thermoq.optim.pareto.dominance import evenly, knee
from thermoq.optim.postoptimal import emulated
from thermoq.optim.postoptimal.records import describe
from thermoq.optim.postoptimal.verification import fresh_check, sampling_warnings
from thermoq.optim.problem import Problem, Scatter
from thermoq.optim.risk_measures import Columns
from thermoq.optim.robust.estimates import estimate
from thermoq.optim.robust.sampling import nominal_problem
from thermoq.optim.scoring import Log, Scorer
from thermoq.optim.strategies import bayesian
from thermoq.results.records.optimize import Design, FreshCheck
from thermoq.results.records.record import Estimate
from thermoq.results.records.surrogate import Surrogate

LARGE_SAMPLE, LARGE_FAILURES = 2**13, 32
"""The samples that correct and check a design's statistics: at least so many, and with so many failures."""
CASES_PER_INPUT = 2
"""The least from which an emulator can give statistics."""
TRUE_CHECKS = (64, 1024)
"""The least and most true cases that test the emulator at the answer, if the search has left them over."""
DIRECT_BUDGET, SAMPLING_BUDGET = 10, 1000
"""The least with which a direct search is worth starting, without statistics and with them."""
KNOWN_COST = 0.01
"""The largest error of the start's objective, as a share of it, with which the start is reported."""
CONFIRMING = 3
"""Cases for an optimum with statistics: itself, a second try, and the nominal optimum."""
FRONT_SIZE = 12
"""With statistics. Each design costs a true case."""


@dataclass
class Answer:
    outcome: bayesian.Outcome
    points: list[Floats]
    designs: list[Design]
    chosen: int = 0
    """The optimum, the knee or the nearest miss."""
    start: Design | None = None
    surrogate: Surrogate | None = None
    emulated: Emulated | None = None
    """The chosen design on a fresh sample."""
    nominal: Floats | None = None
    """The optimum that ignores uncertainty."""
    warnings: list[str] = field(default_factory=list)

    @property
    def point(self) -> Floats:
        return self.points[self.chosen]

    @property
    def design(self) -> Design:
        return self.designs[self.chosen]

    @property
    def trusted(self) -> Forecast | None:
        return self.outcome.forecast if self.surrogate and self.surrogate.fits else None

    def stand_in(self, forecast: Forecast) -> Scorer:
        """A scorer of the emulator's cases."""
        scorer, sample = self.outcome.scorer, forecast.sample
        budget = bayesian.unlimited(scorer.problem, forecast.emulator.evaluate).budget
        if sample:
            fresh = Scorer.of(scorer.problem, budget, sample)
            return fresh.opened(np.vstack([self.point, self.outcome.evidence.points[:8]]))[0]
        return replace(scorer, budget=budget, plentiful=True, log=None)


def solve(problem: Problem, budget: Budget, log: Log | None = None, *, compare: bool = True) -> Answer:
    """`compare` asks for the starting design too, and with statistics for a true case of the nominal optimum."""
    cases = CaseLog(budget, problem.fixed)
    scorer, sampled = bayesian.unlimited(problem, cases.evaluate), bayesian.has_statistics(problem)
    # The first design is the start, to rounding, unless that lies outside the ranges.
    first = scorer.space.design(scorer.space.snap(scorer.space.point(problem.start)[None])[0])
    is_inside = all(np.isclose(first[name], value, rtol=1e-12, atol=0) for name, value in problem.start.items())
    start = first if is_inside else problem.start
    if compare and not (is_inside or sampled) and budget.left > 2:
        cases.evaluate({name: np.array([value]) for name, value in start.items()}, None)
    outcome = bayesian.search(problem, cases, budget.reserving(_kept_back(problem, budget) if sampled else 0), log)
    answer = _with_statistics(outcome, cases, compare) if sampled else _plain(outcome)
    sample = _start_sample(answer) if compare and sampled and is_inside else None
    if compare and cases.has(start) and (sample or not sampled):
        shown = {name: problem.model.inputs[name].decode(value) for name, value in problem.start.items()}
        answer.start = describe(outcome.scorer, [start], [sample])[0].model_copy(update={"design": shown})
    return answer


def _start_sample(answer: Answer) -> Columns | None:
    """None unless the emulator knows the start well enough to state a saving. The search has looked elsewhere."""
    forecast, point = answer.trusted, answer.outcome.evidence.points[0]
    if forecast is None:
        return None
    (mean,), (sd,) = forecast.unscaled(point[None])
    is_known = (sd <= KNOWN_COST * abs(mean))[: forecast.goals].all()
    return _fresh(forecast, point).columns if is_known and (2 * sd <= abs(mean)).all() else None


def leaves_room(answer: Answer, budget: Budget) -> bool:
    """Whether a direct search should follow, with what is left."""
    problem = answer.outcome.scorer.problem
    if answer.outcome.stopped_by == "timeout":
        return False
    if bayesian.has_statistics(problem):
        return not answer.trusted and budget.left >= SAMPLING_BUDGET
    is_exact = len(problem.goals) == 1 and not answer.outcome.evidence.noisy
    return is_exact and budget.most_cases > bayesian.MOST_CASES and budget.left >= DIRECT_BUDGET


def cut_short(answer: Answer, better: str) -> list[str]:
    if answer.outcome.stopped_by == "convergence":
        return []
    if len(answer.outcome.evidence) >= bayesian.MOST_CASES:
        return [f"A Bayesian search ends at {bayesian.MOST_CASES} cases, whatever its budget. {better} may exist."]
    return [f"The search reached its {answer.outcome.stopped_by}. {better} may exist."]


def _kept_back(problem: Problem, budget: Budget) -> int:
    """With statistics, the cases that confirm the answer: they alone are lost to a larger budget."""
    assert problem.scatter
    sample = problem.scatter(2, 0)
    least = CASES_PER_INPUT * (len(problem.variables) + len(sample.values) + len(sample.factors)) + 8
    if budget.left < least:
        text = next(each.measure.text for each in problem.criteria if each.measure.statistic != "value")
        raise InputError(f"max_evaluations is too few for {text}. Allow more than {least + budget.meter.cases}.")
    return int(min(FRONT_SIZE, budget.left / 4)) if len(problem.goals) > 1 else CONFIRMING


def _plain(outcome: bayesian.Outcome) -> Answer:
    scorer, evidence, forecast = outcome.scorer, outcome.evidence, outcome.forecast
    assert evidence.designs
    judged = judge(forecast, evidence) if forecast else evidence.designs
    best = front_of(judged) if len(scorer.problem.goals) > 1 else judged.best()
    designs = describe(scorer, list(map(scorer.space.design, best.points)))
    answer = Answer(outcome, list(best.points), [emulated.with_active(scorer, design) for design in designs])
    answer.chosen = knee(best.costs) if len(best) > 1 else 0
    answer.surrogate = on_left_out(forecast.emulator) if forecast else None
    if evidence.noisy:
        answer.warnings.append(
            "The model is noisy, so the design was chosen by the surrogate's mean and not by its own case. "
            "The reported outputs are that one case, noise included."
        )
    return answer


def _with_statistics(outcome: bayesian.Outcome, cases: CaseLog, compare: bool) -> Answer:
    scorer, evidence, forecast = outcome.scorer, outcome.evidence, outcome.forecast
    problem, space = scorer.problem, scorer.space
    if forecast is None:
        point = evidence.points[evidence.defined.argmax()]
        answer = Answer(outcome, [point], describe(scorer, [space.design(point)]))
        answer.warnings.append(f"Only {evidence.defined.sum()} cases had a solution: too few to give statistics.")
        return answer
    large, judged = _large_sample(problem, 1), judge(forecast, evidence)
    if forecast.goals == 1:
        points = [statistics.safe_optimum(forecast, judged.best().point, large)]
        if _breaks_a_plain_limit(scorer, points[0]):
            forecast = _taught(forecast, evidence, points[0], cases)
            outcome = outcome._replace(forecast=forecast)
            points = [statistics.safe_optimum(forecast, points[0], large, statistics.SAFER)]
    else:
        safe = front_of(judge(statistics.corrected(forecast, judged.best().point, large), evidence, statistics.SAFE))
        points = list(safe.points[evenly(safe.costs, int(min(FRONT_SIZE, cases.budget.left)))])
    samples = [_fresh(forecast, point) for point in points]
    designs = [_described(scorer, *pair) for pair in zip(points, samples, strict=True)]
    kept = [row for row, design in enumerate(designs) if design.feasible] or [0]
    chosen = knee(forecast.unscaled(np.array(points)[kept]).mean[:, : forecast.goals]) if len(kept) > 1 else 0
    answer = Answer(outcome, [points[row] for row in kept], [designs[row] for row in kept], chosen)
    answer.emulated, answer.surrogate = samples[kept[chosen]], on_left_out(forecast.emulator)
    if forecast.goals == 1 and (certain := nominal_problem(problem)):
        # Only one that is evaluated must prove feasible. Caution would understate a size's margin.
        stance = statistics.SAFE if compare else local_finish.NEUTRAL
        nominal = local_finish.optimum(Forecast(certain, space, forecast.emulator), answer.point, stance)
        answer.nominal = None if nominal.violation else nominal.point
        if compare and answer.nominal is not None:
            cases.evaluate(space.values(answer.nominal[None]), None)
    answer.surrogate = _tested(forecast, answer.point, cases.budget) or answer.surrogate
    answer.warnings += sampling_warnings(replace(scorer, sample=forecast.sample), answer.emulated.columns)
    if not answer.surrogate.fits:
        answer.warnings.append(
            "The surrogate does not fit the model, so the statistics cannot be relied on, nor the design that rests "
            "on them. Raise max_evaluations, or remove it."
        )
    return answer


def _breaks_a_plain_limit(scorer: Scorer, point: Floats) -> bool:
    design = describe(scorer, [scorer.space.design(point)])[0]
    pairs = zip(scorer.problem.constraints, design.constraints, strict=True)
    return bool(design.reason) or any(not state.met for each, state in pairs if each.measure.statistic == "value")


def _taught(forecast: Forecast, evidence: Evidence, point: Floats, cases: CaseLog) -> Forecast:
    """The forecast that also knows this design's nominal case."""
    values = cases_of(forecast.problem, forecast.space.values(point[None]), forecast.sample)
    case = {name: column[:1] for name, column in values.items()}
    outputs = cases.evaluate(forecast.space.values(point[None]), list(evidence.outputs)).outputs
    evidence += Evidence(point[None], case, outputs, None)
    return replace(forecast, emulator=forecast.emulator.learning(evidence.cases, evidence.outputs))


def _tested(forecast: Forecast, point: Floats, budget: Budget) -> Surrogate | None:
    """The emulator beside true cases of the design, which show what leaving cases out cannot: an unseen region."""
    problem, affordable = forecast.problem, min(budget.affordable, TRUE_CHECKS[1])
    if affordable < TRUE_CHECKS[0] or problem.scatter is None:
        return None
    sample = problem.scatter(2 ** int(np.log2(affordable)), 3)
    values = {n: c[1:] for n, c in cases_of(problem, forecast.space.values(point[None]), sample).items()}
    batch = budget.meter.evaluate({**problem.fixed, **values}, list(forecast.emulator.responses))
    return on_new_cases(forecast.emulator, values, batch)


def _large_sample(problem: Problem, stream: int) -> Scatter:
    assert problem.scatter
    wanted = max(LARGE_SAMPLE, LARGE_FAILURES / bayesian.rarest_tail(problem))
    return problem.scatter(2 ** int(np.ceil(np.log2(wanted))) * stream, stream)


def _fresh(forecast: Forecast, point: Floats) -> Emulated:
    return Emulated.at(forecast, point, _large_sample(forecast.problem, 2))


def _described(scorer: Scorer, point: Floats, sample: Emulated) -> Design:
    design = describe(scorer, [scorer.space.design(point)], [sample.columns])[0]
    states = list(design.constraints)
    for index, (constraint, state) in enumerate(zip(scorer.problem.constraints, states, strict=True)):
        if state.interval and (wide := sample.widened(partial(estimate, constraint))):
            wide = _as_chance(wide) if state.quantity is None else wide
            near = state.met and (state.margin or 0) <= (wide.high or 0) - (wide.low or 0)
            states[index] = state.model_copy(update={"interval": wide, "active": state.active or near})
    lost = [text for text, value in design.objectives.items() if value is None and not design.reason]
    if lost:
        reason = f"some samples have no solution, so {lost[0]} has no value"
        design = design.model_copy(update={"feasible": False, "reason": reason})
    return emulated.with_active(scorer, design.model_copy(update={"constraints": states}))


def check_at(forecast: Forecast, point: Floats) -> FreshCheck:
    problem, sample = forecast.problem, _fresh(forecast, point)
    check = fresh_check(problem, sample.columns)

    def failure(columns: Columns) -> Estimate:
        return fresh_check(replace(problem, goals=()), columns).failure

    found = {goal.measure.text: sample.widened(partial(estimate, goal)) for goal in problem.goals}
    chances = [goal.measure.text for goal in problem.goals if goal.measure.statistic == "probability"]
    return FreshCheck(
        samples=check.samples,
        objectives={text: _as_chance(wide) if text in chances else wide for text, wide in found.items() if wide},
        failure=_as_chance(sample.widened(failure) or check.failure),
    )


def _as_chance(found: Estimate) -> Estimate:
    return Estimate(value=found.value, low=max(found.low or 0.0, 0.0), high=min(found.high or 0.0, 1.0))
