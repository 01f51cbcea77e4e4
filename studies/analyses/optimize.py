"""`[optimize]`: the best design under constraints; with several objectives, the Pareto front."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import Field

from thermoq.models.errors import InputError, recognise, suggest
from thermoq.optim.problem import SAMPLERS, Goal, Measure, Settings, Variable
from thermoq.results.records.optimize import Optimum
from thermoq.studies.analyses.search_settings import Search, SearchSection, read_search
from thermoq.studies.execution.session import Session
from thermoq.studies.reading import limits
from thermoq.studies.reading.context import Context, NotForThisModel
from thermoq.studies.reading.document import quoted
from thermoq.studies.reading.expressions import parse_measure, require_uncertainty
from thermoq.studies.reading.section import Count, Texts, as_list
from thermoq.studies.study import Cost, Study

MOST_OBJECTIVES = 3
SENSES: tuple[Literal["minimize", "maximize"], ...] = ("minimize", "maximize")


class Section(SearchSection):
    """A search over the inputs in [design]."""

    minimize: Texts | None = None
    """An output, or "mean(cost)", "sd(cost)", "p95(cost)". Two or three objectives give a Pareto front."""
    maximize: Texts | None = None
    sampler: Annotated[Any, Field(json_schema_extra={"enum": [*SAMPLERS]})] = None
    """Search with Optuna's "tpe", "cmaes", "nsga2" or "qmc", and then polish. In Python, any Optuna sampler."""
    trials: Annotated[Count, Field(le=limits.TRIALS)] | None = None
    """How many designs the sampler proposes; 200 by default."""


def read(given: Section, context: Context) -> "Plan":
    document, goals = context.document, []
    for sense in SENSES:
        for place, text in enumerate(as_list(getattr(given, sense))):
            with document.at("optimize", sense, place, lead=f"{sense} {quoted(text)}:"):
                goals.append(Goal(_objective(text, context), sense))
    asked = len(as_list(given.minimize) + as_list(given.maximize))
    if not 1 <= asked <= MOST_OBJECTIVES and not context.faulty_keys & set(SENSES):
        document.fault(
            ("optimize", ""), f"minimize and maximize must name 1 to {MOST_OBJECTIVES} objectives, not {asked}."
        )
    if len({goal.measure.text for goal in goals}) < len(goals):
        document.fault(("optimize", ""), "An objective is given twice.")
    if not context.mentioned["design"]:
        context.nothing_to_do(("optimize", ""), "There is nothing to search: [design] lists no input.")
    search = read_search(given, context, "optimize")
    if given.sampler is not None:
        with document.at("optimize", "sampler"):
            sampler, trials = _sampler(given.sampler, asked), given.trials or Settings.trials
            search = replace(search, settings=replace(search.settings, sampler=sampler, trials=trials))
    elif given.trials:
        document.fault(
            ("optimize", "trials"),
            'trials needs a sampler, such as sampler = "tpe". To bound the default search, give max_evaluations.',
        )
    return Plan(tuple(goals), search)


def _sampler(given: object, objectives: int) -> object:
    if isinstance(given, str):
        given = recognise(given, SAMPLERS)
        if given not in SAMPLERS:
            raise InputError(f"sampler = {quoted(given)} is not known. {suggest(given, SAMPLERS)}")
        is_cmaes = given == "cmaes"
    else:
        from optuna.samplers import BaseSampler, CmaEsSampler

        if not isinstance(given, BaseSampler):
            names = ", ".join(map(quoted, SAMPLERS))
            raise InputError(f"sampler = {quoted(given)} must be one of {names}, or an instance of an Optuna sampler.")
        is_cmaes = isinstance(given, CmaEsSampler)
    if is_cmaes and objectives > 1:
        raise InputError('sampler = "cmaes" takes one objective. For several, use "nsga2" or "tpe".')
    return given


def _objective(text: str, context: Context) -> Measure:
    try:
        measure = parse_measure(text, context)
    except NotForThisModel as absent:
        raise InputError(f"{context.model.name} has no {absent}, so the models cannot be ranked on it.") from None
    require_uncertainty(measure, context)
    return measure


@dataclass(frozen=True)
class Plan:
    goals: tuple[Goal, ...]
    search: Search

    def cost(self, study: Study) -> Cost:
        most = "millions" if study.model.is_builtin or study.uncertain else "tens of thousands"
        return replace(self.search.cost, guess=f"from hundreds of cases to {most} (max_evaluations sets a limit)")

    def run(self, session: Session) -> Optimum:
        from thermoq.optim.optimize import optimize

        study = session.study
        if not study.design:
            # A compared model may have none of the design inputs. It is judged as it stands, on a range of one value.
            case = session.model.complete(session.current())
            name = next((name for name in case if name not in study.uncertain), next(iter(case)))
            value = float(case[name])
            found = self.search.run(optimize, session, [Variable(name, value, value, levels=(value,))], self.goals)
            return found.model_copy(update={"design": {}, "freedom": {}, "start": None})
        found = self.search.run(optimize, session, list(study.design.values()), self.goals)
        session.hold(found.design)
        # The middle of a range, which stands in for a missing default, is nobody's design to save against.
        has_start = all(name in study.fixed or study.model.inputs[name].default is not None for name in study.design)
        return found if has_start else found.model_copy(update={"start": None})
