"""What a sensitivity study varied. Its indices rank those inputs over those ranges, and say nothing of any other."""

from thermoq.results.records.morris import Screening
from thermoq.results.records.run import RunRecord
from thermoq.results.records.sobol import Sensitivity
from thermoq.results.report.displays import words_of
from thermoq.results.wording import counted, listed

MOST_NAMED = 8


def _factors(study: Sensitivity | Screening) -> list[str]:
    """All that a result with no scope can tell."""
    return list(study.mu_star if isinstance(study, Screening) else study.ST or (study.failure or study).ST)


def _assumed(result: RunRecord, names: list[str]) -> list[str]:
    return [name for name in names if result.assumptions and name in result.assumptions.inputs]


def _plausibly(assumed: list[str]) -> str:
    return f"{len(assumed)} of our assumptions over their plausible ranges"


def _of_table(study: Sensitivity) -> str:
    return f"No model was run. The indices hold for the inputs as they are spread in {study.table}."


def in_brief(result: RunRecord, subject: str, study: Sensitivity | Screening) -> list[str]:
    def named(names: list[str]) -> str:
        few = len(names) <= MOST_NAMED
        return listed(words_of(result, name) for name in names) if few else counted(len(names), "input")

    if isinstance(study, Sensitivity) and study.table:
        return [_of_table(study)]
    parts = [named(factors)] if (factors := _factors(study)) else []
    if scope := study.varied:
        parts = [f"{named(scope.design)} over the whole design range"] * bool(scope.design)
        ours = _assumed(result, scope.uncertain)
        own = [name for name in scope.uncertain if name not in ours]
        parts += [f"{named(own)} within the uncertainty given"] * bool(own)
        parts += [_plausibly(ours)] * bool(ours)
    return [f"{subject} varied {', and '.join(parts)}. It held every other input."] if parts else []


def in_full(result: RunRecord, study: Sensitivity | Screening) -> str:
    """Each input with its range or its distribution."""

    def described(name: str, part: int | None) -> str:
        record = result.case.inputs.get(name) if result.case else None
        if not record or not record.varied:
            return name
        # An input in both [design] and [uncertain] has its range first, and then its distribution.
        return f"{name} ({record.varied if part is None else record.varied.split('; ', 1)[part]})"

    if isinstance(study, Sensitivity) and study.table:
        return _of_table(study)
    names = [described(name, None) for name in _factors(study)]
    if scope := study.varied:
        ours = _assumed(result, scope.uncertain)
        ours = ours if len(ours) > MOST_NAMED else []  # So many are left to their own table.
        names = [described(name, 0) for name in scope.design]
        names += [described(name, -1) for name in scope.uncertain if name not in ours] + [_plausibly(ours)] * bool(ours)
    held = "Every other input was held, so this says nothing of how much those matter."
    return f"Varied: {'; '.join(names)}. {held}" if names else ""
