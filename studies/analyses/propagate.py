"""`[propagate]`: how the uncertain inputs spread the outputs, and how likely events are."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from thermoq.models.batch import Batch, Floats, Values
from thermoq.models.declaration import Quantity
from thermoq.models.model import Model
from thermoq.optim.conditions import holds
from thermoq.optim.problem import Condition
from thermoq.optim.reliability.limit_state import is_rare
from thermoq.results.chances import tail_sentences
from thermoq.results.records.propagate import Event, Propagation, Spread
from thermoq.results.records.record import Setting
from thermoq.results.wording import CHANCE, digits_to_part, odds, percent, show, show_estimate
from thermoq.studies.analyses.factors import read_outputs
from thermoq.studies.display import display_of
from thermoq.studies.execution.budget import spendable
from thermoq.studies.execution.session import Session
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context, NotForThisModel
from thermoq.studies.reading.document import quoted
from thermoq.studies.reading.expressions import outputs_in, parse_event
from thermoq.studies.reading.section import Count, Shape, Texts, as_list
from thermoq.studies.statistics.intervals import probability
from thermoq.studies.statistics.joint_distribution import Blocks, Space, seeded
from thermoq.studies.statistics.sobol_sequence import SobolSequence
from thermoq.studies.statistics.spread import describe, sketch
from thermoq.studies.study import Cost, Study

DEFAULT_SAMPLES = 16384
RARE_CASES = "more for a rare event (in all at most as many again, if the model is slow)"
LARGEST_BLOCK = 1 << 17
MOST_VALUES_IN_A_BLOCK = 1 << 23


class Section(Shape):
    """Moments, percentiles, histograms and the probability of events, over the uncertain inputs."""

    outputs: Texts | None = None
    """By default, the model's main outputs."""
    events: Texts | None = None
    """Such as "duration > 6 h"."""
    samples: Annotated[Count, Field(le=limits.SAMPLES)] = DEFAULT_SAMPLES
    max_evaluations: Annotated[Count, Field(ge=2, le=limits.SAMPLES)] | None = None
    """The most cases of the model to run. If they are too few for sampling, a surrogate is fitted to them."""
    tolerance: Annotated[float, Field(gt=0, lt=1)] | None = None
    """With max_evaluations: stop once no interval reaches further than this, in standard deviations or as a chance."""


def read(given: Section, context: Context) -> "Plan | None":
    events = {}
    for place, text in enumerate(as_list(given.events)):
        with (
            context.document.at("propagate", "events", place, lead=f"events {quoted(text)}:"),
            suppress(NotForThisModel),
        ):
            events[text.strip()] = parse_event(text, context)
    outputs = read_outputs(given.outputs, context, "propagate")
    if not context.uncertain_names():
        context.nothing_to_do(("propagate", ""), "There is nothing to propagate: [uncertain] lists no input.")
        return None
    if given.max_evaluations and given.max_evaluations <= limits.FEWEST_FITTED:
        cause = f"is too few to show a spread. Allow more than {limits.FEWEST_FITTED}."
        context.document.fault(("propagate", "max_evaluations"), f"max_evaluations = {given.max_evaluations} {cause}")
    if given.tolerance and not given.max_evaluations and "max_evaluations" not in context.faulty_keys:
        context.document.fault(("propagate", "tolerance"), "tolerance needs max_evaluations, the most cases to run.")
    return Plan(outputs, events, given.samples, given.max_evaluations, given.tolerance)


@dataclass(frozen=True)
class Block:
    model: Model
    space: Space
    plan: "Plan"
    seed: int
    size: int

    @property
    def outputs(self) -> list[str]:
        conditions = [condition for event in self.plan.events.values() for condition in event]
        return list(dict.fromkeys(self.plan.outputs + outputs_in(conditions, self.model)))

    def cases(self, block: int) -> list[Values]:
        sequence = SobolSequence.scrambled(len(self.space.dimensions), seeded(self.seed, "propagate"))
        unit = sequence.points(block * self.size, self.size)
        return [{**self.space.held, **self.space.columns(unit)}]

    def summary(self, cases: Sequence[Values], batches: Iterator[Batch]) -> Floats:
        """The count of each event, then the sketch of each output."""
        batch = next(batches)
        known = self.model.complete(cases[0]) | batch.outputs
        seen = [np.count_nonzero(holds(event, known) & (batch.status == 0)) for event in self.plan.events.values()]
        return np.concatenate([seen, *(sketch(batch.outputs[name]) for name in self.plan.outputs)])


