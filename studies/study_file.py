"""Checks a whole study, and reports all its faults at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from thermoq.models.declaration import Preset
from thermoq.models.errors import InputError, recognise, suggest
from thermoq.models.fluid_choice import with_fluids, without_lapsed_ranges
from thermoq.models.formulas.extension import NO_MODEL
from thermoq.models.model import Model
from thermoq.models.units import si_size
from thermoq.studies.analyses.catalogue import ANALYSES, analysis
from thermoq.studies.reading import limits
from thermoq.studies.reading.assumed import assumed_inputs
from thermoq.studies.reading.context import Context
from thermoq.studies.reading.correlations import read_correlations
from thermoq.studies.reading.currency import OURS, priced_in, read_currency, unset_prices
from thermoq.studies.reading.design import Ranges, read_variable
from thermoq.studies.reading.document import Document, TooManyFaults, open_document, quoted
from thermoq.studies.reading.fluids import FluidEntry, read_fluids
from thermoq.studies.reading.formulas import FormulaTable, Parameters, add_formulas
from thermoq.studies.reading.measured import join_columns
from thermoq.studies.reading.model_reference import read_model
from thermoq.studies.reading.section import Shape, Typed, Whole, read_section, table_of
from thermoq.studies.reading.time_limit import read_time_limit
from thermoq.studies.reading.uncertain import Entry, read_uncertain
from thermoq.studies.statistics.distributions import Column, Listed
from thermoq.studies.statistics.joint_distribution import Uncertain
from thermoq.studies.study import Plan, Study

ModelReference = str | SkipJsonSchema[Callable[..., Any]]


class Head(Shape):
    """A thermoq study."""

    title: str | None = None
    project: str = ""
    """For the report's title block, as is `author`."""
    author: str = ""
    model: ModelReference | Annotated[list[ModelReference], Field(max_length=limits.MODELS)] | None = None
    """A built-in model, "file.py:function", a program's "solver.toml", "tank.fmu", or a list of models to compare."""
    seed: Annotated[Whole, Field(ge=0, le=2**63 - 1)] = 0
    assumptions: Literal["report", "include", "ignore"] = "report"
    """Of the inputs left at our defaults. With "include", their plausible ranges join [uncertain]."""
    currency: str = OURS
    """The money that prices and costs are in, such as "EUR". Nothing is converted."""
    parameters: Parameters = {}
    """New inputs for the formulas, each with its value and unit."""
    formulas: FormulaTable = {}
    """New outputs: yearly_cost = "runs * nitrogen_mass * nitrogen_price"."""
    case_timeout: Typed | None = None
    """The longest that one case of your own model may take, such as "10 min". One that takes longer is undefined."""
    inputs: dict[str, Annotated[Any, Field(json_schema_extra={"type": ["string", "number", "boolean"]})]] = {}
    """Fixed inputs, with their units. For an input that is in [design] too, the starting design."""
    fluids: Annotated[dict[str, Any], table_of(FluidEntry)] = {}
    """Your own fluids, as further choices for hot_fluid, cold_fluid and fuel."""
    design: Ranges = {}
    """What a search may change."""
    uncertain: Annotated[dict[str, Any], table_of(Entry)] = {}
    """The inputs that are known only as a distribution."""
    correlations: dict[str, Annotated[Any, Field(json_schema_extra={"type": "number"})]] = {}
    """Rank correlations of uncertain inputs: "air_temperature, solar_flux" = 0.6."""


@dataclass(frozen=True)
class StudyFile:
    document: Document
    studies: list[Study]
    """One for each model."""
    compares: bool
    title: str | None


def read_study(source: Path | Mapping[str, Any], seed: int | None = None) -> StudyFile:
    document = open_document(source)
    try:
        checked = _check(document, seed)
    except TooManyFaults as faults:
        raise InputError(*faults.args) from None
    if document.faults():
        raise InputError(*document.faults())
    return checked


