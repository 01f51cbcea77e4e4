"""Each numeric fuel model on one thread, beside a loop over `solve_ivp` and the same algorithm in NumPy."""

from collections.abc import Iterator, Mapping

import numpy as np

from benchmarks import fuel_peer
from benchmarks.measure import Disagreement, Row, duration, timed
from thermoq.models.batch import Floats
from thermoq.models.catalogue import builtin_model
from thermoq.models.model import Model

AGREEMENT = 1e-3
CASES = 16_384
CHUNK = 4096  # small enough for NumPy's temporaries to stay in the cache
LOOPED_CASES = 48

# What a Sobol study of each scheme would vary, in SI.
SHARED = {
    "fuel_mass": (8e3, 13e3),
    "insulation_thickness": (0.01, 0.2),
    "wind_speed": (0.0, 10.0),
    "relative_humidity": (0.2, 0.9),
}
COOLING = {
    **SHARED,
    "air_temperature": (293.0, 313.0),
    "solar_flux": (0.0, 900.0),
    "nitrogen_flow": (0.15, 0.8),
}
SPREADS = {
    "recuperative": {**COOLING, "section_length": (8.0, 24.0)},
    "bubbling": {**COOLING, "tank_mass": (1500.0, 4000.0)},
    "bath-cooling": {**COOLING, "coil_length": (40.0, 100.0)},
    "two-loop": {**COOLING, "coil_length": (40.0, 100.0)},
    "bath-heating": {
        **SHARED,
        "air_temperature": (233.0, 273.0),
        "heater_power": (40e3, 200e3),
        "coil_length": (40.0, 100.0),
    },
}


def in_chunks(
    model: Model, columns: Mapping[str, Floats], outputs: tuple[str, ...], interpret: bool
) -> dict[str, Floats]:
    chunks = (
        {name: column[at : at + CHUNK] for name, column in columns.items()} for at in range(0, CASES, CHUNK)
    )
    batches = [model.evaluate(chunk, outputs, interpret=interpret) for chunk in chunks]
    return {name: np.concatenate([batch.outputs[name] for batch in batches]) for name in outputs}


def check(name: str, ours: Mapping[str, Floats], theirs: Mapping[str, Floats], peer: str) -> None:
    for output, expected in theirs.items():
        worst = np.max(np.abs(ours[output][: len(expected)] / expected - 1))
        if not worst <= AGREEMENT:
            raise Disagreement(f"{name} and {peer} differ in {output} by {worst:.2%}")


def scheme_rows(name: str) -> Iterator[Row]:
    model, random = builtin_model(name), np.random.default_rng(1)
    columns = {key: random.uniform(low, high, CASES) for key, (low, high) in SPREADS[name].items()}
    outputs = ("duration", "electric_energy" if name == "bath-heating" else "nitrogen_mass")
    model.engine.prepare()
    seconds, ours = timed(lambda: in_chunks(model, columns, outputs, False), repeats=5)
    each = seconds / CASES
    work = f"`{name}`, a case"

    cases = [
        model.complete({key: float(column[at]) for key, column in columns.items()})
        for at in range(LOOPED_CASES)
    ]
    seconds, solved = timed(
        lambda: [fuel_peer.SCHEMES[name](case, fuel_peer.FAIR) for case in cases], repeats=2
    )
    looped = {output: np.array([case[output] if case else np.nan for case in solved]) for output in outputs}
    check(name, ours, looped, "solve_ivp")
    theirs = seconds / LOOPED_CASES
    yield Row(work, "a loop over `solve_ivp`", duration(each), duration(theirs), theirs / each, 1000)

    seconds, vectorised = timed(lambda: in_chunks(model, columns, outputs, True), repeats=2)
    check(name, ours, vectorised, "NumPy")
    theirs = seconds / CASES
    yield Row(work, "the same algorithm in NumPy", duration(each), duration(theirs), theirs / each, 3)


def rows() -> Iterator[Row]:
    for name in SPREADS:
        yield from scheme_rows(name)


if __name__ == "__main__":
    for row in rows():
        print(f"{row.work}: {row.ours}; {row.peer}: {row.theirs}; {row.ratio:.1f} times")
