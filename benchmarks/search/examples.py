"""The shipped examples beside plain Optuna TPE and SciPy's differential evolution, all on the same kernel."""

import re
import tomllib
from collections.abc import Iterator
from functools import partial
from importlib.resources import files

import numpy as np

import thermoq
from benchmarks.measure import Disagreement, Row
from benchmarks.search.peers import TPE_TRIALS, PeerProblem, plain_tpe, scipy_evolution

TIE = 1 + 1e-7
"""thermoq stands 1e-9 of each constraint's size inside it, and SciPy may end right on it."""


def ours(table: dict, problem: PeerProblem, seed: int) -> float:
    found = thermoq.run(table, seed=seed, jobs=1).optimize
    design = []
    for (name, value), levels in zip(found.design.items(), problem.levels, strict=True):
        value = problem.study.model.inputs[name].read(value) if isinstance(value, str) else value
        design.append(value if levels is None else abs(levels - value).argmin())
    ((value,),), constraints = problem.judge(np.array(design, dtype=float))
    if constraints.max() > 0 or not np.isclose(value, found.outputs[problem.goals[0]], rtol=1e-12, atol=0):
        raise Disagreement("The peers' objective does not confirm thermoq's design.")
    problem.evaluations = found.evaluations
    return float(value)


def search_alone(name: str) -> dict:
    """An example with no other analysis, and with its uncertain inputs at their medians."""
    table = tomllib.loads((files("thermoq.studies.examples") / f"{name}.toml").read_text("utf-8"))
    search = table["optimize"]
    search["minimize"] = re.sub(r"^mean\((.*)\)$", r"\1", search["minimize"])
    events = [re.sub(r"^P\((.*)\) *>=.*$", r"\1", text) for text in search["subject_to"]]
    search["subject_to"] = [condition for event in events for condition in event.split(" and ")]
    others = "sobol", "propagate", "morris", "sweep"
    return {key: value for key, value in table.items() if key not in others} | {"assumptions": "ignore"}


def rows() -> Iterator[Row]:
    for name in ("nitrogen", "steam"):
        table = search_alone(name)
        problem = PeerProblem(table)
        ours(table, problem, 1)  # The peers' imports and the kernel are loaded by now; load ours too.
        mine, tpe, scipy = map(problem.answer, (partial(ours, table), plain_tpe, scipy_evolution))
        work = f"`{name}`: least `{problem.goals[0]}`"
        tpe_name, scipy_name = f"{TPE_TRIALS} trials of Optuna's TPE", "SciPy's `differential_evolution`"
        yield Row(f"{work}, time", tpe_name, str(mine), str(tpe), tpe.seconds / mine.seconds, 5)
        yield Row(f"{work}, time", scipy_name, str(mine), str(scipy), mine.seconds / scipy.seconds, 2, at_most=True)
        yield Row(f"{work}, value", tpe_name, str(mine), str(tpe), mine.value / tpe.value, 1, at_most=True)
        yield Row(f"{work}, value", scipy_name, str(mine), str(scipy), mine.value / scipy.value, TIE, at_most=True)
