"""Several models on one study, ranked."""

from collections.abc import Mapping

from thermoq.results.records.record import Display, Setting
from thermoq.results.records.run import Rank, RunRecord
from thermoq.results.report import plots
from thermoq.results.report.displays import display_for, display_of
from thermoq.results.report.document import (
    Block,
    Brief,
    Cell,
    Column,
    Figure,
    Listing,
    Place,
    Section,
    Table,
    converted,
    reading,
)
from thermoq.results.report.sections import constraints
from thermoq.results.report.sections.case import headlines
from thermoq.results.wording import listed, sentence, show

Values = Mapping[str, Setting | None]


def in_order(result: RunRecord) -> dict[str, RunRecord]:
    """The models compared, best first."""
    models = result.compare or {}
    return {name: models[name] for name in [*(rank.model for rank in result.ranking), *models] if name in models}


def _display(result: RunRecord, rank: Rank) -> Display:
    """One unit for all models: the first's."""
    return display_for(in_order(result).get(result.ranking[0].model, result), rank)


def _state(model: RunRecord) -> str:
    if model.size or model.optimize:
        return "feasible" if model.succeeded else "not feasible"
    return "solved" if model.succeeded else "no solution"


def _holding(model: RunRecord) -> str:
    """What holds a model at its optimum, or keeps it from having one."""
    search = model.size or model.optimize
    if reason := (search and search.reason) or (model.case and model.case.reason):
        return f"no solution: {reason}"
    if search and not search.feasible:
        return f"blocked by {listed(search.blocking or constraints.broken(search))}"
    binding = constraints.active(search) if search else []
    if ends := [name for name, room in (model.optimize.freedom if model.optimize else {}).items() if room.at_bound]:
        binding.append(f"the range of {listed(ends)}")
    return f"held by {'; '.join(binding)}" if binding else ""


def _verdict(result: RunRecord) -> list[str]:
    models = in_order(result)
    ranked = [rank for rank in result.ranking if rank.feasible]
    if ranked:
        first, *others = (f"{rank.model} ({show(rank.value, _display(result, rank))})" for rank in ranked)
        said = [f"On {ranked[0].objective}, the best model is {first}{', then ' * bool(others)}{listed(others)}."]
    else:
        said = [f"{listed(models)} are compared." if result.succeeded else "No model gives a feasible answer."]
    return said + [
        sentence(f"{name} does not serve ({_holding(model)})") for name, model in models.items() if not model.succeeded
    ]


def brief(result: RunRecord) -> Brief | None:
    if not result.compare:
        return None
    verdict = _verdict(result)
    rows = [
        [
            f"{place}." if rank.feasible else "-",
            rank.model,
            show(rank.value, _display(result, rank)),
            "" if rank.feasible else "not feasible",
        ]
        for place, rank in enumerate(result.ranking, 1)
    ]
    if not rows:  # with nothing to rank on, the main outputs side by side
        models = in_order(result)
        outputs = [model.case.outputs if model.case else {} for model in models.values()]
        names = dict.fromkeys(name for model in models.values() for name in model.headline)
        shown = (
            [name, *(show(o[name], display_of(result, name)) if name in o else "" for o in outputs)] for name in names
        )
        rows = [["", *models], *shown]
    return Brief(verdict, [*verdict, Listing(rows)])


def sections(result: RunRecord) -> list[Section]:
    if not result.compare:
        return []
    models = in_order(result)
    blocks: list[Block] = []
    if result.ranking:
        blocks += [_ranking(result, models), _bars(result)]
    blocks += [_designs(models), _outputs(models)]
    return [Section("Comparison", blocks, Place.ANSWER)]


def _ranking(result: RunRecord, models: dict[str, RunRecord]) -> Table:
    display = _display(result, result.ranking[0])
    rows: list[list[Cell]] = [
        [
            rank.model,
            place if rank.feasible else None,
            reading(rank.value, display),
            _state(models[rank.model]),
            _holding(models[rank.model]),
        ]
        for place, rank in enumerate(result.ranking, 1)
    ]
    objective = Column(result.ranking[0].objective, display.unit)
    return Table("ranking", ["model", "rank", objective, Column("state", badge=True), "limits"], rows, "Ranking")


def _bars(result: RunRecord) -> Figure:
    ranks, display = result.ranking, _display(result, result.ranking[0])
    places, values = list(range(len(ranks))), converted([rank.value for rank in ranks], display)
    fills = [plots.BLUE if rank.feasible else "#C3C9D1" for rank in ranks]
    # A bar from 0 °C would mean nothing.
    trace = (
        plots.dots(values, places, "", color=fills, size=12)
        if display.offset
        else plots.bars(places, values, "", fills)
    )
    names = [rank.model if rank.feasible else f"{rank.model} (not feasible)" for rank in ranks]
    x = plots.axis(plots.titled(ranks[0].objective, display))
    figure = plots.plot([trace], x, plots.rows_axis(names), height=90 + 38 * len(ranks), bargap=0.4)
    return Figure(f"{ranks[0].objective} by model", figure, wide=True)


def _side_by_side(
    name: str, title: str, models: dict[str, RunRecord], values: dict[str, Values], shown: list[str]
) -> Table:
    """A column for each model, and a row for each of `shown`; blank where a model does not have it."""
    rows: list[list[Cell]] = []
    for quantity in dict.fromkeys(shown):
        having = [model for model in models if quantity in values[model]]
        display = display_of(models[having[0]], quantity)
        cells = [reading(values[model][quantity], display) if model in having else None for model in models]
        rows.append([quantity, *cells, display.unit])
    return Table(name, ["quantity", *models, "unit"], rows, title)


def _designs(models: dict[str, RunRecord]) -> Table:
    designs: dict[str, Values] = {
        name: {key: value for search in (model.optimize, model.size) if search for key, value in search.design.items()}
        for name, model in models.items()
    }
    shown = [name for design in designs.values() for name in design]
    return _side_by_side("compare-designs", "Each model's design", models, designs, shown)


def _outputs(models: dict[str, RunRecord]) -> Table:
    outputs: dict[str, Values] = {name: model.case.outputs if model.case else {} for name, model in models.items()}
    shown = [name for model in models.values() for name in headlines(model)]
    return _side_by_side("compare-outputs", "Headline outputs", models, outputs, shown)
