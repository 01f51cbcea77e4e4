"""An optimum explained from the emulator, which spends no true case. What it is unsure of is left out."""

from dataclasses import replace

import numpy as np

from thermoq.models.batch import Floats
from thermoq.optim.bayesian import local_finish
from thermoq.optim.bayesian.forecast import Forecast
from thermoq.optim.bayesian.local_finish import CAUTIOUS
from thermoq.optim.postoptimal.ranging import LOSS, ranging
from thermoq.optim.postoptimal.shadow_prices import with_shadow_prices
from thermoq.optim.risk_measures import Columns
from thermoq.optim.scoring import Scorer
from thermoq.results.records.optimize import Design, Freedom

NEAR = 1e-3
"""A constraint is active within this share of its size: a Bayesian search comes less close than a polish."""
SURE = LOSS / 4
"""The end of a range is given if the emulator's errors there are below this share of each quantity's size."""


def with_active(scorer: Scorer, design: Design) -> Design:
    states = list(design.constraints)
    for index, state in enumerate(states):
        if state.met and state.interval is None and state.margin is not None:
            near = state.margin <= NEAR * (abs(state.bound or 0) or scorer.constraint_scales[index])
            states[index] = state.model_copy(update={"active": bool(state.active or near)})
    return design.model_copy(update={"constraints": states})


def explain(
    stand_in: Scorer, forecast: Forecast, point: Floats, design: Design, sample: Columns | None
) -> tuple[Design, dict[str, Freedom]]:
    """The design with its shadow prices, and each input's range. `stand_in` scores the emulator's cases."""
    here = stand_in.score(point[None])
    if not here.defined:
        return design, {}
    # The design is known to be feasible, whatever the emulator makes of it.
    values, active = here.constraint_values[0], np.zeros(len(stand_in.shifts), dtype=bool)
    active[: len(design.constraints)] = [state.active for state in design.constraints]
    excess = np.where(stand_in.equalities, values, np.where(active | (values > 0), values + 1e-8, 0.0))
    stand_in = replace(stand_in, shifts=-excess * stand_in.constraint_scales)
    here = stand_in.score(point[None])
    if not here.feasible:
        return design, {}
    # Prices and ranges describe an optimum, so the emulator must see little more to gain.
    best = local_finish.optimum(forecast, point, CAUTIOUS).point
    if stand_in.score(best[None]).cost < here.cost - LOSS / 2 * abs(here.cost):
        return design, {}
    freedom = ranging(stand_in, here)
    return with_shadow_prices(stand_in, design, here, sample), {
        name: _if_sure(stand_in, forecast, point, name, room) for name, room in freedom.items()
    }


def _if_sure(stand_in: Scorer, forecast: Forecast, point: Floats, name: str, room: Freedom) -> Freedom:
    space, declared = stand_in.space, stand_in.problem.model.inputs[name]
    design, constraints = space.design(point), len(stand_in.problem.constraints)
    scales = stand_in.constraint_scales[:constraints]

    def sure(value: float | str) -> bool:
        moved = space.point(design | {name: declared.read(value) if isinstance(value, str) else float(value)})
        (mean,), (sd,) = forecast.unscaled(moved[None])
        safe = (mean[1:] < -2 * sd[1:]) | (sd[1:] <= SURE * scales)
        return bool(abs(moved - point).max() < 1e-9 or (sd[0] <= SURE * abs(mean[0]) and safe.all()))

    low, high = (end if end is not None and sure(end) else None for end in (room.low, room.high))
    return room.model_copy(update={"low": low, "high": high, "choices": list(filter(sure, room.choices))})
