"""How well the emulator predicts cases that it was not fitted on. The worst output speaks for all."""

import numpy as np

from thermoq.models.batch import Batch, Floats, Values
from thermoq.optim.bayesian.emulator import Emulator
from thermoq.results.records.surrogate import Surrogate

FITS = 0.2
"""The largest error, over the output's standard deviation, of an emulator that is trusted."""
UNFORESEEN = 0.01
"""The largest share of cases whose failure it may get wrong."""
SHOWN = 200


def on_left_out(emulator: Emulator) -> Surrogate:
    """On the scale of each fit: a logarithm's, where that was chosen, or one extreme case would decide."""
    records = []
    for name, response in emulator.responses.items():
        true, predicted = response.process.values, response.process.leave_one_out()[0]
        records.append(_record(name, _error(true, predicted), *map(response.warp.inverse, (true, predicted))))
    return max(records, key=lambda record: record.error or 0.0)


def on_new_cases(emulator: Emulator, values: Values, batch: Batch) -> Surrogate | None:
    """None if no output varies among them."""
    predicted, records = emulator.evaluate(values, None), []
    defined = (batch.status == 0) & np.isfinite(list(batch.outputs.values())).all(axis=0)
    both = defined & (predicted.status == 0)
    for name, true in batch.outputs.items():
        if both.any() and np.ptp(true[both]) > 0:
            pair = true[both], predicted.outputs[name][both]
            records.append(_record(name, _error(*pair), *pair))
    worst = max(records, key=lambda record: record.error or 0.0, default=None)
    if np.mean(defined != (predicted.status == 0)) > UNFORESEEN:
        return (worst or on_left_out(emulator)).model_copy(update={"fits": False})
    return worst


def _error(true: Floats, predicted: Floats) -> float:
    return float(np.sqrt(np.mean((true - predicted) ** 2)) / true.std()) if np.ptp(true) else 0.0


def _record(output: str, error: float, true: Floats, predicted: Floats) -> Surrogate:
    shown = {"true": true[:SHOWN].tolist(), "predicted": predicted[:SHOWN].tolist()}
    return Surrogate(kind="gaussian_process", output=output, error=error, fits=error <= FITS, **shown)
