"""Worked examples from Kern's *Process Heat Transfer* (1950), rated by his method.

The inputs are from the transcription in FOSSEE/Scilab-TBC-Uploads. His figures are recomputed from those inputs and
his chart readings. As he does, we leave out the wall, and put the dirt factor that he finds available on the outside.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from thermoq.models.catalogue import builtin_model
from thermoq.models.correlations.constants import ATMOSPHERE
from thermoq.models.fluid_choice import with_fluids
from thermoq.models.properties.fluid import Fluid
from thermoq.models.properties.fluid_fit import Samples, fit_fluid
from thermoq.models.validation.comparison import Comparison, consistent

INCH, FOOT, POUND, PSI, BTU, HOUR = 0.0254, 0.3048, 0.45359237, 6894.757, 1055.056, 3600.0
COEFFICIENT = 1.8 * BTU / (HOUR * FOOT**2)


class Stream(NamedTuple):
    """In his units: lb/h, °F, specific gravity, Btu/(lb·°F), Btu/(h·ft·°F), and cP by °F."""

    flow: float
    inlet: float
    gravity: float
    heat_capacity: float
    conductivity: float
    viscosity: Mapping[float, float]


class Example(NamedTuple):
    title: str
    model: str
    hot: Stream
    cold: Stream
    geometry: Mapping[str, float | str]
    dirt_factor: float
    hot_outlet: float
    clean_coefficient: float
    pressure_drops: tuple[float, float]


def _hairpins(pipe: float, bore: float, jacket: float, hairpins: int, banks: int) -> dict[str, float | str]:
    sizes = {"tube_diameter": pipe, "tube_wall_thickness": (pipe - bore) / 2, "annulus_diameter": jacket}
    counts: dict[str, float | str] = {"hairpins": hairpins, "banks": banks, "divided": "tube"}
    return {name: INCH * size for name, size in sizes.items()} | counts | {"leg_length": 20 * FOOT}


def _shell(
    shell: float, baffles: float, tube: float, bore: float, pitch: float, layout: str, tubes: int, passes: int
) -> dict[str, float | str]:
    sizes = {"shell_diameter": shell, "baffle_spacing": baffles, "tube_diameter": tube, "tube_pitch": pitch}
    sizes |= {"tube_wall_thickness": (tube - bore) / 2, "tube_length": 192}
    counts: dict[str, float | str] = {"tube_layout": layout, "tubes": tubes, "tube_passes": passes}
    return {name: INCH * size for name, size in sizes.items()} | counts


# fmt: off
EXAMPLES = (
    Example(
        "Example 6.1, toluene and benzene", "double-pipe",
        Stream(6323, 160, 0.87, 0.44, 0.085, {130: 0.41}), Stream(9820, 80, 0.88, 0.425, 0.091, {100: 0.50}),
        _hairpins(1.66, 1.38, 2.07, hairpins=3, banks=1), 0.0023, 100, 147.4, (8.9, 3.2),
    ),
    Example(
        "Example 6.3, lubricating oil and crude in two banks", "double-pipe",
        Stream(6900, 450, 0.775, 0.62, 0.067, {389.5: 3.0, 314: 6.6}),
        Stream(72_500, 300, 0.76, 0.585, 0.073, {304: 0.83, 314: 0.77}),
        _hairpins(2.38, 2.067, 3.068, hairpins=4, banks=2), 0.0112, 350, 33.9, (5.8, 8.5),
    ),
    Example(
        "Example 7.3, kerosene and crude", "shell-and-tube",
        Stream(43_800, 390, 0.73, 0.605, 0.0765, {280: 0.40, 221: 0.56}),
        Stream(149_000, 100, 0.83, 0.49, 0.077, {129: 3.6, 221: 1.5}),
        _shell(21.25, 5, 1, 0.81, 1.25, "square", tubes=158, passes=4), 0.0035, 200, 69.8, (3.5, 9.0),
    ),
    Example(
        "Example 7.4, distilled and raw water", "shell-and-tube",
        Stream(175_000, 93, 1, 1, 0.36, {89: 0.81}), Stream(280_000, 75, 1, 1, 0.353, {77.5: 0.92}),
        _shell(15.25, 12, 0.75, 0.652, 0.9375, "triangular", tubes=160, passes=2), 0.0020, 85, 539, (7.7, 7.6),
    ),
    Example(
        "Example 11.3, caustic and water", "shell-and-tube",
        Stream(100_000, 190, 1.115, 0.88, 0.343, {155: 0.76}), Stream(154_000, 80, 1, 1, 0.362, {100: 0.72}),
        _shell(19.25, 7, 1, 0.834, 1.25, "triangular", tubes=140, passes=4), 0.0017, 120, 413, (7.1, 7.2),
    ),
)
# fmt: on


def _kelvin(fahrenheit: float) -> float:
    return (fahrenheit + 459.67) / 1.8


def _fluid(stream: Stream, span: tuple[float, float]) -> Fluid:
    """The viscosity follows Andrade's line through his one or two readings."""
    at, readings = np.array([_kelvin(t) for t in stream.viscosity]), np.array([*stream.viscosity.values()])
    line, temperatures = np.polyfit(1 / at, np.log(readings / 1e3), len(at) - 1), np.linspace(*span, 30)
    constants = {
        "density": 1e3 * stream.gravity,
        "heat_capacity": stream.heat_capacity * 1.8 * BTU / POUND,
        "conductivity": stream.conductivity * COEFFICIENT * FOOT,
    }
    properties = {name: np.full_like(temperatures, value) for name, value in constants.items()}
    viscosity = np.exp(np.polyval(line, 1 / temperatures))
    return fit_fluid(Samples(temperatures, properties | {"viscosity": viscosity}), gas=False, pressure=ATMOSPHERE)


