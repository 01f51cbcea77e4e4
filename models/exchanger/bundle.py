"""The geometry of a tube bundle in a TEMA E shell with single segmental baffles."""

import math
from typing import Annotated, NamedTuple

from thermoq.models.correlations.bell_delaware import ROTATED_SQUARE, TRIANGULAR
from thermoq.models.declaration import Input
from thermoq.models.kernel.maths import compiled, floor, maximum, minimum, sqrt, where

LAYOUTS = ("triangular", "square", "rotated-square")
COUNT_TOLERANCE = 2.5
"""An exact count scatters about the smooth one by this, times the root of the tubes across the bundle."""

# TEMA's tables, as `ht` has them: from each shell diameter on, the baffle's clearance; from each tube diameter on, the
# longest unsupported span of a steel tube. All in m.
_BAFFLE_CLEARANCES = ((0.457, 0.0048), (1.016, 0.0064), (1.397, 0.0079), (1.778, 0.0095), (2.159, 0.011))
_SPANS = (
    (0.0095, 0.889),
    (0.0126, 1.118),
    (0.0158, 1.321),
    (0.0190, 1.524),
    (0.0222, 1.753),
    (0.0253, 1.880),
    (0.0317, 2.235),
    (0.0380, 2.540),
    (0.0507, 3.175),
)


def _length(meaning: str, default: str, low: str, high: str) -> Input:
    return Input("m", meaning, default=default, within=(low, high))


class Shell(NamedTuple):
    shells: Annotated[
        float, Input("", "Equal shells in series", default=1, within=(1, 12), whole=True, words="shells in series")
    ]
    shell_diameter: Annotated[float, _length("Inner diameter of a shell", "387 mm", "50 mm", "3000 mm")]
    baffle_spacing: Annotated[float, _length("Distance between the central baffles", "200 mm", "20 mm", "3000 mm")]
    baffle_cut: Annotated[
        float,
        Input(
            "",
            "Height of a baffle's window over the shell's diameter; Kern's method takes 25 %",
            default="25 %",
            within=(0.15, 0.45),
        ),
    ]
    bundle_clearance: Annotated[
        float,
        Input(
            "m",
            "Shell's diameter less that of a full bundle: 12 mm for fixed tube sheets, 35 to 100 for a floating head",
            default="12 mm",
            within=("6 mm", "200 mm"),
        ),
    ]
    sealing_strips: Annotated[
        float, Input("", "Pairs of strips that block the way round the bundle", default=0, within=(0, 20), whole=True)
    ]
    tubes: Annotated[
        float, Input("", "Tubes in each shell; 0 for as many as fit", default=0, within=(0, 50_000), whole=True)
    ]
    tube_length: Annotated[float, _length("Length of a tube between the tube sheets", "4.877 m", "0.2 m", "20 m")]
    tube_diameter: Annotated[float, _length("Outer diameter of a tube", "19.05 mm", "6 mm", "80 mm")]
    tube_wall_thickness: Annotated[float, _length("Thickness of a tube's wall", "1.65 mm", "0.3 mm", "8 mm")]
    tube_pitch: Annotated[
        float,
        _length(
            "Distance between the centres of neighbouring tubes; 0 to follow pitch_ratio", "0 mm", "0 mm", "160 mm"
        ),
    ]
    pitch_ratio: Annotated[
        float, Input("", "Pitch over the tube's diameter, unless tube_pitch is given", default=1.25, within=(1.2, 2.0))
    ]
    tube_layout: Annotated[
        float, Input("", "Pattern of the tubes: 30°, 90° or 45°", choices=LAYOUTS, default="triangular")
    ]
    tube_passes: Annotated[
        float,
        Input("", "Times that the tube-side fluid runs the length of each shell", default=2, within=(1, 8), whole=True),
    ]


class Bundle(NamedTuple):
    pitch: float
    cell: float
    """The area of the tube sheet that one tube takes."""
    row_pitch: float
    """Along the flow."""
    gap_pitch: float
    """The width that holds one gap between tubes, across the flow."""
    room: float
    """The tubes that fit, as a smooth number."""
    most_tubes: float
    tubes: float
    centre_circle: float
    """The diameter of the circle through the centres of the outermost tubes."""
    baffles: float
    end_spacing: float


@compiled
def baffle_clearance(shell_diameter: float) -> float:
    """Diametral, m."""
    clearance = 0.0032 + 0.0 * shell_diameter
    for diameter, tabulated in _BAFFLE_CLEARANCES:
        clearance = where(shell_diameter >= diameter, tabulated, clearance)
    return clearance


@compiled
def longest_span(tube_diameter: float) -> float:
    span = 0.66 + 0.0 * tube_diameter
    for diameter, tabulated in _SPANS:
        span = where(tube_diameter >= diameter, tabulated, span)
    return span


@compiled
def bundle_of(shell: Shell) -> Bundle:
    """The count is the bundle's area over one tube's, less a row of tubes for each partition between passes."""
    pitch = where(shell.tube_pitch > 0.0, shell.tube_pitch, shell.pitch_ratio * shell.tube_diameter)
    triangular, rotated = shell.tube_layout == TRIANGULAR, shell.tube_layout == ROTATED_SQUARE
    packing = where(triangular, math.sqrt(0.75), 1.0)
    gap_pitch = pitch * where(rotated, math.sqrt(0.5), 1.0)
    full_circle = maximum(shell.shell_diameter - shell.bundle_clearance - shell.tube_diameter, 0.0)
    across, passes = full_circle / pitch, shell.tube_passes
    # From four passes on, one partition is upright and the others are level chords, shorter than the diameter.
    level = where(passes < 4.0, passes - 1.0, 0.5 * passes - 1.0)
    level = where(level > 1.0, 0.95 * level, level)
    upright = where(passes < 4.0, 0.0, 1.0)
    # A lane's width in pitches follows the pattern. These give Phadke's counts.
    square_lane = where(rotated, where(passes > 4.0, 1.05, math.sqrt(0.5)), 1.0)
    rows_lost = where(triangular, level + math.sqrt(3.0) * upright, square_lane * (level + upright))
    room = 0.25 * math.pi * across**2 / packing - rows_lost * across
    tubes = where(shell.tubes > 0.0, shell.tubes, floor(room))
    spaces = floor(shell.tube_length / shell.baffle_spacing + 1e-9)
    return Bundle(
        pitch=pitch,
        cell=packing * pitch**2,
        row_pitch=packing * gap_pitch,
        gap_pitch=gap_pitch,
        room=room,
        most_tubes=room + COUNT_TOLERANCE * sqrt(across),
        tubes=tubes,
        # Fewer tubes than fit make a smaller bundle, with a wider way round it.
        centre_circle=full_circle * where(shell.tubes > 0.0, sqrt(minimum(tubes / room, 1.0)), 1.0),
        baffles=spaces - 1.0,
        end_spacing=0.5 * (shell.tube_length - (spaces - 2.0) * shell.baffle_spacing),
    )
