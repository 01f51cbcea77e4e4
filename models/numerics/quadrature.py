"""Integrates one body's heat balance over its temperature, so that the target needs no search.

Near a temperature that cannot be passed, the time grows like a logarithm. That is taken out in closed form:
the variable is the share of the time that the operation would take if its speed were linear in temperature.
What is left is nearly constant, and Boole's rule integrates it, in one panel unless a correlation has a kink.
"""

from math import nan
from typing import NamedTuple

from thermoq.models.kernel.maths import any_of, compiled, expm1, log, minimum, negate, where
from thermoq.models.numerics.progress import Memory, Plant, Progress, Rates, plus, times

TOLERANCE = 4e-4
MOST_PANELS = 200
NARROW = 1 / 64
"""How closely the moment at which the supply runs short is found, as a share of the time."""

_BOOLE = (7 / 90, 32 / 90, 12 / 90, 32 / 90, 7 / 90)
_SIMPSON_GAP = (1 / 12, -4 / 12, 6 / 12, -4 / 12, 1 / 12)  # Simpson's rule on the whole, less on its halves
_SKEW = (-1 / 12, 2 / 12, 0.0, -2 / 12, 1 / 12)  # the third difference, for a kink that the gap happens to miss


class Half(NamedTuple):
    """The rates at two of a panel's nodes, if they have been `found`."""

    middle: Progress
    end: Progress
    found: bool


class Leg(NamedTuple):
    """Where a stretch of the operation ended."""

    progress: Progress
    arrived: bool
    stalled: bool
    """The target is never reached."""


@compiled
def integrate(
    rates: Rates[Plant, Memory],
    plant: Plant,
    memory: Memory,
    start: Progress,
    target: float,
    first: Progress,
    last: Progress,
    most_supply: float,
    wanted: bool,
) -> Leg:
    """From `start` to the target, or until more than `most_supply` is asked for, in the `wanted` samples.

    `first` and `last` are the rates at the start and at the target.
    """
    span = target - start.temperature
    stalled = wanted & ((first.temperature * span <= 0.0) | (last.temperature * span <= 0.0))
    going = wanted & negate(stalled) & (first.supply <= most_supply)
    decay = log(last.temperature / first.temperature)
    decay = where(abs(decay) < 1e-9, 1e-9, decay)
    reach = span / expm1(decay)
    linear_time = reach * decay / first.temperature

    progress, left_edge = start, times(linear_time, first)
    left = 0.0 * span
    width, growth = left + 1.0, left + 1.0
    # A panel that is halved has already found the middle and the end of each half.
    known, sibling = Half(first, first, left < 0.0), Half(first, first, left < 0.0)
    for _ in range(MOST_PANELS):
        if not any_of(going):
            break
        right = minimum(left + width, 1.0)
        width = right - left
        panel, gap = times(_BOOLE[0] * width, left_edge), times(_SIMPSON_GAP[0] * width, left_edge)
        skew = _SKEW[0] * width * left_edge.time
        edge, short = left_edge, left < 0.0
        before, latest, halfway = first, first, known
        for node in range(1, 5):
            place = right - 0.25 * (4 - node) * width
            stretch = expm1(decay * place)
            here = where(place < 1.0, where(node == 2, known.middle, known.end), last)
            new = going & (place < 1.0) & negate(known.found & ((node == 2) | (node == 4)))
            if any_of(new):
                found, learnt = rates(plant, start.temperature + reach * stretch, start.companion, memory)
                here, memory = where(new, found, here), where(new, learnt, memory)
            before, latest = latest, here
            if any_of(node == 2):
                halfway = Half(before, latest, going)
            stalled = stalled | (going & (here.temperature * span <= 0.0))
            short = short | (here.supply > most_supply)
            edge = times(reach * decay * (1.0 + stretch) / here.temperature, here)
            panel, gap = plus(panel, _BOOLE[node] * width, edge), plus(gap, _SIMPSON_GAP[node] * width, edge)
            skew = skew + _SKEW[node] * width * edge.time
        # Each total is judged against what the whole operation would come to at this panel's pace.
        error = (abs(gap.time) + abs(skew)) / abs(panel.time) + abs(gap.surroundings + gap.pumps) / abs(panel.removed)
        settled = (error * width <= TOLERANCE) & (error <= 50.0 * TOLERANCE) & negate(short & (width > NARROW))
        accepted = going & (settled | (width < 1e-7))
        progress = where(accepted, plus(progress, left * 0.0 + 1.0, panel), progress)
        left, left_edge = where(accepted, right, left), where(accepted, edge, left_edge)
        known = where(accepted, sibling, halfway)
        sibling = Half(before, latest, negate(accepted))
        width, growth = where(accepted, growth, 0.5) * width, where(accepted, 2.0, 1.0)
        going = going & negate(stalled) & (left < 1.0) & negate(accepted & short)
    reached = where(going, nan, start.temperature + reach * expm1(decay * left))
    progress = Progress(where(left > 0.0, reached, start.temperature), *progress[1:])
    return Leg(progress, (left >= 1.0) & negate(stalled), stalled)