def _check(document: Document, seed: int | None) -> StudyFile:
    tables: dict[str, Any] = {}
    known = [*Head.model_fields, *ANALYSES]
    for typed, value in document.data.items():
        name = recognise(str(typed), known)
        if name in tables or name not in known:
            cause = (
                "is given twice." if name in tables else f"is not a key or section of a study. {suggest(name, known)}"
            )
            document.fault((name,), f"{name} {cause}")
        else:
            tables[name] = value
    head, faulty = read_section(Head, {n: v for n, v in tables.items() if n not in ANALYSES}, document, ())
    sections = {n: read_section(analysis(n).Section, tables[n], document, (n,)) for n in ANALYSES if n in tables}
    if seed is not None and seed < 0:
        document.fault((), f"The seed must be zero or more, not {seed}.")
    if "sobol" in sections and (sections["sobol"][0].data or "data" in sections["sobol"][1]):
        studies = _read_for_table(head, sections, document, head.seed if seed is None else seed)
        return StudyFile(document, studies, False, head.title)
    if not head.model and not head.formulas and not faulty & {"model", "formulas"}:
        document.fault(
            ("model",),
            'model is missing. Write model = "recuperative" above the first table; thermoq models lists them.',
        )
    currency = OURS
    with document.at("currency", lead=f"currency = {quoted(head.currency)}"):
        currency = read_currency(head.currency)
    head = head.model_copy(update={"currency": currency})
    models = [priced_in(model, currency) for model in _find_models(head, document)]
    if not head.model and head.formulas and "model" not in faulty:
        models = [NO_MODEL]
    fluids = read_fluids(head.fluids, models, document)
    models = [with_fluids(model, fluids.fitted) for model in models]
    contexts = [Context(document, model, models, [*fluids.notes], [*fluids.warnings]) for model in models]
    for context in contexts:
        context.unknown_in |= faulty | (set(map(str, document.data)) - set(known) if document.faults() else set())
    if not add_formulas(head.parameters, head.formulas, contexts):
        contexts = []  # the other tables cannot be checked against only some of the names
    _check_shared_names([context.model for context in contexts], document)
    studies = [_read_for_model(head, sections, context, head.seed if seed is None else seed) for context in contexts]
    # In a comparison a section may be idle for some models, but not for all.
    for key, message in contexts[0].idle if contexts and not document.faults() else ():
        if all((key, message) in context.idle for context in contexts):
            document.fault(key, message)
    return StudyFile(document, studies, isinstance(head.model, list), head.title)


def _read_for_table(
    head: Head, sections: Mapping[str, tuple[Any, set[str]]], document: Document, seed: int
) -> list[Study]:
    """A study of cases that the user already has."""
    from thermoq.studies.analyses import table_sobol

    for name in sorted({*head.model_fields_set, *sections} - {"title", "project", "author", "seed", "sobol"}):
        document.fault((name,), f"{name} has no use here: with [sobol] data, the table takes the place of a model.")
    given, faulty = sections["sobol"]
    if faulty or not (found := table_sobol.read(given, document)):
        return []
    model, plan = found
    study = Study(head.title or model.title, model, seed, {}, {}, {}, {}, {"sobol": plan}, tuple(document.notes))
    return [replace(study, project=head.project, author=head.author)]


def _find_models(head: Head, document: Document) -> list[Model]:
    """All of them, or none: the names in the tables cannot be checked against only some."""
    references = head.model if isinstance(head.model, list) else [head.model] * bool(head.model)
    models: dict[str, Model] = {}
    for place, reference in enumerate(references):
        with document.at("model", place, lead="model:"):
            model = read_model(reference or "", document.folder)
            if model.name in models:
                raise InputError(f"{model.name} is listed twice.")
            models[model.name] = model
    return list(models.values()) if len(models) == len(references) else []


def _check_shared_names(models: list[Model], document: Document) -> None:
    for first, second in combinations(models, 2):
        ours, theirs = ({**model.inputs, **model.outputs} for model in (first, second))
        for name in (name for name in ours if name in theirs):
            if si_size(ours[name].unit).powers != si_size(theirs[name].unit).powers:
                units = f'"{ours[name].unit}" in {first.name} and "{theirs[name].unit}" in {second.name}'
                document.fault(("model",), f"model: {name} is in {units}, so the two cannot be compared.")


