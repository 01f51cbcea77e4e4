"""`[propagate]` within a budget that is too small for sampling."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from thermoq.models.batch import Floats, Values
from thermoq.optim.conditions import holds
from thermoq.optim.numerics.proportion import proportion
from thermoq.optim.problem import Condition
from thermoq.optim.reliability.active_learning import fewest_cases
from thermoq.results.records.propagate import Event, Propagation, Spread
from thermoq.results.records.record import Estimate
from thermoq.results.wording import counted, listed, percent
from thermoq.studies.execution.session import Session
from thermoq.studies.metamodel.coordinates import Coordinates
from thermoq.studies.metamodel.cross_validation import Fitted, best_surrogate, varies
from thermoq.studies.metamodel.propagation import Prediction, chance, narrower, sample_of, spread_of, width
from thermoq.studies.metamodel.true_cases import MOST_FITTED, TrueCases, rounds
from thermoq.studies.reading.expressions import outputs_in
from thermoq.studies.reading.limits import FEWEST_FITTED
from thermoq.studies.statistics.joint_distribution import Space

MOST_CASES = 1 << 16
"""They are all held in memory."""
RARE = 0.01
SHARE_BEFORE_RARE_EVENTS = 1 / 3
"""Of the budget. If an event then proves rare, the rest is better spent near its limit."""

Events = Mapping[str, tuple[Condition, ...]]


def propagate(
    session: Session, space: Space, outputs: list[str], events: Events, budget: int, tolerance: float | None
) -> tuple[Propagation, TrueCases]:
    """Its findings say only what the figures rest on."""
    wanted = outputs + outputs_in((condition for event in events.values() for condition in event), session.model)
    cases = TrueCases(session, Coordinates.of(space, session.model), list(dict.fromkeys(wanted)))
    most = min(budget, MOST_CASES)
    sizes = set(rounds(len(space.dimensions), most)) if tolerance else {most}
    early = min(max(int(SHARE_BEFORE_RARE_EVENTS * most), FEWEST_FITTED), most) if events else most
    latest: _Round | None = None
    for size in sorted({*sizes, early}):
        cases.extend_to(size)
        earlier, latest = latest, _Round(cases, outputs, events, size)
        can_follow = size >= early and most - size >= fewest_cases(len(space.dimensions))
        if can_follow and any(min(event.value, 1 - event.value) < RARE for event in latest.chances):
            break
        if tolerance and earlier and max(latest.widest, latest.change_from(earlier)) <= tolerance:
            break
    assert latest is not None
    if tolerance and latest.widest > tolerance:
        reach = f"reaches {latest.widest:.2g}" if np.isfinite(latest.widest) else "has no end"
        session.warn(
            f"[propagate] The tolerance of {tolerance:g} was not reached: after {counted(len(cases), 'case')} an "
            f"interval still {reach}. Raise max_evaluations."
        )
    if latest.doubts:
        session.warn(
            f"[propagate] The surrogate of {listed(latest.doubts)} does not fit, so no conclusion is drawn from it. "
            "Raise max_evaluations."
        )
    return latest.result(session.report_tally("propagate", space.names).reasons()), cases


class _Round:
    """What the cases so far say."""

    def __init__(self, cases: TrueCases, outputs: list[str], events: Events, size: int) -> None:
        self._coordinates, self._session, self._size = cases.coordinates, cases.session, size
        self._outputs, self._events, self._batch, self._unit = outputs, events, cases.batch, cases.unit
        points = cases.points[:MOST_FITTED]
        # A surrogate cannot tell where an output is undefined, and would fill the hole with numbers.
        self._fitted: dict[str, Fitted] = {
            name: best_surrogate(cases.coordinates, points, values[:MOST_FITTED])
            for name, values in self._batch.outputs.items()
            if not np.isnan(values).any() and varies(values[:MOST_FITTED])
        }
        self.doubts = {name: doubt for name, one in self._fitted.items() if (doubt := one.doubt(cases.coordinates))}

    @cached_property
    def _sample(self) -> Floats:
        return sample_of(len(self._coordinates.each), self._session.study.seed)

    @cached_property
    def _predictions(self) -> dict[str, Prediction]:
        points = self._coordinates.drawn(self._sample)
        return {name: Prediction(one, points) for name, one in self._fitted.items() if name not in self.doubts}

    def _inputs(self, unit: Floats) -> Values:
        space = self._coordinates.space
        return self._session.model.complete({**space.held, **space.columns(unit)})

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        return {name: self._spread(name) for name in self._outputs}

    def _spread(self, name: str) -> Spread:
        spread = spread_of(self._batch.outputs[name])
        if name in self._predictions:
            spread = narrower(self._predictions[name].spread(), spread)
        surrogate = self._fitted[name].record(fits=name not in self.doubts) if name in self._fitted else None
        return spread.model_copy(update={"surrogate": surrogate})

    @cached_property
    def chances(self) -> list[Event]:
        return [self._chance(text, event) for text, event in self._events.items()]

    def _chance(self, text: str, event: tuple[Condition, ...]) -> Event:
        defined, model = self._batch.status == 0, self._session.model
        seen = holds(event, {**self._inputs(self._unit), **self._batch.outputs}) & defined
        found, needed = proportion(seen.sum(), seen.size), outputs_in(event, model)
        # A prediction never equals a number exactly.
        exact = outputs_in((condition for condition in event if condition.relation == "=="), model)
        if defined.all() and not exact and self._predictions.keys() >= set(needed):
            predictions = {name: self._predictions[name] for name in needed}
            fitted = self._inputs(self._unit[:, :MOST_FITTED])
            predicted = chance(event, predictions, self._inputs(self._sample), fitted, seen[:MOST_FITTED])
            found = min(predicted, found, key=width)
        return Event(**dict(found), event=text, seen=int(seen.sum()), undefined_share=float(1 - defined.mean()))

    @cached_property
    def _estimates(self) -> dict[tuple[str, str], tuple[Estimate, float]]:
        """Each with the size that a tolerance is a share of."""
        chances = {(event.event, ""): (event, 1.0) for event in self.chances}
        return {
            (name, statistic): (estimate, spread.sd)
            for name, spread in self.spreads.items()
            if spread.sd
            for statistic, estimate in spread.intervals.items()
        } | chances

    @property
    def widest(self) -> float:
        return max((width(estimate) / size for estimate, size in self._estimates.values()), default=0.0)

    def change_from(self, earlier: "_Round") -> float:
        before, now = earlier._estimates, self._estimates
        if before.keys() != now.keys():
            return np.inf
        return max((abs(found.value - before[key][0].value) / size for key, (found, size) in now.items()), default=0.0)

    def result(self, reasons: dict[str, float]) -> Propagation:
        alone = f"The figures are those of the {counted(self._size, 'true case')} alone."
        findings = [
            f"For {name}, {doubt}. No conclusion is drawn from it. {alone}" for name, doubt in self.doubts.items()
        ]
        if holed := [name for name, values in self._batch.outputs.items() if np.isnan(values).any()]:
            findings.append(f"No surrogate is used for {listed(holed)}, since some cases are undefined. {alone}")
        if flat := [name for name, spread in self.spreads.items() if spread.sd == 0]:
            missed = percent(proportion(0, self._size).high or 1)
            findings.append(f"The cases show no change in {listed(flat)}, but may miss one rarer than {missed}.")
        worst = max(self._fitted, key=lambda name: (name in self.doubts, self._fitted[name].error), default=None)
        return Propagation(
            samples=self._size,
            evaluations=self._size,
            outputs=self.spreads,
            events=self.chances,
            undefined_share=float((self._batch.status != 0).mean()),
            undefined_reasons=reasons,
            findings=findings,
            method="surrogate" if self._predictions else "sampling",
            surrogate=None if worst is None else self._fitted[worst].record(fits=worst not in self.doubts),
        )
