"""Several models on one study, ranked."""

from collections.abc import Mapping

from thermoq.results.record import Display, Setting
from thermoq.results.report import constraints, plots
from thermoq.results.report.case import headlines
from thermoq.results.report.displays import display_for, display_of
from thermoq.results.report.document import (
    Block,
    Brief,
    Cell,
    Column,
    Figure,
    Listing,
    Section,
    Table,
    converted,
    reading,
)
from thermoq.results.result import Rank, Result
from thermoq.results.wording import listed, sentence, show


def in_order(result: Result) -> dict[str, Result]:
    """The models compared, best first."""
    models = result.compare or {}
    return {
        name: models[name] for name in [*(rank.model for rank in result.ranking), *models] if name in models
    }


def _display(result: Result, rank: Rank) -> Display:
    """One unit for all models: the first's."""
    return display_for(in_order(result).get(result.ranking[0].model, result), rank)


def _state(model: Result) -> str:
    search = model.size or model.optimize
    if search is None or model.succeeded:
        return "feasible" if search else "solved" if model.succeeded else "no solution"
    return "not feasible"


def _holding(model: Result) -> str:
    """What holds a model at its optimum, or keeps it from having one."""
    search = model.size or model.optimize
    if reason := (search and search.reason) or (model.case and model.case.reason):
        return f"no solution: {reason}"
    if search and not search.feasible:
        return f"blocked by {listed(search.blocking or constraints.broken(search))}"
    return f"held by {listed(binding)}" if search and (binding := constraints.active(search)) else ""


def _verdict(result: Result) -> list[str]:
    models = in_order(result)
    ranked = [rank for rank in result.ranking if rank.feasible]
    if ranked:
        first, *others = (f"{rank.model} ({show(rank.value, _display(result, rank))})" for rank in ranked)
        said = [
            f"On {ranked[0].objective}, the best model is {first}{', then ' * bool(others)}{listed(others)}."
        ]
    else:
        said = [
            f"{listed(models)} are compared." if result.succeeded else "No model gives a feasible answer."
        ]
    return said + [
        sentence(
            f"{name} has {_holding(model)}"
            if _holding(model).startswith("no solution")
            else f"{name} has no feasible design: it is {_holding(model)}"
        )
        for name, model in models.items()
        if not model.succeeded
    ]


def brief(result: Result) -> Brief | None:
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
    return Brief(verdict, [*verdict, Listing(rows)])


def sections(result: Result) -> list[Section]:
    if not result.compare:
        return []
    models = in_order(result)
    blocks: list[Block] = []
    if result.ranking:
        blocks += [_ranking(result, models), _bars(result)]
    blocks += [_side_by_side(models, "design"), _side_by_side(models, "outputs")]
    return [Section("Comparison", blocks, before_warnings=True)]


def _ranking(result: Result, models: dict[str, Result]) -> Table:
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
    return Table(
        "ranking", ["model", "rank", objective, Column("state", badge=True), "limits"], rows, "Ranking"
    )


def _bars(result: Result) -> Figure:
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


def _side_by_side(models: dict[str, Result], part: str) -> Table:
    values = {name: _design(model) if part == "design" else _outputs(model) for name, model in models.items()}
    wanted = [values[name] if part == "design" else headlines(model) for name, model in models.items()]
    rows: list[list[Cell]] = []
    for quantity in dict.fromkeys(name for names in wanted for name in names):
        having = [name for name in models if quantity in values[name]]
        display = display_of(models[having[0]], quantity)
        cells = [reading(values[name][quantity], display) if name in having else None for name in models]
        rows.append([quantity, *cells, display.unit])
    title = "Each model's design" if part == "design" else "Headline outputs"
    return Table(f"compare-{part}", ["input" if part == "design" else "output", *models, "unit"], rows, title)


def _design(model: Result) -> Mapping[str, Setting | None]:
    return {
        name: value
        for search in (model.optimize, model.size)
        if search
        for name, value in search.design.items()
    }


def _outputs(model: Result) -> Mapping[str, Setting | None]:
    return model.case.outputs if model.case else {}
