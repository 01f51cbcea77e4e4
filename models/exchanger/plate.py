"""`plate`: a pack of chevron plates, rated by Martin's correlation."""

from typing import Annotated, NamedTuple

from thermoq.models.correlations import chevron_plate
from thermoq.models.correlations.arrangements import divided_stream
from thermoq.models.declaration import Caution, Failure, Input, Output
from thermoq.models.exchanger import data_sheets, sketches
from thermoq.models.exchanger.balance import Flow, Wall, solve
from thermoq.models.exchanger.costs import Economics, price, purchase_price
from thermoq.models.exchanger.family import exchanger_model
from thermoq.models.exchanger.performance import Cautions, Limits, Passage, Performance, assess, outside
from thermoq.models.exchanger.streams import Streams, multiplier
from thermoq.models.exchanger.tube_side import circle
from thermoq.models.kernel.maths import any_of, compiled, floor, maximum, minimum, where

PORT_LOSS = 1.4
"""Velocity heads lost in the ports in each pass (assumed)."""
MOST_PORT_SHARE = 0.3
"""Of a stream's pressure drop. With more, its channels share it unevenly (our estimate)."""
FEW_CHANNELS = 5.0
"""In a pass. With fewer, the channels at its ends, which are heated from one side, cost several per cent."""
SLOWEST = 0.1
"""m/s (our estimate)."""
MOST_MOMENTUM = 4000.0
"""Pa: the ρv² of water at 2 m/s in a channel (our estimate)."""
GASKET_TEMPERATURE, GASKET_PRESSURE = 453.15, 2.5e6
"""About the most that gaskets bear (our estimate)."""
STEEPEST = 2.0
"""The least wavelength over depth to which a plate can be pressed (our estimate)."""
LEAST_ASPECT = 1.5
"""Length over width, below which the flow does not spread evenly from the ports (our estimate)."""


def _length(meaning: str, default: str, low: str, high: str) -> Input:
    return Input("m", meaning, default=default, within=(low, high))


class Pack(NamedTuple):
    plates: Annotated[float, Input("", "Plates, with the two at the ends", default=61, within=(3, 1000), whole=True)]
    hot_passes: Annotated[float, Input("", "Passes of the hot fluid", default=1, within=(1, 4), whole=True)]
    cold_passes: Annotated[float, Input("", "Passes of the cold fluid", default=1, within=(1, 4), whole=True)]
    plate_length: Annotated[float, _length("Length of the corrugated field, from port to port", "1 m", "0.1 m", "4 m")]
    plate_width: Annotated[
        float, _length("Width of the corrugated field, between the gaskets", "0.4 m", "0.04 m", "1.6 m")
    ]
    plate_thickness: Annotated[float, _length("Thickness of a plate", "0.5 mm", "0.3 mm", "2 mm")]
    channel_gap: Annotated[
        float, _length("Depth of the corrugation, which is the mean gap between plates", "3 mm", "1.2 mm", "8 mm")
    ]
    corrugation_pitch: Annotated[float, _length("Wavelength of the corrugation", "10 mm", "4 mm", "30 mm")]
    chevron_angle: Annotated[
        float,
        Input(
            "rad",
            "Angle of the furrows from the direction of flow; for mixed plates, the mean",
            default="45 °",
            within=("10 °", "80 °"),
        ),
    ]
    port_diameter: Annotated[float, _length("Diameter of a port", "125 mm", "10 mm", "600 mm")]
    plate_coefficient_multiplier: Annotated[
        float,
        multiplier(
            "plate coefficients", 0.8, 1.2, "Our estimate: makers' patterns differ from Martin's plain sinusoid."
        ),
    ]
    plate_pressure_drop_multiplier: Annotated[
        float,
        multiplier(
            "plate pressure drops",
            0.6,
            1.6,
            "Our estimate: friction depends on the pattern more than heat transfer does.",
        ),
    ]


