"""The Bell-Delaware method for a shell with segmental baffles, in the form that Taborek gives it (HEDH, 1983).

An ideal bank of tubes, and factors for what a real shell does to it. Reynolds numbers are on the tube's outer
diameter and the flow through the narrowest section at the shell's centre line.
"""

import math
from typing import NamedTuple

from thermoq.models.kernel.maths import clip, compiled, exp, log, maximum, minimum, where

TRIANGULAR, SQUARE, ROTATED_SQUARE = 0.0, 1.0, 2.0
REYNOLDS_RANGE = (1.0, 1e5)
MOST_LEAKAGE = 0.75
"""Leakage area over cross-flow area, at which Bell's chart ends."""
MOST_BYPASS = 0.7
"""The same for the bypass area."""

Table = tuple[tuple[float, float], ...]

# For each layout, (a₁, a₂) of a₁·Re^a₂ in the decades from Re = 1 to 10⁵. The second factor for a rotated square is
# often printed as 0.498, which meets neither of its neighbours; 1.498 meets both.
HEAT_TABLES: tuple[Table, ...] = (
    ((1.400, -0.667), (1.360, -0.657), (0.593, -0.477), (0.321, -0.388), (0.321, -0.388)),
    ((0.970, -0.667), (0.900, -0.631), (0.408, -0.460), (0.107, -0.266), (0.370, -0.395)),
    ((1.550, -0.667), (1.498, -0.656), (0.730, -0.500), (0.370, -0.396), (0.370, -0.396)),
)
FRICTION_TABLES: tuple[Table, ...] = (
    ((48.0, -1.0), (45.1, -0.973), (4.570, -0.476), (0.486, -0.152), (0.372, -0.123)),
    ((35.0, -1.0), (32.1, -0.963), (6.090, -0.602), (0.0815, 0.022), (0.391, -0.148)),
    ((32.0, -1.0), (26.2, -0.913), (3.500, -0.476), (0.333, -0.136), (0.303, -0.126)),
)
_DECADE = math.log(10.0)


class Curve(NamedTuple):
    """An ideal bank's factor: its logarithm is straight in ln Re within each decade, and bends between them."""

    at_one: float
    slope: float
    bend_1: float
    bend_2: float
    bend_3: float
    bend_4: float
    pitch_factor: float
    pitch_exponent: float


def _joined(table: Table, pitch_factor: float, pitch_exponent: float) -> Curve:
    """The table's pieces miss each other by up to 5 %. They meet halfway here, so that a search finds no step."""
    starts, ends = ([math.log(a) + b * (n + end) * _DECADE for n, (a, b) in enumerate(table)] for end in (0, 1))
    knots = [starts[0], *((end + start) / 2 for end, start in zip(ends, starts[1:], strict=False)), ends[-1]]
    a, b, c, d, e = ((knots[n + 1] - knots[n]) / _DECADE for n in range(5))
    return Curve(knots[0], a, b - a, c - b, d - c, e - d, pitch_factor, pitch_exponent)


_HEAT = tuple(map(_joined, HEAT_TABLES, (1.450, 1.187, 1.930), (0.519, 0.370, 0.500)))
_FRICTION = tuple(map(_joined, FRICTION_TABLES, (7.00, 6.30, 6.59), (0.500, 0.378, 0.520)))


@compiled
def heat_curve(layout: float) -> Curve:
    """Of Colburn's j = St·Pr^(2/3)."""
    return where(layout == TRIANGULAR, _HEAT[0], where(layout == SQUARE, _HEAT[1], _HEAT[2]))


@compiled
def friction_curve(layout: float) -> Curve:
    """Of f in Δp = 2·f·rows·G²/ρ."""
    return where(layout == TRIANGULAR, _FRICTION[0], where(layout == SQUARE, _FRICTION[1], _FRICTION[2]))


@compiled
def tightness(pitch_ratio: float) -> float:
    """What `ideal_bank` takes for the pitch over the tube's diameter."""
    return log(1.33 / pitch_ratio)


@compiled
def ideal_bank(curve: Curve, reynolds: float, tight: float) -> float:
    """j or f = a₁·(1.33/pitch ratio)^a·Re^a₂, with a = a₃/(1 + 0.14·Re^a₄)."""
    x = log(reynolds)
    low = curve.bend_1 * maximum(x - _DECADE, 0.0) + curve.bend_2 * maximum(x - 2 * _DECADE, 0.0)
    high = curve.bend_3 * maximum(x - 3 * _DECADE, 0.0) + curve.bend_4 * maximum(x - 4 * _DECADE, 0.0)
    pitch = tight * curve.pitch_factor / (1.0 + 0.14 * exp(curve.pitch_exponent * x))
    return exp(curve.at_one + curve.slope * x + low + high + pitch)


@compiled
def laminar_share(reynolds: float) -> float:
    """The method changes its constants at Re = 100. Here they change over 80 to 100, so that there is no step."""
    return clip((100.0 - reynolds) / 20.0, 0.0, 1.0)


@compiled
def window_factor(crossflow_share: float) -> float:
    """J_c, from the share of the tubes that lie between the baffle tips. Bell's chart goes no higher than 1.15."""
    return minimum(0.55 + 0.72 * crossflow_share, 1.15)


@compiled
def leakage_factor(leakage: float, shell_share: float) -> float:
    """J_l. `leakage` is the leakage area over the cross-flow area, and `shell_share` the part of it at the shell."""
    floor = 0.44 * (1.0 - shell_share)
    return floor + (1.0 - floor) * exp(-2.2 * leakage)


@compiled
def leakage_drop_factor(leakage: float, shell_share: float) -> float:
    """R_l."""
    return exp(-1.33 * (1.0 + shell_share) * leakage ** (0.8 - 0.15 * (1.0 + shell_share)))


@compiled
def open_bypass(bypass: float, strips_per_row: float) -> float:
    """The bypass area over the cross-flow area, less what pairs of sealing strips close."""
    return bypass * (1.0 - clip(2.0 * strips_per_row, 1e-300, 1.0) ** (1 / 3))  # type: ignore[no-any-return]


@compiled
def bypass_factor(opening: float, laminar: float) -> float:
    """J_b, from `open_bypass` and `laminar_share`."""
    return exp(-(1.25 + 0.1 * laminar) * opening)


@compiled
def bypass_drop_factor(opening: float, laminar: float) -> float:
    """R_b."""
    return exp(-(3.7 + 0.8 * laminar) * opening)


@compiled
def end_space_factor(baffles: float, end_ratio: float, laminar: float) -> float:
    """J_s, where both end spaces are `end_ratio` times the central ones."""
    slowed: float = end_ratio ** (0.4 + (2 / 3 - 0.4) * laminar)
    return (baffles - 1.0 + 2.0 * slowed) / (baffles - 1.0 + 2.0 * end_ratio)


@compiled
def end_space_drop_factor(end_ratio: float, laminar: float) -> float:
    """R_s, for both ends together."""
    return 2.0 / end_ratio ** (1.8 - 0.8 * laminar)  # type: ignore[no-any-return]


@compiled
def laminar_factor(reynolds: float, rows_crossed: float) -> float:
    """J_r, for the temperature gradient that builds up in creeping flow."""
    creeping: float = (10.0 / rows_crossed) ** 0.18
    return maximum(1.0 + clip((100.0 - reynolds) / 80.0, 0.0, 1.0) * (creeping - 1.0), 0.4)
