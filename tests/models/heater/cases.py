"""Evaluating a built-in model on typed inputs, as a user would."""

import numpy as np

from thermoq.models.catalogue import builtin_model


def run(name, *, interpret=True, **typed):
    model = builtin_model(name)
    values = {
        key: model.inputs[key].read_valid(value) if isinstance(value, str) else value for key, value in typed.items()
    }
    return model.complete(values), model.evaluate(values, interpret=interpret)


def solve(name, **typed):
    """Every input and output of cases that have a solution: numbers for one case, columns for several."""
    inputs, batch = run(name, **typed)
    assert not batch.failures()
    return inputs | {key: column if column.size > 1 else column.item() for key, column in batch.outputs.items()}


def whole_range(name, count, seed=0):
    """Each input anywhere in its range: evenly, or evenly in its logarithm, or on a bound."""
    random, values = np.random.default_rng(seed), {}
    for key, declared in builtin_model(name).inputs.items():
        low, high = declared.bounds
        even = random.uniform(low, high, count)
        logarithmic = np.exp(random.uniform(np.log(max(low, 1e-5 * high)), np.log(high), count))
        ways = np.array([even, even if declared.choices else logarithmic, random.choice([low, high], count)])
        column = np.clip(ways[random.choice(3, count, p=[0.5, 0.45, 0.05]), np.arange(count)], low, high)
        values[key] = np.round(column) if declared.whole or declared.choices else column
    return values