class Case(NamedTuple):
    streams: Streams
    pack: Pack
    frame_price: Annotated[float, price("Price of the frame", "2500 USD", "price of the frame")]
    pack_price: Annotated[
        float,
        price(
            "Price of a pack of plates of 1 m²; a larger one goes by price_exponent", "300 USD", "price of the plates"
        ),
    ]
    economics: Economics


class Outcome(NamedTuple):
    too_few: Annotated[bool, Failure("the plates leave less than one channel for each pass")]
    unmatched: Annotated[
        bool,
        Failure("the model takes only passes of which one number is a multiple of the other, not 3 against 2 or 4"),
    ]
    no_room: Annotated[
        bool, Failure("two ports do not fit the plate: port_diameter must be at most half of plate_width")
    ]
    stubby: Annotated[bool, Failure("the flow would not spread over a plate that is wider than it is long")]
    too_steep: Annotated[
        bool, Failure("a plate cannot be pressed so deep: corrugation_pitch must be at least twice channel_gap")
    ]
    performance: Performance
    port_share: Annotated[
        float,
        Output(
            "",
            "The ports' share of the pressure drop, on the side where it is larger",
            shown="%",
            words="ports' share of the pressure drop",
        ),
    ]
    aspect_ratio: Annotated[float, Output("", "Length of a plate over its width; 1.5 or more is usual")]
    pack_length: Annotated[float, Output("m", "Thickness of the tightened pack of plates", shown="mm")]
    limits: Limits
    cautions: Cautions
    beyond_martin: Annotated[
        bool,
        Caution("A Reynolds number between the plates is outside 200 to 10 000, the range of Martin's correlation."),
    ]
    uneven: Annotated[
        bool,
        Caution(
            "The flow will be uneven, so the duty is overstated: the ports take over 30 % of a pressure drop "
            "(port_share), or the plates are under 1.5 times as long as they are wide (aspect_ratio)."
        ),
    ]
    few_channels: Annotated[
        bool,
        Caution("A pass has fewer than five channels. The model leaves out the end channels, which then cut the duty."),
    ]
    beyond_gaskets: Annotated[
        bool, Caution("Gaskets seldom bear more than 180 °C or 25 bar. This duty needs a brazed or welded pack.")
    ]


class Exchanger(NamedTuple):
    pack: Pack
    angle: chevron_plate.Chevron
    diameter: float
    section: float
    """Of all one fluid's channels, in all its passes."""


@compiled
def _coefficient(exchanger: Exchanger, flow: Flow, passes: float) -> float:
    reynolds = flow.mass_flow * passes * exchanger.diameter / (exchanger.section * flow.viscosity)
    nusselt = chevron_plate.nusselt(reynolds, flow.prandtl, exchanger.angle)
    at_wall: float = flow.viscosity_ratio**chevron_plate.WALL_EXPONENT
    return exchanger.pack.plate_coefficient_multiplier * at_wall * nusselt * flow.conductivity / exchanger.diameter


@compiled
def _coefficients(exchanger: Exchanger, hot: Flow, cold: Flow) -> tuple[float, float]:
    pack = exchanger.pack
    return _coefficient(exchanger, hot, pack.hot_passes), _coefficient(exchanger, cold, pack.cold_passes)


@compiled
def _arrangement(exchanger: Exchanger, conductance: float, hot_rate: float, cold_rate: float) -> float:
    """Each pass of the fluid that has fewer meets several passes of the other, in turn with it and against it."""
    hot_passes, cold_passes = exchanger.pack.hot_passes, exchanger.pack.cold_passes
    if any_of(hot_passes != cold_passes):
        blocks, hot_divided = minimum(hot_passes, cold_passes), hot_passes < cold_passes
        divided, whole = where(hot_divided, hot_rate, cold_rate), where(hot_divided, cold_rate, hot_rate)
        parts = maximum(hot_passes, cold_passes) / blocks
        each = divided_stream(conductance / blocks, divided, whole, parts, floor(0.5 * parts))
        return where(hot_passes != cold_passes, blocks * each, conductance)
    return conductance


