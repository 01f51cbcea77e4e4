"""`shell-and-tube` beside the same rating in a loop over `ht`: one case, and a search of a million stock geometries."""

import math
from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np

import thermoq
from benchmarks import exchanger_peer
from benchmarks.measure import Disagreement, Row, timed
from thermoq.models.catalogue import builtin_model

CASES, CHUNK, PEER_CASES = 32_768, 4096, 512
PEER = "a loop over `ht`"
AGREEMENT = 0.03
"""The kernel joins the pieces of Taborek's table, which the peer takes as printed."""
OUTPUTS = ("duty", "hot_pressure_drop", "cold_pressure_drop")
SPREAD = {
    "shell_diameter": (0.3, 0.5),
    "baffle_spacing": (0.12, 0.3),
    "tube_length": (2.0, 6.0),
    "hot_flow": (6.0, 14.0),
    "cold_flow": (12.0, 25.0),
    "hot_inlet_temperature": (333.0, 363.0),
}
INCHES = {
    "shell_diameter": (10, 12, 13.25, 15.25, 17.25, 19.25, 21.25, 23.25, 25, 27, 29, 31),
    "tube_length": (96, 120, 144, 192, 240, 288),
    "tube_diameter": (0.625, 0.75, 1, 1.25),
    "baffle_spacing": tuple(range(4, 24, 2)),
}
STOCK = {name: [f"{25.4 * size:g} mm" for size in sizes] for name, sizes in INCHES.items()} | {
    "tube_passes": [1, 2, 4, 6, 8],
    "tube_layout": ["triangular", "square", "rotated-square"],
    "pitch_ratio": [1.25, 1.33, 1.5],
    "baffle_cut": [0.2, 0.25, 0.3, 0.35],
    "shells": [1, 2],
}
LIMITS = ["duty >= 1.6 MW", "hot_pressure_drop <= 50 kPa", "cold_pressure_drop <= 70 kPa", "spacing_ratio <= 1"]


def rows(cases: int = CASES, stock: dict = STOCK) -> Iterator[Row]:
    model, random = builtin_model("shell-and-tube"), np.random.default_rng(1)
    columns = {name: random.uniform(low, high, cases) for name, (low, high) in SPREAD.items()}
    chunks = [{name: column[at : at + CHUNK] for name, column in columns.items()} for at in range(0, cases, CHUNK)]
    ours = model.evaluate(columns).outputs
    each = timed(lambda: [model.evaluate(chunk, OUTPUTS) for chunk in chunks], repeats=7)[0] / cases

    # The peer is told the tube count, which spares it a call and lets the two be compared.
    firsts = ({name: float(column[at]) for name, column in columns.items()} for at in range(min(cases, PEER_CASES)))
    given = [
        SimpleNamespace(**model.complete(case | {"tubes": float(tubes)}))
        for case, tubes in zip(firsts, ours["tube_count"], strict=False)
    ]
    seconds, solved = timed(lambda: list(map(exchanger_peer.solve, given)))
    for name in OUTPUTS:
        worst = max(abs(mine / case[name] - 1) for mine, case in zip(ours[name], solved, strict=False))
        if not worst <= AGREEMENT:
            raise Disagreement(f"shell-and-tube and {PEER} differ in {name} by {worst:.2%}")
    theirs = seconds / len(given)
    yield Row("`shell-and-tube`, a case", PEER, each, theirs)

    design = {name: {"choices": choices} for name, choices in stock.items()}
    study = {"model": "shell-and-tube", "design": design, "optimize": {"minimize": "cost", "subject_to": LIMITS}}
    seconds, result = timed(lambda: thermoq.run(study, jobs=1), repeats=2)
    # Every geometry is rated here too, so that a search that samples them must still find the best.
    axes = ([model.inputs[name].read(choice) for choice in choices] for name, choices in stock.items())
    every = model.evaluate(dict(zip(stock, map(np.ravel, np.meshgrid(*axes)), strict=True))).outputs
    drops = (every["hot_pressure_drop"] <= 5e4) & (every["cold_pressure_drop"] <= 7e4)
    least = every["cost"][drops & (every["duty"] >= 1.6e6) & (every["spacing_ratio"] <= 1)].min()
    if not math.isclose(result.optimize.outputs["cost"], least):
        raise Disagreement(f"the search found {result.optimize.outputs['cost']:.0f} USD, and the least is {least:.0f}")
    count = len(every["cost"])
    work = f"`shell-and-tube`, the cheapest of {count} stock geometries"
    yield Row(work, f"{PEER}, scaled from a case", seconds, theirs * count)
