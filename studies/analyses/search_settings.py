"""What `[optimize]` and `[size]` share: their budget, and handing a session's study to a search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, TypeVar

from pydantic import Field

from thermoq.models.batch import Batch, Values
from thermoq.models.user.interruptible import interruptibly
from thermoq.optim.problem import Constraint, Evaluate, Goal, Problem, Scatter, Settings, Variable
from thermoq.results.records.optimize import Optimum
from thermoq.results.records.size import Sizing
from thermoq.studies.execution.session import Session
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.expressions import read_constraints
from thermoq.studies.reading.section import Count, Shape, Texts, Typed
from thermoq.studies.reading.time_limit import read_time_limit
from thermoq.studies.statistics.joint_distribution import Space, seeded, unit_block
from thermoq.studies.study import Cost

LEAST_PATIENCE = 10.0
"""Seconds. It covers the start of a worker process."""

Found = TypeVar("Found", Optimum, Sizing)


class SearchSection(Shape):
    subject_to: Texts | None = None
    """Such as "duration <= 6 h" or "P(duration <= 6 h) >= 0.95"."""
    samples: Annotated[Count, Field(le=limits.SEARCH_SAMPLES)] | None = None
    """How many samples of the uncertain inputs a statistic or a probability rests on."""
    max_evaluations: Annotated[Count, Field(ge=2)] | None = None
    """The most cases that the search may evaluate."""
    batch: Annotated[Count, Field(le=limits.BATCH)] | None = None
    """How many cases a Bayesian search proposes at once, for as many workers; 4 by default."""
    timeout: Typed | None = None
    """The longest that it may take, such as "10 min"."""


@dataclass(frozen=True)
class Search:
    section: str
    constraints: tuple[Constraint, ...]
    settings: Settings

    @property
    def cost(self) -> Cost:
        until = "the search converges" + " or its time is up" * (self.settings.timeout is not None)
        return Cost(self.settings.max_evaluations, until)

    def run(
        self,
        search: Callable[[Problem, Evaluate], Found],
        session: Session,
        variables: list[Variable],
        goals: tuple[Goal, ...],
    ) -> Found:
        """Search over these inputs."""
        study, current, names = session.study, session.current(), [variable.name for variable in variables]
        start, most = study.model.complete(current), self.settings.max_evaluations
        space = Space.of(study, current, (), study.uncertain)
        problem = Problem(
            model=study.model,
            fixed={name: value for name, value in space.held.items() if name not in names},
            variables=tuple(variables),
            start={name: float(start[name]) for name in names},
            goals=goals,
            constraints=self.constraints,
            scatter=partial(_scatter, space, study.seed) if study.uncertain else None,
            scatter_at=space.scatter if study.uncertain else None,
            dimensions=len(space.dimensions),
            # The run evaluates one case more, to see that the model repeats itself.
            settings=replace(
                self.settings, seed=study.seed, max_evaluations=most and most - 1, storage=session.storage
            ),
        )
        # A case that merely outlasts the search is paid for, and may finish. One that hangs may not.
        longest = self.settings.timeout and max(2 * self.settings.timeout, LEAST_PATIENCE)
        evaluate = partial(session.evaluator.evaluate, longest=longest)
        compiled_here = study.model.traits.cheap and not study.model.is_builtin and study.case_timeout is None
        found = _on_one_thread(search, problem, evaluate) if compiled_here else search(problem, evaluate)
        # A search strays on purpose into cases with no solution; only the user's own code failing is news.
        if not study.model.is_builtin:
            session.report_tally(self.section, list(dict.fromkeys(names + space.names)))
        session.warn(*found.warnings)
        return found

    def shared_between(self, searches: int) -> "Search":
        most, timeout = self.settings.max_evaluations, self.settings.timeout
        each = replace(
            self.settings, max_evaluations=most and max(most // searches, 2), timeout=timeout and timeout / searches
        )
        return replace(self, settings=each)


def _on_one_thread(search: Callable[[Problem, Evaluate], Found], problem: Problem, evaluate: Evaluate) -> Found:
    """A user's compiled code runs off the main thread. A thread for each batch would double a search's time."""
    abandoned = False

    def while_wanted(values: Values, outputs: Sequence[str] | None) -> Batch:
        if abandoned:
            raise KeyboardInterrupt
        return evaluate(values, outputs)

    try:
        return interruptibly(lambda: search(problem, while_wanted))
    finally:
        abandoned = True


def _scatter(space: Space, seed: int, samples: int, stream: int) -> Scatter:
    return space.scatter(unit_block(len(space.dimensions), samples, seeded(seed, "search", stream)))


def read_search(given: SearchSection, context: Context, section: str) -> Search:
    constraints = read_constraints(given.subject_to, context, section)
    context.constraints += constraints
    samples = given.samples and 1 << max(given.samples - 1, 15).bit_length()
    if samples != given.samples:
        context.notes.append(f"[{section}] samples = {given.samples} is rounded up to {samples}, a power of two.")
    timeout = read_time_limit(given.timeout, context.document, section, "timeout")
    if given.batch and not given.max_evaluations and "max_evaluations" not in context.faulty_keys:
        context.document.fault((section, "batch"), "batch is for a Bayesian search, which needs max_evaluations.")
    settings = Settings(samples=samples, max_evaluations=given.max_evaluations, timeout=timeout)
    return Search(section, constraints, replace(settings, batch=given.batch or settings.batch))