@compiled
def _passage(exchanger: Exchanger, flow: Flow, passes: float) -> tuple[Passage, float]:
    """With the ports' share of the loss."""
    pack, mass_flux = exchanger.pack, flow.mass_flow * passes / exchanger.section
    reynolds = mass_flux * exchanger.diameter / flow.viscosity
    channels = (
        chevron_plate.friction_factor(reynolds, exchanger.angle) * pack.plate_length / exchanger.diameter * mass_flux**2
    )
    ports = PORT_LOSS * (flow.mass_flow / circle(pack.port_diameter)) ** 2
    loss = pack.plate_pressure_drop_multiplier * 0.5 * passes * (channels + ports)
    return Passage(mass_flux, reynolds, loss, SLOWEST, MOST_MOMENTUM), ports / (channels + ports)


@compiled
def rate_plate(case: Case) -> Outcome:
    pack, streams = case.pack, case.streams
    enlargement, channels = (
        chevron_plate.enlargement(pack.channel_gap, pack.corrugation_pitch),
        0.5 * (pack.plates - 1.0),
    )
    angle, section = chevron_plate.chevron(pack.chevron_angle), channels * pack.channel_gap * pack.plate_width
    exchanger = Exchanger(pack, angle, 2.0 * pack.channel_gap / enlargement, section)
    area = (pack.plates - 2.0) * enlargement * pack.plate_length * pack.plate_width
    wall = Wall(area, pack.plate_thickness / streams.wall_conductivity, 1.0, 1.0)
    balance = solve(_coefficients, _arrangement, exchanger, wall, streams)

    hot_way, hot_ports = _passage(exchanger, balance.hot, pack.hot_passes)
    cold_way, cold_ports = _passage(exchanger, balance.cold, pack.cold_passes)
    capital = purchase_price(case.economics, 1.0, area, case.frame_price, case.pack_price)
    performance, limits, cautions = assess(streams, wall, balance, hot_way, cold_way, case.economics, capital)
    most_passes = maximum(pack.hot_passes, pack.cold_passes)
    parts, port_share = most_passes / minimum(pack.hot_passes, pack.cold_passes), maximum(hot_ports, cold_ports)
    aspect_ratio = pack.plate_length / pack.plate_width
    return Outcome(
        too_few=channels < most_passes,
        unmatched=parts != floor(parts),
        no_room=2.0 * pack.port_diameter > pack.plate_width,
        stubby=aspect_ratio < 1.0,
        too_steep=pack.corrugation_pitch < STEEPEST * pack.channel_gap,
        performance=performance,
        port_share=port_share,
        aspect_ratio=aspect_ratio,
        pack_length=pack.plates * (pack.channel_gap + pack.plate_thickness),
        limits=limits,
        cautions=cautions,
        beyond_martin=outside(hot_way.reynolds, chevron_plate.REYNOLDS_RANGE)
        | outside(cold_way.reynolds, chevron_plate.REYNOLDS_RANGE),
        uneven=(port_share > MOST_PORT_SHARE + 1e-6) | (aspect_ratio < LEAST_ASPECT - 1e-6),
        few_channels=channels < FEW_CHANNELS * most_passes,
        beyond_gaskets=(streams.hot_inlet_temperature > GASKET_TEMPERATURE)
        | (maximum(streams.hot_pressure, streams.cold_pressure) > GASKET_PRESSURE),
    )


_SCOURED = {"default": "5e-5 m²·K/W"}  # the high shear between plates keeps them cleaner than tubes

MODEL = exchanger_model(
    "plate",
    rate_plate,
    title="Chevron-plate exchanger between two fluids",
    source="Martin, Chemical Engineering and Processing 35, 1996, in the form of the VDI Heat Atlas",
    sketch=sketches.plate,
    construction=data_sheets.plate,
    redeclare={
        "hot_fouling": _SCOURED,
        "cold_fouling": _SCOURED,
        "wall_conductivity": {
            "default": "15 W/(m·K)",
            "meaning": "Thermal conductivity of the plates; the default is stainless steel's",
        },
    },
)
