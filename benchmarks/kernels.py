"""A model's kernel on one thread, beside a loop over a SciPy solver and beside the same algorithm in NumPy."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace

import numpy as np

from benchmarks import fuel_peer, heater_peer
from benchmarks.measure import Disagreement, Row, timed
from thermoq.models.batch import Floats
from thermoq.models.catalogue import builtin_model

AGREEMENT = 1e-3
CASES = 32_768
TURNS = 5
CHUNK = 4096  # small enough for NumPy's temporaries to stay in the cache

# What a Sobol study of each model would vary, in SI.
TANK = {
    "fuel_mass": (8e3, 13e3),
    "insulation_thickness": (0.01, 0.2),
    "wind_speed": (0.0, 10.0),
    "relative_humidity": (0.2, 0.9),
}
COOLING = TANK | {"air_temperature": (293.0, 313.0), "solar_flux": (0.0, 900.0), "nitrogen_flow": (0.15, 0.8)}
COIL = {"coil_length": (40.0, 100.0)}
SCHEMES = {
    "recuperative": COOLING | {"section_length": (8.0, 24.0)},
    "bubbling": COOLING | {"tank_mass": (1500.0, 4000.0)},
    "bath-cooling": COOLING | COIL,
    "two-loop": COOLING | COIL,
    "bath-heating": TANK | COIL | {"air_temperature": (233.0, 273.0), "heater_power": (40e3, 200e3)},
}
HEATER = {
    "area": (1500.0, 3000.0),
    "water_flow": (500.0, 1200.0),
    "water_inlet_temperature": (323.0, 348.0),
    "water_outlet_temperature": (363.0, 383.0),
    "fouling_resistance": (0.0, 2e-4),
    "insulation_thickness": (0.0, 0.15),
    "contact_angle": (np.radians(95), np.radians(150)),
    "coating_thickness": (1e-8, 1e-6),
}
HEATER_OUTPUTS = ("steam_pressure", "steam_flow", "boiler_steam_flow", "overall_coefficient", "pressure_drop")


@dataclass(frozen=True)
class Loop:
    """The hand-made peer: `solve(case_of(inputs))` for each of so many cases."""

    name: str
    solve: Callable
    cases: int
    case_of: Callable = dict


def compare(name: str, work: str, spread: Mapping, fixed: Mapping, outputs: Sequence[str], loop: Loop) -> Iterator[Row]:
    model, random = builtin_model(name), np.random.default_rng(1)
    held = {key: model.inputs[key].read(value) for key, value in fixed.items()}
    columns = {key: random.uniform(low, high, CASES) for key, (low, high) in spread.items()}
    chunks = [held | {key: column[at : at + CHUNK] for key, column in columns.items()} for at in range(0, CASES, CHUNK)]

    def in_chunks(interpret: bool) -> dict[str, Floats]:
        batches = [model.evaluate(chunk, outputs, interpret=interpret) for chunk in chunks]
        return {output: np.concatenate([batch.outputs[output] for batch in batches]) for output in outputs}

    model.engine.prepare()

    def row(peer: str, theirs: Callable[[], Mapping[str, Floats]], count: int) -> Row:
        # The two take turns, since a shared machine's speed drifts.
        turns = [(timed(partial(in_chunks, False)), timed(theirs, repeats=1)) for _ in range(TURNS)]
        (_, ours), (_, solved) = turns[0]
        for output, expected in solved.items():
            worst = np.max(np.abs(ours[output][:count] / expected - 1))
            if not worst <= AGREEMENT:
                raise Disagreement(f"{name} and {peer} differ in {output} by {worst:.2%}")
        return Row(work, peer, min(us[0] for us, _ in turns) / CASES, min(them[0] for _, them in turns) / count)

    first = ({key: float(column[at]) for key, column in columns.items()} for at in range(loop.cases))
    cases = [loop.case_of(**model.complete(held | case)) for case in first]

    def looped() -> dict[str, Floats]:
        solved = list(map(loop.solve, cases))
        return {output: np.array([case[output] if case else np.nan for case in solved]) for output in outputs}

    yield row(loop.name, looped, loop.cases)
    yield row("the same algorithm in NumPy", partial(in_chunks, True), CASES)


def rows() -> Iterator[Row]:
    for name, spread in SCHEMES.items():
        outputs = ("duration", "electric_energy" if name == "bath-heating" else "nitrogen_mass")
        loop = Loop(
            "a loop over `solve_ivp`", lambda case, name=name: fuel_peer.SCHEMES[name](case, fuel_peer.FAIR), 128
        )
        yield from compare(name, f"`{name}`, a case", spread, {}, outputs, loop)
    for tubes, treatment, solvers in (
        ("treated", "fluoropolymer", "`brentq` and `quad`"),
        ("bare", "none", "`brentq`"),
    ):
        loop = Loop(f"a loop over {solvers}", heater_peer.solve, 512, SimpleNamespace)
        work, fixed = f"`heater-pressure`, {tubes} tubes, a case", {"tube_treatment": treatment}
        yield from compare("heater-pressure", work, HEATER, fixed, HEATER_OUTPUTS, loop)
