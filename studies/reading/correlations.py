"""`[correlations]`: the rank correlation of pairs of uncertain inputs."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from thermoq.models.errors import InputError
from thermoq.studies.reading.context import Context, NotForThisModel
from thermoq.studies.reading.document import quoted
from thermoq.studies.statistics.joint_distribution import correlation_matrix


def read_correlations(table: Mapping[str, Any], context: Context) -> dict[tuple[str, str], float]:
    """For each pair, the correlation of normal scores that gives its rank correlation."""
    pairs: dict[tuple[str, str], float] = {}
    for typed, rank in table.items():
        with context.document.at("correlations", str(typed)), suppress(NotForThisModel):
            names = sorted({context.resolve(part, "inputs") for part in str(typed).split(",")})
            if len(names) != 2:
                raise InputError(f'{quoted(typed)} must name two inputs, as in "air_temperature, solar_flux" = 0.6.')
            for name in names:
                if name not in context.mentioned["uncertain"] or name in context.mentioned.get("calibrate.fit", ()):
                    raise InputError(f"{name} must be in [uncertain], and not fitted, to be correlated.")
            if isinstance(rank, bool) or not isinstance(rank, int | float) or not -1 <= rank <= 1:
                raise InputError(f"{quoted(typed)} = {quoted(rank)} must be a number between -1 and 1.")
            if (names[0], names[1]) in pairs:
                raise InputError(f"{quoted(typed)} is given twice.")
            pairs[names[0], names[1]] = 2 * math.sin(math.pi * rank / 6)
    correlated = sorted({name for pair in pairs for name in pair})
    if pairs and np.linalg.eigvalsh(correlation_matrix(correlated, pairs))[0] < -1e-9:
        context.document.fault(
            ("correlations", ""), "These correlations contradict each other. A pair that is left out counts as 0."
        )
    return {pair: value for pair, value in pairs.items() if value}
