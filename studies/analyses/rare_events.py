"""The events of `[propagate]` that its sample saw too seldom, or too nearly always."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from thermoq.models.batch import Batch, Floats, Values
from thermoq.optim.numerics.proportion import proportion
from thermoq.optim.numerics.threads import one_blas_thread
from thermoq.optim.problem import Condition
from thermoq.optim.reliability.active_learning import Cases, fewest_cases
from thermoq.optim.reliability.assessment import MOST_CASES, Assessment, assess
from thermoq.optim.reliability.limit_state import Failure, Metered, complement, is_rare, to_unit
from thermoq.optim.reliability.sampling import can_sample, sample_chance
from thermoq.results.records.propagate import Event, Propagation, Tail
from thermoq.results.records.record import Estimate
from thermoq.results.wording import NEGLIGIBLE_CHANCE, counted, listed
from thermoq.studies.execution.session import Session
from thermoq.studies.reading.expressions import outputs_in
from thermoq.studies.statistics.joint_distribution import Space, seeded

MOST_KNOWN = 100
"""Ordinary cases say little of the tails, and slow the surrogate down."""
ROUGH = 2.0
"""The ratio between the ends of an interval."""
UNDEFINED_CASES = 20_000
UNDEFINED_MATTERS = 0.01
"""The chance of an undefined case is given if it is this share of the event's, or more."""


def follow_rare_events(
    session: Session,
    space: Space,
    conditions: Mapping[str, Sequence[Condition]],
    found: Propagation,
    cases: int | None,
    known: tuple[Floats, Batch] | None,
) -> Propagation:
    """With at most so many more cases in all. `known` are the points and answers of a sample too small to count on."""
    rare = [e for e in found.events if e.undefined_share < 1 and is_rare(e.value, 0 if known else found.samples)]
    if not rare:
        return found
    tails = _Tails(session, space, found, known)
    followed, first = {}, session.evaluator.cases
    with one_blas_thread():
        for place, event in enumerate(rare):
            left = 0 if cases is None else cases - (session.evaluator.cases - first)
            allowed = MOST_CASES + UNDEFINED_CASES if cases is None else left // (len(rare) - place)
            followed[event.event] = tails.follow(event, conditions[event.event], allowed)
    events = [followed.get(event.event, event) for event in found.events]
    methods = dict.fromkeys(event.method for event in events if event.tail and event.method != found.method)
    surrogates = [each for each in (found.surrogate, *(event.surrogate for event in events)) if each]
    return found.model_copy(
        update={
            "events": events,
            "method": found.method if found.method == "surrogate" else listed([found.method, *methods]),
            "surrogate": max(surrogates, key=lambda each: (not each.fits, each.error or 0), default=None),
            "evaluations": (found.evaluations or found.samples) + session.evaluator.cases - first,
        }
    )