def rate(example: Example) -> dict[str, float]:
    span, streams = (
        (_kelvin(example.cold.inlet), _kelvin(example.hot.inlet)),
        {"hot": example.hot, "cold": example.cold},
    )
    model = with_fluids(builtin_model(example.model), {side: _fluid(stream, span) for side, stream in streams.items()})
    typed: dict[str, float | str] = {**example.geometry, "method": "kern", "wall_conductivity": 1e6}
    typed |= {"hot_fouling": example.dirt_factor / COEFFICIENT, "cold_fouling": 0.0}
    for side, stream in streams.items():
        typed |= {f"{side}_fluid": side, f"{side}_flow": stream.flow * POUND / HOUR}
        typed[f"{side}_inlet_temperature"] = _kelvin(stream.inlet)
    values = {name: model.inputs[name].read(v) if isinstance(v, str) else float(v) for name, v in typed.items()}
    return {name: float(column[0]) for name, column in model.evaluate(values, interpret=True).outputs.items()}


def comparisons() -> Iterator[Comparison]:
    for example in EXAMPLES:
        ours, hot = rate(example), example.hot
        duty = hot.flow * hot.heat_capacity * (hot.inlet - example.hot_outlet) / 1e3
        rows = (
            ("duty", "kBtu/h", duty, ours["duty"] * HOUR / (1e3 * BTU), 0.05),
            (
                "clean coefficient",
                "Btu/(h·ft²·°F)",
                example.clean_coefficient,
                ours["clean_coefficient"] / COEFFICIENT,
                0.1,
            ),
            ("pressure lost outside", "psi", example.pressure_drops[0], ours["hot_pressure_drop"] / PSI, 0.25),
            ("pressure lost inside", "psi", example.pressure_drops[1], ours["cold_pressure_drop"] / PSI, 0.25),
        )
        for figure, unit, his, value, tolerance in rows:
            reason = "Recomputed from Kern's inputs and chart readings, for which we use formulas."
            row = consistent(example.model, f"{example.title}: {figure}", unit, his, value, tolerance, reason)
            yield row.on("worked example")
