"""The comparisons as the validation page of the docs."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from thermoq.models.validation.comparison import Comparison

INTRODUCTION = """\
# Validation

Each figure that the source papers print, beside what thermoq computes. `thermoq validate` computes them all
again, prints this page, and exits 1 if a figure has left its tolerance.

| Verdict | Meaning | Passes when |
|---|---|---|
| reproduced | The printed inputs give the printed figure. | ours is within tolerance of it |
| consistent | Some inputs are not printed, and we assumed them. | ours is within tolerance of it |
| paper is wrong | The figure holds an error. | ours misses it, and is within tolerance of the correction |

A difference is relative to the nearest printed value, so it is zero inside a printed range. A correction is
worked out in closed form, or with CoolProp and `ht`, apart from our models.

Only the field figure for `bubbling` is known to measure a whole operation. The rest are the papers' own
calculations or equipment data, so agreement with them does not show that a model predicts real equipment.
"""
FAMILIES = {"heater": "Steam-heated water heater", "aeration": "Ventilation of a hot shop"}
COLUMNS = ("Model", "Figure", "Unit", "Printed", "Ours", "Difference", "Tolerance", "Verdict", "Reason")


def markdown(comparisons: Sequence[Comparison]) -> str:
    lines = [INTRODUCTION, f"{sum(row.passed for row in comparisons)} of {len(comparisons)} figures pass."]
    for family, rows in groupby(comparisons, _family):
        lines += ["", f"## {family}", "", f"| {' | '.join(COLUMNS)} |", "|---" * len(COLUMNS) + "|"]
        lines += [f"| {' | '.join(_cells(row))} |" for row in rows]
    return "\n".join(lines)


def _family(row: Comparison) -> str:
    return FAMILIES.get(row.model.partition("-")[0], "Fuel conditioning")


def _cells(row: Comparison) -> Iterator[str]:
    yield from (f"`{row.model}`", row.figure, row.unit)
    if row.printed_low == row.printed_high:
        yield f"{row.printed_low:g}"
    else:
        yield (f"{row.printed_low:g}–{row.printed_high:g}" if row.printed_low else f"at most {row.printed_high:g}")
    yield _rounded(row.ours)
    percent = round(100 * row.difference, 1)
    yield f"{percent:+.1f} %".replace("-", "−") if percent else "0.0 %"
    yield f"{100 * row.tolerance:g} %" + ("" if row.corrected is None else f" of {_rounded(row.corrected)}")
    yield row.verdict if row.passed else f"**FAILED** ({row.verdict})"
    yield row.reason


def _rounded(value: float) -> str:
    return f"{float(f'{value:.4g}'):g}"
