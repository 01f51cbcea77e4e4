"""The shipped examples as searches alone, so that SciPy can solve the same problem."""

import re
import tomllib
from importlib.resources import files

import numpy as np

import thermoq
from benchmarks.measure import Disagreement
from benchmarks.search.peers import PeerProblem


def confirm(table: dict) -> None:
    """See that the peers judge thermoq's design as it does."""
    problem, found, design = PeerProblem(table), thermoq.run(table, jobs=1).optimize, []
    for (name, value), levels in zip(found.design.items(), problem.levels, strict=True):
        value = problem.study.model.inputs[name].read(value) if isinstance(value, str) else value
        design.append(value if levels is None else abs(levels - value).argmin())
    ((value,),), constraints = problem.judge(np.array(design, dtype=float))
    if constraints.max() > 0 or not np.isclose(value, found.outputs[problem.goals[0]], rtol=1e-12, atol=0):
        raise Disagreement("The peers' objective does not confirm thermoq's design.")


def search_alone(name: str) -> dict:
    """An example with no other analysis, and with its uncertain inputs at their medians."""
    table = tomllib.loads((files("thermoq.studies.examples") / f"{name}.toml").read_text("utf-8"))
    search = table["optimize"]
    search["minimize"] = re.sub(r"^mean\((.*)\)$", r"\1", search["minimize"])
    events = [re.sub(r"^P\((.*)\) *>=.*$", r"\1", text) for text in search["subject_to"]]
    search["subject_to"] = [condition for event in events for condition in event.split(" and ")]
    others = "sobol", "propagate", "morris", "sweep"
    return {key: value for key, value in table.items() if key not in others} | {"assumptions": "ignore"}
