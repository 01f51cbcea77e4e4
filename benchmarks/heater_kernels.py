"""`heater-pressure` on one thread, beside a loop over `brentq` and beside the same algorithm in NumPy."""

from collections.abc import Iterator, Mapping
from types import SimpleNamespace

import numpy as np

from benchmarks import heater_peer
from benchmarks.measure import Disagreement, Row, duration, timed
from thermoq.models.batch import Floats, Values
from thermoq.models.catalogue import builtin_model
from thermoq.models.model import Model

OUTPUTS = ("steam_pressure", "steam_flow", "boiler_steam_flow", "overall_coefficient", "pressure_drop")
AGREEMENT = 1e-3
CASES = 65_536
CHUNK = 4096  # small enough for NumPy's temporaries to stay in the cache
LOOPED_CASES = 512

SPREAD = {
    "area": (1500.0, 3000.0),
    "water_flow": (500.0, 1200.0),
    "water_inlet_temperature": (323.0, 348.0),
    "water_outlet_temperature": (363.0, 383.0),
    "fouling_resistance": (0.0, 2e-4),
    "insulation_thickness": (0.0, 0.15),
    "contact_angle": (np.radians(95), np.radians(150)),
    "coating_thickness": (1e-8, 1e-6),
}


def sample(model: Model, treatment: str, count: int) -> Values:
    random = np.random.default_rng(1)
    columns = {name: random.uniform(low, high, count) for name, (low, high) in SPREAD.items()}
    return {**columns, "tube_treatment": model.inputs["tube_treatment"].read(treatment)}


def part(values: Values, cases: slice) -> Values:
    return {name: value[cases] if isinstance(value, np.ndarray) else value for name, value in values.items()}


def in_chunks(model: Model, values: Values, *, interpret: bool) -> dict[str, Floats]:
    chunks = (part(values, slice(start, start + CHUNK)) for start in range(0, CASES, CHUNK))
    batches = [model.evaluate(chunk, OUTPUTS, interpret=interpret) for chunk in chunks]
    return {name: np.concatenate([batch.outputs[name] for batch in batches]) for name in OUTPUTS}


def peer_cases(model: Model, values: Values, count: int) -> list[SimpleNamespace]:
    complete = model.complete(part(values, slice(count)))
    columns = {name: np.broadcast_to(value, count).tolist() for name, value in complete.items()}
    return [SimpleNamespace(**{name: column[at] for name, column in columns.items()}) for at in range(count)]


def check(ours: Mapping[str, Floats], theirs: Mapping[str, Floats], peer: str) -> None:
    for name, expected in theirs.items():
        worst = np.max(np.abs(ours[name][: len(expected)] / expected - 1))
        if not worst <= AGREEMENT:
            raise Disagreement(f"heater-pressure and {peer} differ in {name} by {worst:.2%}")


def compare(model: Model, treatment: str, work: str, loop: str) -> Iterator[Row]:
    values = sample(model, treatment, CASES)
    kernel_time, ours = timed(lambda: in_chunks(model, values, interpret=False), repeats=7)
    each = kernel_time / CASES

    cases = peer_cases(model, values, LOOPED_CASES)
    loop_time, solved = timed(lambda: [heater_peer.solve(case) for case in cases])
    check(ours, {name: np.array([case[name] for case in solved]) for name in OUTPUTS}, loop)
    yield Row(
        work, loop, duration(each), duration(loop_time / LOOPED_CASES), loop_time / LOOPED_CASES / each, 1000
    )

    vectorised = "the same algorithm in NumPy"
    numpy_time, theirs = timed(lambda: in_chunks(model, values, interpret=True))
    check(ours, theirs, vectorised)
    yield Row(work, vectorised, duration(each), duration(numpy_time / CASES), numpy_time / kernel_time, 3)


def rows() -> Iterator[Row]:
    model = builtin_model("heater-pressure")
    model.engine.prepare()
    yield from compare(
        model, "fluoropolymer", "`heater-pressure`, treated tubes, a case", "a loop over `brentq` and `quad`"
    )
    yield from compare(model, "none", "`heater-pressure`, bare tubes, a case", "a loop over `brentq`")


if __name__ == "__main__":
    for row in rows():
        print(row)
