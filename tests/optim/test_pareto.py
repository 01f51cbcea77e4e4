"""Fronts, against ones that are known in closed form."""

import numpy as np
import pytest

from benchmarks.search.hypervolume import hypervolume, share_of_true
from tests.optim.toy import optimize, toy
from thermoq.optim.pareto.dominance import undominated

BOTH = ["f1", "f2"]


def objectives(found):
    return np.array([list(design.objectives.values()) for design in found.front])


def test_hypervolume_of_a_staircase_is_its_area():
    points = np.array([[2.0, 1.0], [1.0, 2.0], [2.5, 2.5], [0.0, 9.0]])
    assert hypervolume(points, np.array([3.0, 3.0])) == 3


@pytest.mark.parametrize("goals", [2, 3])
def test_undominated_agrees_with_the_definition(goals):
    costs = np.random.default_rng(0).integers(0, 30, (700, goals)).astype(float)
    costs[:, -1] += 60 - costs[:, :-1].sum(axis=1)
    beaten = [((costs <= row).all(axis=1) & (costs < row).any(axis=1)).any() for row in costs]
    assert sorted(map(tuple, costs[undominated(costs)])) == sorted(set(map(tuple, costs[~np.array(beaten)])))


def test_all_five_pieces_of_zdt3_are_found_and_polished():
    def zdt3(x0, **rest):
        g = 1 + 9 * sum(rest.values()) / len(rest)
        return {"f1": x0, "f2": g - np.sqrt(x0 * g) - x0 * np.sin(10 * np.pi * x0)}

    f1, f2 = objectives(optimize(toy(zdt3, {f"x{i}": (0, 1) for i in range(30)}, BOTH))).T
    assert share_of_true("zdt3", np.column_stack([f1, f2])) > 0.99
    assert f2 == pytest.approx(1 - np.sqrt(f1) - f1 * np.sin(10 * np.pi * f1), abs=1e-4)


def test_a_front_along_a_constraint_is_even_and_has_its_knee_in_the_middle():
    def model(x, y):
        return {"cost": 1000 * x, "gain": -y, "reach": (1 - x) ** 2 + (1 - y) ** 2}

    problem = toy(model, dict.fromkeys("xy", (-1, 2)), "cost", ["reach <= 1"], maximize="gain", compiled=False)
    found = optimize(problem)
    x, y = (objectives(found) * [1e-3, -1]).T
    reach = model(x, y)["reach"]
    assert ((reach < 1) & (reach > 1 - 1e-4)).all()
    assert (x[0], y[-1]) == pytest.approx((0, 0), abs=1e-4)
    steps = np.hypot(np.diff(x), np.diff(y))
    assert steps.max() < 2 * np.median(steps) < 4 * np.quantile(steps, 0.02)
    assert found.design == found.front[found.knee].design
    assert list(found.design.values()) == pytest.approx([1 - 0.5**0.5] * 2, abs=0.01)


def test_three_objectives_cover_their_surface():
    def sphere(a, b, c, d):
        radius, a, b = 1 + (c - 0.5) ** 2 + (d - 0.3) ** 2, a * np.pi / 2, b * np.pi / 2
        return {"f1": radius * np.cos(a) * np.cos(b), "f2": radius * np.cos(a) * np.sin(b), "f3": radius * np.sin(a)}

    points = objectives(optimize(toy(sphere, dict.fromkeys("abcd", (0, 1)), [*BOTH, "f3"], compiled=False)))
    assert np.linalg.norm(points, axis=1) == pytest.approx(1, abs=1e-4)
    probes = abs(np.random.default_rng(0).normal(size=(500, 3)))
    probes /= np.linalg.norm(probes, axis=1, keepdims=True)
    assert np.linalg.norm(probes[:, None] - points, axis=2).min(axis=1).max() < 0.13


def test_a_mixed_front_matches_a_dense_grid():
    def model(x, n, m):
        return {"f1": x * n + 0.7 * m, "f2": 10 / (x * n**0.8 + 0.3 * m) + 0.3 * n + 0.05 * (m - n) ** 2}

    points = objectives(optimize(toy(model, {"x": (0.5, 3), "n": (1, 8, 1), "m": (0, 6, 1)}, BOTH, compiled=False)))
    grid = model(*(axis.ravel() for axis in np.meshgrid(np.linspace(0.5, 3, 2000), range(1, 9), range(7))))
    grid = np.column_stack(list(grid.values()))
    corner = np.array([grid[grid[:, 1].argmin(), 0], grid[grid[:, 0].argmin(), 1]])
    assert hypervolume(points, corner) > 0.995 * hypervolume(grid, corner)


def test_objectives_that_agree_give_one_design():
    found = optimize(toy(lambda x: {"f1": x, "f2": x**2}, {"x": (1, 2)}, BOTH, compiled=False))
    assert [design.design for design in found.front] == [{"x": 1.0}]


def test_with_no_feasible_design_there_is_no_front():
    found = optimize(toy(lambda x: {"f1": x, "f2": -x}, {"x": (1, 2)}, BOTH, ["x >= 3"], compiled=False))
    assert (found.feasible, found.front, found.knee, found.blocking) == (False, [], None, ["x >= 3"])
    assert found.design["x"] == pytest.approx(2, rel=1e-3)
