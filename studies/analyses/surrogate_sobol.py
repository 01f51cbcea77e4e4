"""`[sobol]` within a budget: from a surrogate, unless the budget is large enough for sampling to serve better."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from thermoq.results.records.sobol import Convergence, Sensitivity
from thermoq.results.wording import counted, listed
from thermoq.studies.analyses.factors import Varied
from thermoq.studies.execution.budget import spendable
from thermoq.studies.execution.session import Session
from thermoq.studies.metamodel.coordinates import Coordinates
from thermoq.studies.metamodel.indices import Decomposition
from thermoq.studies.metamodel.propagation import width
from thermoq.studies.metamodel.refinement import RefinedCases
from thermoq.studies.metamodel.sensitivity import sensitivity
from thermoq.studies.metamodel.true_cases import MOST_FITTED, TrueCases, rounds
from thermoq.studies.study import Cost, Study

FEWEST_BASE_SAMPLES = 256
"""With fewer, sampling is no rival to a surrogate."""
SAMPLED_REACH = 0.25
"""Over the root of the base samples, this is about how far sampling's intervals reach at best."""
ADVICE = "Raise max_evaluations."

Found = dict[str, Sensitivity]


@dataclass(frozen=True)
class Plan:
    varied: Varied
    tolerance: float | None
    second_order: bool
    max_evaluations: int
    samples: int
    """The base samples that would make a surrogate needless."""
    sample: Callable[[Session, int], Found]
    """Plain sampling, with at most so many base samples."""

    def cost(self, study: Study) -> Cost:
        return Cost(self.max_evaluations, "the tolerance is met" if self.tolerance else "the indices are found")

    def run(self, session: Session) -> Found:
        budget, factors = spendable(session, self.max_evaluations), self.varied.count_factors(session.study)
        rows = 2 + factors * (2 if self.second_order and factors > 1 else 1)
        # For a slow model a tolerance is nearly always met sooner by a surrogate.
        is_urgent = self.tolerance and not session.model.traits.cheap
        if not is_urgent and budget >= rows * self.samples:
            return self.sample(session, max(_affordable(budget // rows), self.samples))
        found, spent = self._from_surrogates(session, min(budget, MOST_FITTED))
        samples = _affordable((budget - spent) // rows)
        wanted = self.tolerance or SAMPLED_REACH / np.sqrt(max(samples, 1))
        if samples >= FEWEST_BASE_SAMPLES and _widest(found) > wanted:
            session.note(f"[sobol] A surrogate of {spent} cases left wide intervals, so the model was sampled too.")
            return _better_of(found, self.sample(session, samples), spent)
        if spent == MOST_FITTED < budget:
            session.note(f"[sobol] The run ended at {spent} cases, the most that a surrogate is fitted to.")
        if doubted := [name for name, one in found.items() if one.doubt]:
            session.warn(f"[sobol] The surrogate of {listed(doubted)} does not fit: do not use its estimates. {ADVICE}")
        elif self.tolerance and _widest(found) > self.tolerance:
            session.warn(
                f"[sobol] The tolerance of {self.tolerance:g} was not reached: after {counted(spent, 'case')} an "
                f"interval still reaches {_widest(found):.2g}. {ADVICE}"
            )
        return found

    def _from_surrogates(self, session: Session, most: int) -> tuple[Found, int]:
        space, factors = self.varied.space(session, "sobol")
        coordinates = Coordinates.of(space, session.model)
        decomposition = Decomposition(coordinates, factors, self.second_order and len(factors) > 1, session.study.seed)
        outputs = self.varied.outputs
        cases, history = RefinedCases(TrueCases(session, coordinates, outputs)), list[Found]()
        for size in rounds(len(space.dimensions), most) if self.tolerance else [most]:
            cases.extend_to(size)
            points, guided = cases.points, cases.guided
            history.append({n: sensitivity(n, points, cases.values(n), decomposition, ADVICE, guided) for n in outputs})
            # One round alone may have missed a feature that the next one meets.
            if len(history) > 1 and max(_widest(history[-1]), _change(*history[-2:])) <= (self.tolerance or 0):
                break
        reasons = session.report_tally("sobol", space.names).reasons()
        return {
            name: one.model_copy(
                update={
                    "varied": self.varied.scope,
                    "undefined_reasons": reasons if one.undefined_share else {},
                    "convergence": [_step(step[name]) for step in history if step[name].ST],
                }
            )
            for name, one in history[-1].items()
        }, len(cases)


def _affordable(samples: int) -> int:
    """The most base samples, up to these, that are a power of two, which sampling does not round up."""
    return 1 << samples.bit_length() >> 1


def _reach(found: Sensitivity) -> float:
    return max(map(width, (*found.S1.values(), *found.ST.values(), *found.S2.values())), default=0.0)


def _widest(found: Mapping[str, Sensitivity]) -> float:
    return max(np.inf if one.doubt else _reach(one) for one in found.values())


def _change(before: Found, now: Found) -> float:
    if any(before[name].ST.keys() != one.ST.keys() for name, one in now.items()):
        return np.inf
    pairs = ((index, before[name].ST[factor]) for name, one in now.items() for factor, index in one.ST.items())
    return max((abs(new.value - old.value) for new, old in pairs), default=0.0)


def _step(found: Sensitivity) -> Convergence:
    return Convergence(samples=found.samples, widest=_reach(found), ST={n: i.value for n, i in found.ST.items()})


def _better_of(predicted: Found, sampled: Found, spent: int) -> Found:
    """Sampling sees more of the model, so its word stands on whether an output varies and is defined."""
    better = {}
    for name, one in sampled.items():
        rival = predicted[name]
        wins = one.state == rival.state == "varies" and _widest({name: rival}) < _widest({name: one})
        kept = rival if wins or rival.state == "undefined" != one.state else one
        better[name] = kept.model_copy(update={"evaluations": spent + one.evaluations})
    return better
