"""One output's part of a Sobol study's result, from cases that were run for it or that the user had."""

import numpy as np

from thermoq.models.batch import Floats
from thermoq.results.records.sobol import Indices, Sensitivity
from thermoq.results.wording import counted
from thermoq.studies.metamodel.cross_validation import Fitted, best_surrogate, varies
from thermoq.studies.metamodel.indices import Decomposition
from thermoq.studies.statistics.sensitivity_findings import failure_finding, named, sobol_doubt, sobol_findings

FEWEST_HOLES = 8


def sensitivity(
    output: str, points: Floats, values: Floats, decomposition: Decomposition, advice: str, guided: int = 0
) -> Sensitivity:
    """`advice` is the sentence that says how to get more cases. The first `guided` cases are no fair sample."""
    holes, cases = np.isnan(values), counted(values.size, "case")
    found: dict[str, object]
    if holes.any():
        failure = _failure(points, holes.astype(float), decomposition)
        findings = [f"{output} is undefined in {holes.sum()} of the {cases}, so it has no indices."]
        findings += [] if holes.all() else [failure_finding(output, failure or Indices())]
        found = {"state": "undefined", "failure": failure, "findings": findings}
    elif not varies(values):
        findings = [f"{output} is constant over the {cases}, so it has no indices."]
        found = {"state": "constant", "mean": values[0], "sd": 0.0, "findings": findings}
    else:
        found = _varying(
            output, best_surrogate(decomposition.coordinates, points, values, guided), decomposition, advice
        )
    groups = {label: members for label, members in decomposition.factors.items() if members != [label]}
    counts = {
        "samples": values.size,
        "evaluations": values.size,
        "undefined_share": holes[guided:].mean() or holes.mean(),
    }
    return Sensitivity.model_validate({"method": "surrogate", "groups": groups, **counts, **found})


def _varying(output: str, fitted: Fitted, decomposition: Decomposition, advice: str) -> dict[str, object]:
    pooled = decomposition.of(fitted)
    indices = named(pooled, list(decomposition.factors))
    doubt = fitted.doubt(decomposition.coordinates) or sobol_doubt(indices, pooled.extreme)
    if doubt:
        findings = [f"These cases cannot give indices of {output}: {doubt}.", advice]
    else:
        findings = sobol_findings(output, indices, advice=advice)
    moments = (fitted.values.mean(), fitted.values.std()) if doubt else (pooled.mean, pooled.sd)
    found = {"state": "varies", "doubt": doubt, "findings": findings, "surrogate": fitted.record(fits=not doubt)}
    return {**dict(indices), **found, "mean": moments[0], "sd": moments[1]}


def _failure(points: Floats, holes: Floats, decomposition: Decomposition) -> Indices | None:
    """Which inputs decide whether the output is defined, if a surrogate can tell."""
    if min(holes.sum(), holes.size - holes.sum()) < FEWEST_HOLES:
        return None
    fitted = best_surrogate(decomposition.coordinates, points, holes)
    if fitted.doubt(decomposition.coordinates):
        return None
    return named(decomposition.of(fitted), list(decomposition.factors)).model_copy(update={"S2": {}})