def _read_for_model(head: Head, sections: Mapping[str, tuple[Any, set[str]]], context: Context, seed: int) -> Study:
    document = context.document
    fixed, uncertain = {}, {}
    for name, typed in context.entries(head.inputs, "inputs"):
        with document.at("inputs", name):
            fixed[name] = context.value(name, typed, name)
    for name, raw in context.entries(head.design, "design"):
        if variable := read_variable(name, raw, context, ("design", name)):
            context.design[name] = variable
    for name, raw in context.entries(head.uncertain, "uncertain"):
        if name in context.mentioned["inputs"] and name not in context.mentioned["design"]:
            document.fault(("uncertain", name), f"{name} is fixed in [inputs] too. Keep one of the two.")
        if entry := read_uncertain(name, raw, context, context.design.get(name)):
            uncertain[name] = entry
    # A parameter's value is the study's own, as if it stood in [inputs].
    for name, declared in context.model.inputs.items():
        if name not in context.model.base.inputs and (name not in uncertain or name in context.design):
            fixed.setdefault(name, declared.defaults[""])
    if head.fluids:
        context.model = without_lapsed_ranges(context.model, _choices(fixed, uncertain, context))
    if head.assumptions == "include":
        assumed = assumed_inputs(context.model, {name for table in context.mentioned.values() for name in table})
        uncertain, context.assumed = uncertain | assumed, list(assumed)
    plans: dict[str, Plan] = {}
    for name, (section, context.faulty_keys) in sections.items():
        if plan := analysis(name).read(section, context):
            plans[name] = plan
    correlations = read_correlations(head.correlations, context)
    uncertain = join_columns(uncertain, {name for pair in correlations for name in pair}, context)
    if len(context.mentioned["design"] | context.mentioned["uncertain"]) > limits.VARIED_INPUTS:
        document.fault((), f"[design] and [uncertain] list more than the limit of {limits.VARIED_INPUTS} inputs.")
    _supply_missing_defaults(fixed, context)
    _warn_of_overridden_choices(context)
    context.warnings += unset_prices(context.model, head.currency, set().union(*context.mentioned.values()))
    title = head.title or context.model.title
    study = Study(
        title,
        context.model,
        seed,
        fixed,
        context.design,
        uncertain,
        correlations,
        plans,
        (*document.notes, *context.notes),
        tuple(context.warnings),
        case_timeout=read_time_limit(head.case_timeout, document, "case_timeout"),
        project=head.project,
        author=head.author,
        assumptions=head.assumptions,
        compared=len(context.compared) > 1,
        goals=getattr(plans.get("optimize"), "goals", ()),
        constraints=tuple({constraint.text: constraint for constraint in context.constraints}.values()),
    )
    _check_orders(study, context)
    return study


def _choices(fixed: Mapping[str, float], uncertain: Mapping[str, Uncertain], context: Context) -> dict[str, set[float]]:
    """The values that the study lists for each input."""
    listed = {name: {value} for name, value in fixed.items()}
    for name, variable in context.design.items():
        listed.setdefault(name, set()).update(variable.levels or ())
    for name, entry in uncertain.items():
        if isinstance(entry.distribution, Listed | Column):
            listed.setdefault(name, set()).update(entry.distribution.values.tolist())
    return listed


def _supply_missing_defaults(fixed: dict[str, float], context: Context) -> None:
    """An input of the user's own model may have no default, and then the study must give it a value or a range."""
    given = {name for table in ("inputs", "design", "uncertain") for name in context.mentioned[table]}
    for name, declared in context.model.inputs.items():
        if declared.default is None and name not in given:
            if name in context.fallbacks:
                fixed[name] = context.fallbacks[name]
            elif not context.unknown_in:
                context.document.fault(
                    ("inputs", name), f"{name} has no default in {context.model.name}. Give it a value."
                )


def _warn_of_overridden_choices(context: Context) -> None:
    varied = {*context.mentioned["design"], *context.uncertain_names()}
    for name in (name for table in context.mentioned.values() for name in table):
        default = context.model.inputs[name].default
        if isinstance(default, Preset) and default.choice in varied:
            context.warnings.append(
                f"The study sets {name}, so it no longer follows {default.choice}: those choices do not differ in it."
            )


def _check_orders(study: Study, context: Context) -> None:
    """Refuse a pair of inputs that is in the wrong order wherever the study may take it."""

    def span(name: str) -> tuple[float, float] | None:
        declared = study.model.inputs[name]
        if name in study.design:
            return study.design[name].low, study.design[name].high
        if name in study.uncertain and not study.uncertain[name].assumed:
            return study.uncertain[name].distribution.support
        if name in study.fixed:
            return study.fixed[name], study.fixed[name]
        if any(name in table for table in context.mentioned.values()) or isinstance(declared.default, Preset):
            return None
        return declared.defaults[""], declared.defaults[""]

    for order in study.model.orders:
        lower, upper = span(order.lower), span(order.upper)
        if lower and upper and lower[0] >= upper[1]:
            places = (
                (table, name) for name in (order.lower, order.upper) for table in ("inputs", "design", "uncertain")
            )
            key = next(place for place in places if place[1] in context.mentioned[place[0]])
            context.document.fault(key, study.model.order_fault(order, lower[0], upper[1]))
