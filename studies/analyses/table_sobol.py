"""`[sobol]` with `data`: the indices of cases that the user already has, with no model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from thermoq.models.batch import Floats
from thermoq.models.given_cases import GivenCases
from thermoq.models.model import Model
from thermoq.results.records.sobol import Sensitivity
from thermoq.results.wording import counted, listed, percent
from thermoq.studies.analyses.factors import read_groups
from thermoq.studies.analyses.sobol import Section
from thermoq.studies.execution.session import Session
from thermoq.studies.metamodel.coordinates import Coordinates
from thermoq.studies.metamodel.cross_validation import FOLDS, varies
from thermoq.studies.metamodel.indices import Decomposition
from thermoq.studies.metamodel.propagation import width
from thermoq.studies.metamodel.sensitivity import sensitivity
from thermoq.studies.metamodel.true_cases import MOST_FITTED
from thermoq.studies.reading.case_table import read_case_table
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.document import Document
from thermoq.studies.reading.limits import FEWEST_FITTED
from thermoq.studies.reading.section import as_list
from thermoq.studies.reading.tables.cells import lines_named
from thermoq.studies.statistics import given_data
from thermoq.studies.statistics.distributions import Listed
from thermoq.studies.statistics.joint_distribution import Dimension, Space, seeded
from thermoq.studies.statistics.sensitivity_findings import ranked, ties
from thermoq.studies.study import Cost, Study

ADVICE = "Add cases to the table, and see that it has a column for every input that changed."
MOST_ROWS_FOR_DELTA = 4096


def read(given: Section, document: Document) -> "tuple[Model, Plan] | None":
    """The table as a model that has only its own cases. None after a fault."""
    for key in sorted(given.model_fields_set & {"samples", "max_evaluations"}):
        document.fault(("sobol", key), f"{key} has no use with data, since no case is run.")
    outputs, is_all = as_list(given.outputs), isinstance(given.over, str) and given.over.strip().casefold() == "all"
    if not outputs:
        document.fault(("sobol", "outputs"), "outputs is missing. With data, it names the columns that are results.")
    if not given.over:
        document.fault(("sobol", "over"), "over lists nothing.")
    over = None if is_all else as_list(given.over)
    model = read_case_table(given.data, given.sheet, outputs, over, document) if outputs and given.data else None
    if model is None:
        return None
    assert isinstance(model.engine, GivenCases)
    for output in model.outputs:
        for cause in _faults_of(model.engine, list(model.inputs), output):
            document.fault(("sobol", "data"), f"data: {model.name} {cause}")
    groups = read_groups(given.groups, list(model.inputs), Context(document, model, [model]), "sobol")
    return model, Plan(model.engine, groups, given.second_order, given.tolerance)


@dataclass(frozen=True)
class Plan:
    cases: GivenCases
    groups: dict[str, list[str]]
    second_order: bool
    tolerance: float | None

    def cost(self, study: Study) -> Cost:
        return Cost(0)

    def run(self, session: Session) -> dict[str, Sensitivity]:
        found = {output: self._analyse(session, output) for output in session.model.outputs}
        if doubted := [name for name, one in found.items() if one.doubt]:
            session.warn(f"[sobol] The surrogate of {listed(doubted)} does not fit: do not use its estimates.")
        widest = max((width(i) for one in found.values() for i in (*one.S1.values(), *one.ST.values())), default=0)
        if self.tolerance and widest > self.tolerance:
            session.warn(
                f"[sobol] The tolerance of {self.tolerance:g} was not reached: an interval reaches {widest:.2g}. "
                f"{ADVICE}"
            )
        return found

    def _analyse(self, session: Session, output: str) -> Sensitivity:
        model, columns = session.model, self.cases.columns
        whole = _whole_rows(self.cases, [*model.inputs, output])
        if gaps := np.array(self.cases.lines)[~whole].tolist():
            session.warn(
                f"[sobol] The indices of {output} leave out {counted(len(gaps), 'row')} of {model.name} with a gap "
                f"({lines_named(gaps)}). If those are runs that failed, the indices do not hold where they did."
            )
        # A table is often sorted, and a run of its rows must stand for all of it.
        rows = seeded(session.study.seed, "given data").permutation(np.flatnonzero(whole))
        inputs = {name: columns[name][rows] for name in model.inputs if varies(columns[name][rows])}
        if fixed := [name for name in model.inputs if name not in inputs]:
            session.note(f"[sobol] The rows that give {output} have only one value of {listed(fixed)}.")
        values, choices = columns[output][rows], {name for name in inputs if model.inputs[name].choices}
        if varies(values) and (dependent := given_data.dependent_columns(inputs, choices)):
            session.warn(
                f"[sobol] In {model.name}, some columns depend on others: {listed(dependent)}. So there are no total "
                "indices, and each input's share includes the effects of those that move with it. If a column is "
                "a result and not an input, name it in outputs, or list the inputs in over."
            )
            found = _of_dependent(output, inputs, values, choices, dependent, session.study.seed)
        else:
            found = self._of_independent(session, output, inputs, values, choices)
        share = float(np.isnan(columns[output]).mean())
        counts = {"samples": rows.size, "evaluations": rows.size, "undefined_share": share}
        return found.model_copy(update={"table": model.name, **counts})

    def _of_independent(
        self, session: Session, output: str, inputs: Mapping[str, Floats], values: Floats, choices: set[str]
    ) -> Sensitivity:
        stated = {n: Listed.of(x) if n in choices else given_data.distribution_of(x) for n, x in inputs.items()}
        space = Space(tuple(Dimension(name, distribution) for name, distribution in stated.items()), {}, {})
        if even := [name for name, distribution in stated.items() if not isinstance(distribution, Listed)]:
            session.note(f"[sobol] Taken as uniform from their least value to their greatest: {listed(even)}.")
        if values.size > MOST_FITTED:
            session.note(f"[sobol] The surrogate of {output} is fitted to {MOST_FITTED} rows, drawn at random.")
        groups = {label: [name for name in members if name in inputs] for label, members in self.groups.items()}
        coordinates, factors = Coordinates.of(space, session.model), space.groups(groups)
        pairs = self.second_order and len(factors) > 1
        if rivals := _without_each(space, inputs):
            session.note(
                "[sobol] The intervals also allow for how roughly so many rows show the inputs' distributions."
            )
        decomposition = Decomposition(coordinates, factors, pairs, session.study.seed, rivals)
        points = coordinates.points([x[:MOST_FITTED] for x in inputs.values()])
        return sensitivity(output, points, values[:MOST_FITTED], decomposition, ADVICE)


def _whole_rows(cases: GivenCases, names: list[str]) -> NDArray[np.bool_]:
    return np.asarray(~np.isnan([cases.columns[name] for name in names]).any(axis=0))


def _faults_of(cases: GivenCases, inputs: list[str], output: str) -> list[str]:
    whole = _whole_rows(cases, [*inputs, output])
    if whole.sum() < FEWEST_FITTED:
        return [f"has {counted(whole.sum(), 'row')} with {output} and every input, and needs at least {FEWEST_FITTED}."]
    if not any(varies(cases.columns[name][whole]) for name in inputs):
        return [f"has no input that changes in the rows that give {output}."]
    return []


def _without_each(space: Space, inputs: Mapping[str, Floats]) -> list[Space]:
    """The inputs' distributions as the table shows them without each fold of its rows. None if it was designed."""
    drawn = {name: x for name, x in inputs.items() if not given_data.is_designed(x)}

    def without(fold: int) -> Space:
        kept = {name: np.delete(x, np.s_[fold::FOLDS]) for name, x in drawn.items()}
        dimensions = (Dimension(d.name, Listed.of(kept[d.name])) if d.name in kept else d for d in space.dimensions)
        return replace(space, dimensions=tuple(dimensions))

    return [without(fold) for fold in range(FOLDS)] if drawn else []


