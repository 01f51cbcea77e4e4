"""What the result says about its optimum."""

import numpy as np
import pytest

from tests.optim.toy import optimize, toy


def explained(function, design, subject_to=(), compiled=False):
    return optimize(toy(function, design, "f", subject_to, compiled=compiled))


def test_worth_is_the_slope_of_the_optimum_against_the_bound():
    def model(x, y):
        return {"f": 1000 * (x + 4 * y), "product": 1e-6 * x * y}

    found = explained(model, dict.fromkeys("xy", (0.001, 50)), ["product >= 9e-6", "x <= 40"])
    needed, idle = found.constraints
    assert needed.active
    assert needed.worth == pytest.approx(2000 / np.sqrt(1e-6 * 9e-6), rel=1e-3)
    assert (idle.active, idle.worth) == (False, None)


def test_relaxing_one_of_two_equal_constraints_is_worth_nothing():
    found = explained(lambda x: {"f": x, "double": 2 * x}, {"x": (0, 5)}, ["x >= 1", "double >= 2"])
    assert [state.active for state in found.constraints] == [True, True]
    assert [state.worth for state in found.constraints] == pytest.approx([0, 0], abs=1e-5)


def test_worth_is_right_where_the_objective_has_a_kink():
    def model(x, y):
        return {"f": np.maximum(x, 2 * y), "total": x + y}

    found = explained(model, dict.fromkeys("xy", (0, 5)), ["total >= 3"], compiled=True)
    assert found.objectives["f"] == pytest.approx(2, rel=1e-6)
    assert found.constraints[0].worth == pytest.approx(2 / 3, rel=0.02)


@pytest.mark.parametrize("compiled", [True, False])
def test_each_input_moves_as_far_as_a_one_percent_loss_allows(compiled):
    def model(x, y, z, count, kind):
        extra = np.array([0.5, 0.0, 3.0])[kind.astype(int)]
        return {"f": 98 + (x - 2) ** 2 + y + z + 0.2 * (count - 10) ** 2 + extra}

    design = {"x": (-9, 9), "y": (1, 5), "z": (0, 5), "count": (0, 50, 1), "kind": ["near", "best", "far"]}
    free = explained(model, design, ["z >= 1"], compiled).freedom
    for name, ends in {"x": (1, 3), "y": (1, 2), "z": (1, 2), "count": (8, 12)}.items():
        assert (free[name].low, free[name].high) == pytest.approx(ends, abs=0.01)
    assert [free[name].at_bound for name in design] == [None, "min", None, None, None]
    assert free["kind"].choices == ["near", "best"]
