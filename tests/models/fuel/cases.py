"""Ways to state cases of the fuel models."""

import numpy as np
from hypothesis import strategies

from thermoq.models.catalogue import builtin_model

COOLING = ("recuperative", "bubbling", "bath-cooling", "two-loop")
SCHEMES = (*COOLING, "bath-heating")
SOURCES = ("heat_from_fuel", "heat_from_equipment", "heat_from_surroundings", "heat_from_pumps")


def in_si(name, **typed):
    inputs = builtin_model(name).inputs
    return {key: inputs[key].read(value) if isinstance(value, str) else value for key, value in typed.items()}


def run(name, **typed):
    return builtin_model(name).evaluate(in_si(name, **typed))


def solve(name, **typed):
    """The outputs of one case, which must have a solution."""
    batch = run(name, **typed)
    assert batch.reason(0) is None
    return {key: float(column[0]) for key, column in batch.outputs.items()}


def warns(name, words, **typed):
    return any(words in warning for warning in run(name, **typed).warnings())


def scatter(name, seed, share, count):
    """Cases in which this share of the inputs is anywhere in its range, and the rest at their defaults."""
    model, random = builtin_model(name), np.random.default_rng(seed)
    columns = {}
    for key, default in model.complete({}).items():
        declared = model.inputs[key]
        low, high = declared.bounds
        if declared.choices or declared.whole:
            drawn = random.integers(low, high + 1, count).astype(float)
        elif declared.unit == "K":
            drawn = random.uniform(low, high, count)
        else:
            drawn = np.exp(random.uniform(np.log(low or high / 1000), np.log(high), count))
            drawn = np.where(random.random(count) < 0.1, random.choice([low, high], count), drawn)
        columns[key] = np.where(random.random(count) < share, drawn, default)
    follows = random.random(count) >= share
    if "equipment_start_temperature" in columns:
        start = columns["fuel_start_temperature"]
        columns["equipment_start_temperature"] = np.where(follows, start, columns["equipment_start_temperature"])
    return columns


def anywhere(name):
    """A strategy for batches of cases from the model's whole range."""
    seeds, shares = strategies.integers(0, 2**32), strategies.sampled_from([0.1, 0.2, 0.4])
    return strategies.builds(scatter, strategies.just(name), seeds, shares, strategies.just(256))