def _of_dependent(
    output: str, inputs: Mapping[str, Floats], values: Floats, choices: set[str], dependent: list[str], seed: int
) -> Sensitivity:
    first = {name: given_data.first_order(x, values, is_choice=name in choices) for name, x in inputs.items()}
    few = slice(MOST_ROWS_FOR_DELTA)
    clear = [name for name in ranked(first) if first[name].low]
    shares = listed(f"{name} ({percent(round(first[name].value, 2))})" for name in clear[:4])
    findings = [
        f"Some columns depend on others ({listed(dependent)}), so {output} has no total indices.",
        f"Knowing one input alone explains this much of the variance of {output}: {shares}."
        if clear
        else f"No input alone explains a share of the variance of {output} that is distinguishable from zero.",
        *ties(first, clear),
        "A share includes the effects of the inputs that move with it. It shows no cause, and a small one does not "
        "mean that the input can be fixed.",
    ]
    return Sensitivity(
        state="varies",
        method="given_data",
        S1=first,
        delta={name: given_data.delta(x[few], values[few], is_choice=name in choices) for name, x in inputs.items()},
        delta_by_chance=given_data.delta_by_chance(values[few], seeded(seed, "delta")),
        dependent=dependent,
        undefined_share=0.0,
        mean=values.mean(),
        sd=values.std(),
        samples=values.size,
        evaluations=values.size,
        findings=findings,
    )
