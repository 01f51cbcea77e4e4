"""The comparisons as the validation page of the docs."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from thermoq.models.validation.comparison import Basis, Comparison

INTRODUCTION = """\
# Validation

This page sets thermoq's results beside the figures printed in the models' source papers and in textbooks.
`thermoq validate` computes them all again, prints this page, and exits 1 if a figure has left its tolerance.

{counts}

| Verdict | Meaning | Passes when |
|---|---|---|
| reproduced | The printed inputs give the printed figure. | ours is within tolerance of it |
| consistent | Some inputs or chart readings are not printed, and we assumed them. | ours is within tolerance of it |
| paper is wrong | The figure holds an error. | ours misses it, and is within tolerance of the correction |

The difference is measured from the nearest printed value, so it is zero inside a printed range. Where a paper is wrong,
the correct figure comes from a closed form, or from CoolProp and `ht`, and never from our own models.
"""
BASES: dict[Basis, str] = {
    "measurement": "Real equipment gave the figure. Only these test a prediction.",
    "design rule": "Industry designs by the figure, and it played no part in making the model.",
    "worked example": "A textbook calculated the figure by the same method. It checks our use of that method.",
    "assumed inputs": "The paper calculated the figure, and we assumed some inputs. Only its order is tested.",
    "printed inputs": "The figure, or its correction, follows from what is printed. It checks only arithmetic.",
    "tuned": "A default was chosen with the figure in view, so agreement shows nothing about the model.",
}
FAMILIES = {
    "heater": "Steam-heated water heater",
    "aeration": "Ventilation of a hot shop",
    **dict.fromkeys(("shell", "double", "plate"), "Exchangers, by Kern's method"),
}
COLUMNS = ("Model", "Figure", "Unit", "Printed", "Ours", "Difference", "Tolerance", "Verdict", "Basis", "Reason")


def counts(comparisons: Sequence[Comparison]) -> dict[Basis, dict[str, int]]:
    """For each basis, how many figures rest on it and how many of them pass."""
    results = {basis: [row.passed for row in comparisons if row.basis == basis] for basis in BASES}
    return {basis: {"figures": len(passed), "passed": sum(passed)} for basis, passed in results.items()}


def markdown(comparisons: Sequence[Comparison]) -> str:
    tally = ["| Basis | Pass | What agreement shows |", "|---|---|---|"]
    tally += [
        f"| {basis} | {n['passed']} of {n['figures']} | {BASES[basis]} |" for basis, n in counts(comparisons).items()
    ]
    lines = [INTRODUCTION.format(counts="\n".join(tally)).rstrip()]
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
    yield from (row.basis, row.reason)


def _rounded(value: float) -> str:
    return f"{float(f'{value:.4g}'):g}"