@dataclass(frozen=True)
class Plan:
    outputs: list[str]
    events: dict[str, tuple[Condition, ...]]
    samples: int
    max_evaluations: int | None = None
    tolerance: float | None = None

    def _blocks(self, study: Study) -> Blocks:
        room = MOST_VALUES_IN_A_BLOCK // (4 * len(study.uncertain) + len(study.model.outputs))
        return Blocks.covering(self.samples, min(LARGEST_BLOCK, 1 << room.bit_length() - 1))

    def cost(self, study: Study) -> Cost:
        if self.max_evaluations:
            return Cost(self.max_evaluations, "the tolerance is met" if self.tolerance else "the spread is found")
        return Cost(self._blocks(study).samples, besides=RARE_CASES * bool(self.events))

    def run(self, session: Session) -> Propagation:
        space = Space.of(session.study, session.current(), (), session.study.uncertain)
        blocks = self._blocks(session.study)
        budget = spendable(session, self.max_evaluations) if self.max_evaluations else blocks.samples
        known = None
        if self.tolerance or budget < min(blocks.samples, DEFAULT_SAMPLES):
            from thermoq.studies.analyses.surrogate_propagate import propagate

            found, cases = propagate(session, space, self.outputs, self.events, budget, self.tolerance)
            known = cases.unit, cases.batch
        elif budget < blocks.samples:
            found = self._sample(
                session, space, replace(self, samples=1 << budget.bit_length() - 1)._blocks(session.study)
            )
            session.note(f"[propagate] max_evaluations leaves room for {found.samples} of the {self.samples} samples.")
        else:
            session.note(*blocks.rounding_note("propagate", self.samples))
            found = self._sample(session, space, blocks)
        if any(is_rare(event.value, 0 if known else found.samples) for event in found.events):
            from thermoq.studies.analyses.rare_events import follow_rare_events

            # Unasked, a slow model gets at most as many cases again.
            unasked = None if session.model.traits.cheap else found.samples
            more = budget - found.samples if self.max_evaluations else unasked
            found = follow_rare_events(session, space, self.events, found, more, known)
        findings = [
            _spread_finding(name, spread, session.model.outputs[name])
            for name, spread in found.outputs.items()
            if spread.surrogate is None or spread.surrogate.fits
        ]
        findings += [_event_finding(event, found.samples, session.model) for event in found.events]
        return found.model_copy(update={"findings": findings + found.findings})

    def _sample(self, session: Session, space: Space, blocks: Blocks) -> Propagation:
        block = Block(session.model, space, self, session.study.seed, blocks.size)
        numbers = np.array(session.evaluator.summaries("samples", block, range(blocks.number)))
        tally = session.report_tally("propagate", space.names)
        undefined = tally.failures.total() / blocks.samples
        counts, sketches = np.split(numbers, [len(self.events)], axis=1)
        parts = np.split(sketches, len(self.outputs), axis=1) if self.outputs else []
        spreads = {name: describe(part, blocks.size) for name, part in zip(self.outputs, parts, strict=True)}
        events = [
            Event(**dict(probability(seen, blocks.size)), event=text, seen=int(seen.sum()), undefined_share=undefined)
            for text, seen in zip(self.events, counts.T, strict=True)
        ]
        return Propagation(
            samples=blocks.samples,
            outputs=spreads,
            events=events,
            undefined_share=undefined,
            undefined_reasons=tally.reasons(),
        )


def _spread_finding(name: str, spread: Spread, quantity: Quantity) -> str:
    if spread.p05 is None or spread.p95 is None:
        return f"{name} is undefined in every sample."
    display = display_of(quantity)
    digits = digits_to_part(spread.p05, spread.p95, display)
    low, high = (show(value, display, digits=digits) for value in (spread.p05, spread.p95))
    text = (
        f"{name} is constant at {low}" if spread.sd == 0 else f"{name} lies between {low} and {high} in 9 cases of 10"
    )
    if spread.undefined_share:
        share = percent(spread.undefined_share)
        return f"{text}, where it is defined. These figures leave out the {share} where it is not."
    return f"{text}."


def _event_finding(event: Event, samples: int, model: Model) -> str:
    def setting(name: str, value: Setting) -> str:
        return f"{name} = {show(value, display_of(model.inputs[name]))}"

    if event.undefined_share == 1:
        return f"{event.event} cannot be judged: every sample is undefined."
    if event.value == 0 and not event.seen:
        bound = odds(event.high, rounded="up")
        text = f"{event.event} was never seen in {samples} samples: its probability is below {bound}."
    elif event.value == 1 and event.seen == samples:
        text = f"{event.event} held in all {samples} samples: its probability is above {percent(event.low)}."
    else:
        chance = show_estimate(event, CHANCE)
        text = f"{event.event} has a probability {'' if chance.startswith(('below', 'above')) else 'of '}{chance}."
    said = [text, *tail_sentences(event, setting)]
    if event.undefined_share and event.tail and event.value > 0.5:
        said.append(f"Its failures include the {odds(event.undefined_share)} of cases that are undefined.")
    elif event.undefined_share:
        total = odds(min(event.value + event.undefined_share, 1))
        said.append(
            f"Undefined samples are failures too: if this event is a failure, the chance of failing is {total}."
        )
    return " ".join(said)
