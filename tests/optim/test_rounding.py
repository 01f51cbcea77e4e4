"""Searches of a model that prints few digits."""

import numpy as np
import pytest

from tests.optim.toy import optimize, toy
from thermoq.optim.numerics.rounding import rounding_near

ROOTS = 1 + 2**0.5 + 3**0.5


def printed(values, digits):
    return np.array([float(f"{value:.{digits}g}") for value in values])


@pytest.mark.parametrize("digits", [4, 7])
def test_a_rounded_model_gives_its_optimum_and_shadow_price_in_few_more_cases(digits):
    def walls(a, b, c):
        return {"cost": printed(a + 2 * b + 3 * c, digits), "loss": printed(1 / a + 1 / b + 1 / c, digits)}

    found = optimize(toy(walls, dict.fromkeys("abc", (0.1, 5)), "cost", ["loss <= 3"], compiled=False))
    assert found.outputs["cost"] == pytest.approx(ROOTS**2 / 3, rel=10.0 ** (1 - digits))
    assert found.constraints[0].active
    assert found.constraints[0].worth == pytest.approx(ROOTS**2 / 9, rel=0.03)
    assert found.evaluations < 2000


def test_rounding_is_told_from_curvature_and_from_a_jump():
    def figures(points):
        x = points[:, 0]
        return np.column_stack([np.exp(5 * x), np.ceil(4 * x), x + (x > 0.25), np.round(np.exp(x), 3)])

    *smooth, rounded = rounding_near(figures, np.array([0.25]), np.ones(1))
    assert max(smooth) < 1e-12
    assert rounded == pytest.approx(1e-3 / 12**0.5, rel=0.5)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_coarse_constraint_that_does_not_bind_leaves_the_optimum_exact(seed):
    def ripples(x, n):
        return {"cost": 5 + 0.02 * (n - 7) ** 2 + (x - 0.1 * n) ** 2 - 0.1 * np.cos(20 * (x - 0.7)), "load": x.round(2)}

    found = optimize(toy(ripples, {"x": (0, 2), "n": (1, 20, 1)}, "cost", ["load <= 1.5"], compiled=False, seed=seed))
    assert found.outputs["cost"] == pytest.approx(4.9, rel=1e-6)
