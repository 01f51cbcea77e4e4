"""Several models on one study, ranked."""

from collections.abc import Mapping

from thermoq.results.records.record import Display, Setting
from thermoq.results.records.run import Rank, RunRecord
from thermoq.results.report import plots
from thermoq.results.report.displays import display_for, display_of, words_of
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
    chance_cell,
    converted,
    reading,
)
from thermoq.results.report.naming import condition_words, glossary, measure_words
from thermoq.results.report.ranges import spans, unknowns
from thermoq.results.report.sections import assumptions, constraints
from thermoq.results.report.sections.case import headlines
from thermoq.results.report.sections.optimum import extreme
from thermoq.results.wording import CHANCE, listed, roughly, sentence, show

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
    if ranked := [rank for rank in result.ranking if rank.feasible]:
        said = [*_order(result, ranked), *_chances(result, ranked), *_escapes(result, ranked)]
    else:
        said = [f"{listed(models)} are compared." if result.succeeded else "No model gives a feasible answer."]
    return said + [
        sentence(f"{name} does not serve ({_holding(model)})") for name, model in models.items() if not model.succeeded
    ]


def _order(result: RunRecord, ranked: list[Rank]) -> list[str]:
    first, *others = ranked
    winner, display = in_order(result)[first.model], _display(result, first)
    best = extreme(winner.optimize.goals[0]) if winner.optimize else "smallest"
    said = [f"The {best} {measure_words(winner, first.objective)} is {show(first.value, display)}, by {first.model}."]
    if others:
        following = listed(f"{rank.model} ({show(rank.value, display)})" for rank in others)
        said.append(f"Then {'come' if len(others) > 1 else 'comes'} {following}.")
    is_front = bool(winner.optimize and winner.optimize.front)  # Its ranges are the knee's, and its rank an end's.
    if not is_front and (span := spans(winner).get(first.quantity)):
        said.append(f"Given {unknowns(winner)}, {first.model} gives {span} in 9 cases of 10.")
    return said


def _chances(result: RunRecord, ranked: list[Rank]) -> list[str]:
    models: dict[str, list[str]] = {}
    for rank in ranked:
        if rank.chance_best is not None:
            models.setdefault(roughly(rank.chance_best), []).append(rank.model)
    chances = [f"{chance} for {'each of ' * (len(names) > 1)}{listed(names)}" for chance, names in models.items()]
    opening = f"Given {unknowns(in_order(result)[ranked[0].model])}"
    return [f"{opening}, the chance of being best is {'; '.join(chances)}."] if chances and ranked[1:] else []


def _escapes(result: RunRecord, ranked: list[Rank]) -> list[str]:
    return [
        f"{rank.model} escapes {listed(condition_words(result, text) for text in rank.escapes)}: "
        "its model has no such quantity, so that limit is not checked for it."
        for rank in ranked
        if rank.escapes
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
    # The page is signed for the winner, so it bears the winner's risks. A terminal has them just below.
    winner = next((rank.model for rank in result.ranking if rank.feasible), "")
    risks = assumptions.brief(result.compare[winner]) if winner in result.compare else None
    answer = [*verdict, *(f"{winner}: {text}" for text in (risks.answer if risks else ()))]
    return Brief(answer, [*verdict, Listing(rows or headlines_side_by_side(result))])


def headlines_side_by_side(result: RunRecord, *, in_words: bool = False) -> list[list[str]]:
    """For models with nothing to rank them on. The first row names them."""
    models = in_order(result)
    outputs = [model.case.outputs if model.case else {} for model in models.values()]
    rows = [["", *models]]
    for name in dict.fromkeys(name for model in models.values() for name in model.headline):
        values = [show(found[name], display_of(result, name)) if name in found else "" for found in outputs]
        rows.append([words_of(result, name) if in_words else name, *values])
    return rows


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
            chance_cell(rank.chance_best),
            listed(rank.escapes),
        ]
        for place, rank in enumerate(result.ranking, 1)
    ]
    objective = Column(result.ranking[0].objective, display.unit)
    columns: list[Column | str] = ["model", "rank", objective, Column("state", badge=True), "limits"]
    columns += [Column("chance of being best", CHANCE.unit), "escapes"]
    return Table("ranking", columns, rows, "Ranking", glossary(models.values(), [result.ranking[0].quantity]))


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
    return Table(name, ["quantity", *models, "unit"], rows, title, glossary(models.values(), shown))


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
