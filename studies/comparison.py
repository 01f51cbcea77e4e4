"""Ranks the models of a comparison, and puts their results into one."""

from collections.abc import Sequence

from thermoq.results.records.run import Rank
from thermoq.results.result import Result
from thermoq.studies.assumptions.contest import chances_of_being_best
from thermoq.studies.assumptions.sample import Sample


def compare(runs: Sequence[tuple[Sample, Result]], title: str | None) -> Result:
    results = [result for _, result in runs]
    first = results[0]
    return Result(
        version=first.version,
        title=title or f"A comparison of {len(results)} models",
        project=first.project,
        author=first.author,
        date=first.date,
        model=[str(result.model) for result in results],
        seed=first.seed,
        units={name: unit for result in results for name, unit in result.units.items()},
        warnings=[f"{result.model}: {warning}" for result in results for warning in result.warnings],
        warnings_elsewhere=[f"{result.model}: {text}" for result in results for text in result.warnings_elsewhere],
        compare={str(result.model): result for result in results},
        ranking=_ranking(runs),
        display={name: display for result in results for name, display in result.display.items()},
        versions=first.versions,
    )


def _ranking(runs: Sequence[tuple[Sample, Result]]) -> list[Rank]:
    by_model = {str(result.model): (sample, result) for sample, result in runs}
    ranks = [rank for _, result in runs if (rank := _rank(result))]
    highest_first = any(goal.sense == "maximize" for goal in runs[0][0].study.goals[:1])
    ranks.sort(key=lambda r: (not r.feasible, r.value is None, (r.value or 0) * (-1 if highest_first else 1)))
    chances = chances_of_being_best({rank.model: by_model[rank.model] for rank in ranks if rank.feasible})
    bound_by = {name: [c.text for c in sample.study.constraints] for name, (sample, _) in by_model.items()}
    constraints = dict.fromkeys(text for texts in bound_by.values() for text in texts)
    return [
        rank.model_copy(
            update={
                "chance_best": chances.get(rank.model, 0.0) if chances else None,
                "escapes": [text for text in constraints if text not in bound_by[rank.model]],
            }
        )
        for rank in ranks
    ]


def _rank(result: Result) -> Rank | None:
    """On the first objective, for which a Pareto front offers its best end; or else on the size."""
    model = str(result.model)
    if result.optimize:
        goal = result.optimize.goals[0]
        reached = [design.objectives.get(goal.text) for design in result.optimize.front or [result.optimize]]
        best = (max if goal.sense == "maximize" else min)((v for v in reached if v is not None), default=None)
        return Rank(
            model=model,
            objective=goal.text,
            quantity=goal.quantity,
            is_spread=goal.is_spread,
            value=best,
            feasible=result.optimize.feasible,
        )
    if result.size:
        name = result.size.input
        return Rank(
            model=model,
            objective=name,
            quantity=name,
            value=float(result.size.design[name]),
            feasible=result.size.feasible,
        )
    return None
