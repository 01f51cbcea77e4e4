"""Integrates the heat balances of two bodies over time, by the Rosenbrock method RODAS3 (Sandu and others).

The method is of third order and stiffly accurate, so a thin wall or a small bath needs no short steps.
Each sample chooses its own steps.
"""

from math import nan
from typing import NamedTuple

from thermoq.models.kernel.maths import any_of, clip, compiled, maximum, minimum, negate, sqrt, where
from thermoq.models.numerics.progress import Memory, Plant, Progress, Rates, plus, times
from thermoq.models.numerics.quadrature import Leg

TOLERANCE = 2e-4
FIRST_STEP = 0.03
"""As a share of the time that the first speed would take."""
MOST_STEPS = 5000
FOREVER = 1e11  # s
RETREAT = 1.0
"""Two bodies that have both turned back never turn again; one this far back, in K, has stalled."""

_NUDGE = 1e-4  # K
# Moving both bodies together leaves the heat between them alone, so it cannot swamp the slow terms.
_PROBES = (_NUDGE, 0.0)


class Linearised(NamedTuple):
    """The rates' derivatives by the two temperatures, and half the step."""

    by_temperature: Progress
    by_companion: Progress
    half_step: float


@compiled
def _implicit(system: Linearised, push: Progress) -> Progress:
    """The change u for which u = h/2·(push + J·u)."""
    first, second, half = system.by_temperature, system.by_companion, system.half_step
    a, b = 1.0 / half - first.temperature, -second.temperature
    c, d = -first.companion, 1.0 / half - second.companion
    scale = 1.0 / (a * d - b * c)
    temperature = scale * (d * push.temperature - b * push.companion)
    companion = scale * (a * push.companion - c * push.temperature)
    totals = times(half, plus(plus(push, temperature, first), companion, second))
    return Progress(temperature, companion, *totals[2:])


@compiled
def _crossing(before: float, change: float, bow: float) -> float:
    """The share s of a step at which before + s·change + s·(1 − s)·bow rises through zero, or else 2."""
    slope = change + bow
    root = sqrt(maximum(slope**2 + 4.0 * bow * before, 0.0))
    share = where(slope > 0.0, -2.0 * before / (slope + root), 0.5 * (slope - root) / bow)
    return where(before + change >= 0.0, clip(share, 0.0, 1.0), 2.0)


@compiled
def march(
    rates: Rates[Plant, Memory],
    plant: Plant,
    memory: Memory,
    start: Progress,
    target: float,
    companion_limit: float,
    companion_weight: float,
    wanted: bool,
) -> Leg:
    """From `start` to the target, or until the companion comes to its limit, in the `wanted` samples.

    `companion_weight` is the companion's heat capacity over the first body's.
    """
    sense = where(target > start.temperature, 1.0, -1.0)
    one = sense * sense
    progress, going = start, wanted
    nearest = sense * (target - start.temperature)
    arrived, stalled = one < 0.0, one < 0.0
    step = 0.0 * one
    # A step's last stage lies so near its end that its rates, with the Jacobian there, also start the next.
    anchor = start
    anchored, memory = rates(plant, start.temperature, start.companion, memory)
    for _ in range(MOST_STEPS):
        if not any_of(going):
            break
        # Loops, so that the compiler makes two copies of the rates and not four.
        by_both, by_companion, learnt = progress, progress, memory
        for probe in range(2):
            found = rates(plant, anchor.temperature + _PROBES[probe], anchor.companion + _NUDGE, memory)[0]
            by_both, by_companion = by_companion, times(1.0 / _NUDGE, plus(found, -one, anchored))
        by_temperature = plus(by_both, -one, by_companion)
        slope = plus(anchored, progress.temperature - anchor.temperature, by_temperature)
        slope = plus(slope, progress.companion - anchor.companion, by_companion)

        gap = sense * (target - progress.temperature)
        time_left = gap / maximum(sense * slope.temperature, gap / FOREVER)
        step = minimum(where(step > 0.0, step, FIRST_STEP * time_left), 1.2 * time_left)
        system = Linearised(by_temperature, by_companion, 0.5 * step)
        first = _implicit(system, slope)
        second = _implicit(system, plus(slope, 4.0 / step, first))
        carried = plus(first, -one, second)
        bow = plus(carried, 2.0 * one, first)
        change, correction = times(2.0 * one, first), times(0.0 * one, first)
        for _stage in range(2):
            stage = plus(progress, one, change)
            slope, learnt = rates(plant, stage.temperature, stage.companion, learnt)
            push = plus(slope, 1.0 / step, plus(carried, -8 / 3 * one, correction))
            correction = _implicit(system, push)
            change = plus(change, one, correction)

        # The last correction is the error of a second-order step. In temperature it matters by the time
        # that it costs, as a share of the whole time.
        ahead = gap + maximum(sense * change.temperature, 0.0) * (progress.time - start.time) / step
        slip = abs(correction.temperature) + (companion_weight + 0.02) * abs(correction.companion)
        leak_slip = abs(correction.surroundings) / (abs(progress.removed) + abs(slope.removed) * time_left)
        # Where the weather does most of the work, the supply's heat is a small difference of large ones.
        help_ratio = clip(sense * (slope.surroundings + slope.pumps) / abs(slope.removed), 0.0, 1000.0)
        error = maximum(slip / ahead * (1.0 + help_ratio), leak_slip) / TOLERANCE
        to_target = _crossing(-gap, sense * change.temperature, sense * bow.temperature)
        beyond = sense * (progress.companion - companion_limit)
        to_limit = _crossing(beyond, sense * change.companion, sense * bow.companion)
        # A companion that starts at its limit is leaving it, so a first step that ends there is too long.
        error = where((to_limit <= 1.0) & (progress.time == start.time), 100.0, error)
        accepted = going & (error <= 1.0)
        share = minimum(minimum(to_target, to_limit), 1.0)
        progress = where(accepted, plus(plus(progress, share, change), share * (1.0 - share), bow), progress)
        anchor, anchored, memory = where(accepted, (stage, slope, learnt), (anchor, anchored, memory))

        gap = sense * (target - progress.temperature)
        nearest = minimum(nearest, gap)
        arrived = arrived | (accepted & (to_target <= share))
        stalled = stalled | (accepted & ((gap > nearest + RETREAT) | (progress.time > FOREVER)))
        going = going & negate(arrived | stalled | (accepted & (to_limit <= share)))
        step = step * where(error < 100.0, minimum(0.8 / error ** (1 / 3), 5.0), 0.15)
    return Leg(times(where(going, nan, 1.0), progress), arrived, stalled)