class _Tails:
    """The study's model over standard normal space."""

    def __init__(self, session: Session, space: Space, found: Propagation, known: tuple[Floats, Batch] | None) -> None:
        self._session, self._space, self._found, self._known = session, space, found, known
        self._dimensions = len(space.dimensions)

    def follow(self, event: Event, conditions: Sequence[Condition], cases: int) -> Event:
        session, opposite = self._session, event.value > 0.5
        first, random = session.evaluator.cases, seeded(session.study.seed, "rare events")

        def simulate(points: Floats) -> dict[str, Floats]:
            return self._columns(to_unit(points), conditions)

        # An undefined case meets no condition, so it is on the rare side of an event that nearly always holds.
        failure = Failure(conditions, opposite=opposite, when_undefined=opposite)
        assessed = assess(failure, simulate, self._inputs, self._known_cases(conditions), cases, random)
        tally = session.evaluator.take_tally()
        if assessed is None:
            self._decline(event, spent=session.evaluator.cases > first)
            return event
        small, undefined = assessed.chance.estimate, event.undefined_share
        if small and not self._known and not self._improves(small, event):
            return event
        if tally.failures and is_rare(undefined, self._found.samples):
            left, reason = cases - (session.evaluator.cases - first), next(iter(tally.reasons())).rstrip(".")
            undefined = max(undefined, self._undefined_share(event, conditions, small, left, reason))
        elif not small and 0 < event.seen < self._found.samples:
            return event
        if small and (small.high or 0) > max(ROUGH * (small.low or 0), NEGLIGIBLE_CHANCE) and cases < MOST_CASES:
            session.note(f"[propagate] The chance of {event.event} is rough. Allow more cases with max_evaluations.")
        tail = self._tail(assessed, conditions, session.evaluator.cases - first)
        update = dict(complement(small) if opposite else small) if small else {}
        update |= {"method": assessed.chance.method, "surrogate": assessed.surrogate}
        return event.model_copy(update={**update, "undefined_share": undefined, "tail": tail})

    def _improves(self, small: Estimate, event: Event) -> bool:
        """The sample stands where it is the more precise, or saw failures that the search of the tails did not."""
        plain = complement(event) if event.value > 0.5 else event
        hits, samples = min(event.seen, self._found.samples - event.seen), self._found.samples
        high, low = small.high or 0.0, small.low or 0.0
        contradicts = 2 * high < (proportion(hits, samples).low or 0.0)
        return not contradicts and (not hits or high - low < (plain.high or 1.0) - (plain.low or 0.0))

    def _columns(self, unit: Floats, conditions: Sequence[Condition], batch: Batch | None = None) -> dict[str, Floats]:
        model = self._session.model
        values: Values = {**self._space.held, **self._space.columns(unit)}
        outputs = list(dict.fromkeys(outputs_in(conditions, model))) or list(model.outputs)[:1]
        batch = batch or self._session.evaluator.evaluate(values, outputs)
        everything = {**model.complete(values), **batch.outputs}
        names = list(dict.fromkeys(n for c in conditions for n in (c.name, c.bound) if isinstance(n, str)))
        table = np.array([np.broadcast_to(everything[name], batch.status.shape) for name in names], float)
        table[:, (batch.status != 0) | ~np.isfinite(table).all(axis=0)] = np.nan
        return dict(zip(names, table, strict=True))

    def _inputs(self, points: Floats) -> Floats:
        return np.array(self._space.draws(to_unit(points))).T

    def _known_cases(self, conditions: Sequence[Condition]) -> Cases:
        if self._known is None:
            return Cases(np.empty((0, self._dimensions)), {})
        unit, batch = self._known[0][:, :MOST_KNOWN], self._known[1].part(slice(MOST_KNOWN))
        return Cases(special.ndtri(unit.T), self._columns(unit, conditions, batch))

    def _undefined_share(
        self, event: Event, conditions: Sequence[Condition], small: Estimate | None, cases: int, reason: str
    ) -> float:
        """The search met undefined cases, and they may be likelier than the event itself."""
        session, found = self._session, None
        if can_sample(cases, self._dimensions):

            def margin(points: Floats) -> Floats:
                return np.where(np.isnan(self._columns(to_unit(points), conditions)[conditions[0].name]), -1.0, 1.0)

            limit = Metered(margin, self._dimensions, min(cases, UNDEFINED_CASES + 400 * self._dimensions))
            found = sample_chance(limit, seeded(session.study.seed, "rare undefined")).estimate
            session.evaluator.take_tally()
        if found and found.value < max(UNDEFINED_MATTERS * (small.value if small else 0), NEGLIGIBLE_CHANCE):
            return 0.0
        meaning = " They count as its failures." if event.value > 0.5 else " Their chance is not known." * (not found)
        session.warn(f"[propagate] The search for {event.event} met undefined cases in the tails: {reason}.{meaning}")
        return found.value if found else 0.0

    def _tail(self, assessed: Assessment, conditions: Sequence[Condition], cases: int) -> Tail:
        if assessed.likeliest is None:
            reach = assessed.chance.reach
            return Tail(evaluations=cases, reach=reach if reach < 1 else None)
        inputs, columns = self._session.model.inputs, self._space.columns(to_unit(assessed.likeliest[None]))
        usual = self._inputs(np.array([np.zeros(self._dimensions), assessed.likeliest]))
        # The inputs that are farthest into their tails come first.
        mixed = self._space.normal_scores(assessed.likeliest)
        scores = {d.name: abs(s) * (a != b) for d, s, a, b in zip(self._space.dimensions, mixed, *usual, strict=True)}
        case = {name: inputs[name].decode(float(columns[name][0])) for name in sorted(scores, key=lambda n: -scores[n])}
        return Tail(evaluations=cases, likeliest_case=case, likeliest_share=assessed.likeliest_share)

    def _decline(self, event: Event, *, spent: bool) -> None:
        needed = counted(2 * fewest_cases(self._dimensions) + 50, "case")
        cause = "too many cases in the tails are undefined" if spent else "too few cases are left"
        self._session.note(
            f"[propagate] {event.event} is too rare, or too nearly certain, for this sample, and {cause} to follow it "
            f"further. Allow at least {needed} for each such event with max_evaluations."
        )
