"""What holds for every registered model."""

import numpy as np
import pytest

from thermoq.models.batch import NOT_FINITE, rows
from thermoq.models.catalogue import MODULES, builtin_model

CASES = 4000


@pytest.fixture(params=MODULES)
def model(request):
    return builtin_model(request.param)


def draw(declared, rng):
    """Across the valid range: evenly, by decades, and on its ends."""
    low, high = declared.bounds
    share = np.where(rng.random(CASES) < 0.5, rng.random(CASES), 10 ** rng.uniform(-4, 0, CASES))
    values = low + (high - low) * np.where(rng.random(CASES) < 0.1, rng.integers(0, 2, CASES), share)
    return (
        rng.integers(low, high + 1, CASES).astype(float)
        if declared.whole or declared.choices
        else np.clip(values, low, high)
    )


def scattered(model, rng, share):
    """Cases in which this share of the inputs is anywhere in its range, and the rest at their defaults."""
    defaults = model.complete({})
    return {n: np.where(rng.random(CASES) < share, draw(d, rng), defaults[n]) for n, d in model.inputs.items()}


def test_it_is_fully_declared_and_its_defaults_are_valid(model):
    for name, declared in model.inputs.items():
        assert declared.meaning and np.isfinite(declared.bounds).all(), name
        assert declared.defaults and all(declared.check(value) == value for value in declared.defaults.values()), name
    assert all(output.meaning for output in model.outputs.values())
    assert set(model.headline) <= set(model.outputs)
    assert model.evaluate({}).reason(0) is None


@pytest.mark.parametrize("share", [0.1, 0.3, 1.0])
def test_across_its_range_each_output_is_finite_or_has_a_reason(model, share):
    batch = model.evaluate(scattered(model, np.random.default_rng(1), share))
    assert NOT_FINITE not in batch.failures()
    for name, column in batch.outputs.items():
        assert (np.isfinite(column) == (batch.status == 0)).all(), name


def differ(model, *cases):
    before, after = (np.array([*model.evaluate(values).outputs.values()]) for values in cases)
    return (np.abs(after - before) > 1e-9 * np.abs(before)).any()


def test_every_input_moves_an_output_in_some_configuration(model):
    rng = np.random.default_rng(2)
    cases = scattered(model, rng, 0.15)
    for name, declared in model.inputs.items():
        # A choice may act only through the defaults that follow it.
        base = {n: v for n, v in cases.items() if getattr(model.inputs[n].default, "choice", None) != name}
        changed = base | {name: draw(declared, rng)}
        parts = (slice(at, at + 32) for at in range(0, CASES, 32))
        assert any(differ(model, rows(base, part), rows(changed, part)) for part in parts), name


def test_compiled_and_interpreted_agree_and_no_case_depends_on_its_neighbours(model):
    cases = {name: column[:80] for name, column in scattered(model, np.random.default_rng(3), 0.1).items()}
    batch, interpreted = model.evaluate(cases), model.evaluate(cases, interpret=True)
    shuffled = model.evaluate({name: column[:2:-1] for name, column in cases.items()})
    assert batch.status.tolist() == interpreted.status.tolist()
    for name, column in batch.outputs.items():
        np.testing.assert_array_equal(shuffled.outputs[name], column[:2:-1], err_msg=name)
        size = np.nanmedian(np.abs(column))
        np.testing.assert_allclose(interpreted.outputs[name], column, rtol=1e-7, atol=1e-9 * size, err_msg=name)
