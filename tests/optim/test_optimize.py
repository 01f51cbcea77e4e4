"""One objective, against closed forms, exhaustive grids and SciPy."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.optim.toy import optimize, toy

both_paths = pytest.mark.parametrize("compiled", [True, False], ids=["compiled", "python"])


def can(radius, height):
    return {"area": 2 * np.pi * radius * (radius + height), "volume": np.pi * radius**2 * height}


CAN = {"radius": (0.01, 10), "height": (0.1, 5)}
LEAST_AREA = 3 * (2 * np.pi) ** (1 / 3)


@both_paths
def test_the_can_of_least_area_is_as_tall_as_it_is_wide_and_stands_inside_its_constraint(compiled):
    problem = toy(can, CAN, "area", ["volume >= 1"], compiled=compiled)
    found = optimize(problem)
    assert found.feasible
    assert found.outputs["area"] == pytest.approx(LEAST_AREA, rel=1e-7)
    assert found.design["height"] == pytest.approx(2 * found.design["radius"], rel=1e-3)
    assert 1e-10 < can(**found.design)["volume"] - 1 < 1e-7
    assert found.evaluations == problem.model.engine.cases
    assert found.start.outputs["area"] == pytest.approx(2 * np.pi * 10 * 15)
    bests = [step.best for step in found.history]
    assert bests == sorted(bests, reverse=True)
    assert bests[-1] == pytest.approx(LEAST_AREA, rel=1e-6)


def test_an_easy_python_model_is_searched_frugally():
    assert optimize(toy(can, CAN, "area", ["volume >= 1"], compiled=False)).evaluations < 1000


@both_paths
def test_an_equality_is_met_to_rounding_while_maximising(compiled):
    found = optimize(toy(can, CAN, (), [f"area == {LEAST_AREA}"], maximize="volume", compiled=compiled))
    assert found.feasible
    assert can(**found.design)["area"] == pytest.approx(LEAST_AREA, rel=1e-12)
    assert found.objectives["volume"] == pytest.approx(1, rel=1e-7)
    assert found.constraints[0].worth == pytest.approx(1.5 / LEAST_AREA, rel=1e-3)


def test_an_equality_that_repeats_another_does_no_harm():
    def model(x, y):
        return {"f": x**2 + y**2, "one": x + y, "twice": 2 * (x + y)}

    found = optimize(toy(model, {"x": (-9, 9), "y": (-9, 9)}, "f", ["one == 2", "twice == 4"], compiled=False))
    assert found.objectives["f"] == pytest.approx(2, rel=1e-7)


def test_a_vertex_of_several_constraints_and_their_worth_agree_with_linear_programming():
    random = np.random.default_rng(3)
    rows, gains = random.uniform(0.1, 1, (5, 4)), random.uniform(1, 2, 4)
    rows[:4] += 2 * np.eye(4)

    def model(**inputs):
        x = np.array(list(inputs.values()))
        return {"gain": gains @ x} | {f"use{i}": row @ x for i, row in enumerate(rows)}

    uses = [f"use{i} <= 1" for i in range(5)]
    found = optimize(toy(model, dict.fromkeys("abcd", (0, 5)), (), uses, maximize="gain", compiled=False))
    exact = linprog(-gains, rows, np.ones(5))
    assert found.objectives["gain"] == pytest.approx(-exact.fun, rel=1e-7)
    assert [state.active for state in found.constraints] == list(exact.slack < 1e-9)
    assert [state.worth or 0 for state in found.constraints] == pytest.approx(-exact.ineqlin.marginals, abs=1e-5)


def test_a_feasible_region_of_one_part_in_1e20_is_found():
    def model(a, b, c, d):
        return {"sum": a + b + c + d, "away": sum((x - 3) ** 2 for x in (a, b, c, d))}

    found = optimize(toy(model, dict.fromkeys("abcd", (-100, 100)), "sum", ["away <= 1e-6"], compiled=False))
    assert found.objectives["sum"] == pytest.approx(12 - 2e-3, abs=1e-7)


def test_an_optimum_on_the_edge_of_an_undefined_region_is_found():
    def model(x, y):
        return {"f": 3 + x + y + 0 * np.sqrt(1 - x**2 - y**2)}

    found = optimize(toy(model, dict.fromkeys("xy", (-3, 3)), "f"))
    assert found.objectives["f"] == pytest.approx(3 - np.sqrt(2), rel=1e-5)


def test_inputs_that_span_decades_are_found_in_any_of_them():
    def model(a, b, c):
        return {"f": 1 + np.log(a / 3e-7) ** 2 + np.log(b / 4e8) ** 2 + (c / 1e-3 - 1) ** 2}

    found = optimize(toy(model, {"a": (1e-9, 1), "b": (1, 1e9), "c": (0, 100)}, "f"))
    assert list(found.design.values()) == pytest.approx([3e-7, 4e8, 1e-3], rel=1e-3)


@both_paths
def test_the_deepest_of_a_thousand_dips_is_found_when_its_value_is_zero(compiled):
    def rastrigin(**inputs):
        return {"f": sum(x**2 + 10 - 10 * np.cos(2 * np.pi * x) for x in inputs.values())}

    found = optimize(toy(rastrigin, dict.fromkeys("xyz", (-5.12, 4.4)), "f", compiled=compiled))
    assert found.objectives["f"] < 1e-7


@both_paths
def test_mixed_inputs_reach_the_best_of_all_their_combinations(compiled):
    strengths, prices, wires = np.array([1.0, 2.6, 1.7]), np.array([1.0, 3.1, 1.5]), [0.5, 0.8, 1.25, 2.0]

    def cable(material, strands, wire, coat, length):
        kind = material.astype(int)
        section = strands * wire**2
        cost = prices[kind] * section * length + 0.3 * strands + 4 * coat + 0.5 / coat + 2 * wire
        return {"cost": cost, "load": strengths[kind] * section * np.sqrt(length) * (1 + coat)}

    design = {"material": ["a", "b", "c"], "strands": (1, 20, 1), "wire": wires, "coat": (0.1, 1.0, 0.1)}
    found = optimize(toy(cable, design | {"length": (1, 3)}, "cost", ["load >= 30"], compiled=compiled))

    settings = np.array(list(itertools.product(range(3), range(1, 21), wires, np.arange(1, 11) / 10))).T
    length = np.maximum((30 / cable(*settings, 1.0)["load"]) ** 2, 1.0)
    costs = np.where(length <= 3, cable(*settings, length)["cost"], np.inf)
    kind, strands, wire, coat = settings[:, costs.argmin()]
    assert found.objectives["cost"] == pytest.approx(costs.min(), rel=1e-7)
    assert [found.design[name] for name in design] == ["abc"[int(kind)], strands, wire, coat]
    assert isinstance(found.design["strands"], int)


@pytest.mark.parametrize(("relation", "expected"), [("<=", (4, 0.3)), ("<", (3, 0.2))])
def test_a_discrete_design_may_meet_a_constraint_exactly_unless_it_is_strict(relation, expected):
    def model(count, gap, x):
        return {"f": (x - 1) ** 2 - count - gap}

    design = {"count": (1, 8, 1), "gap": (0.1, 0.9, 0.1), "x": (0, 2)}
    found = optimize(toy(model, design, "f", [f"count {relation} 4", f"gap {relation} 0.3"], compiled=False))
    assert found.feasible
    assert (found.design["count"], found.design["gap"]) == expected


def test_a_bound_may_be_another_input():
    def model(x, y):
        return {"f": (x - 3) ** 2 + (y - 1) ** 2}

    found = optimize(toy(model, dict.fromkeys("xy", (0, 5)), "f", ["x <= y"], compiled=False))
    assert found.design["x"] < found.design["y"] == found.constraints[0].bound == pytest.approx(2, rel=1e-4)


@both_paths
def test_with_no_feasible_design_the_nearest_miss_names_what_blocks_it(compiled):
    found = optimize(toy(can, CAN, "area", ["area >= 1", "volume >= 2000"], compiled=compiled))
    assert not found.feasible
    assert found.blocking == ["volume >= 2000"]
    assert found.constraints[1].margin == pytest.approx(np.pi * 500 - 2000, rel=1e-4)


def test_a_model_that_is_defined_nowhere_gives_its_reason():
    found = optimize(toy(lambda x: {"f": np.sqrt(-x)}, {"x": (1, 2)}, "f", compiled=False))
    assert (found.feasible, found.reason, found.objectives) == (False, "no solution", {"f": None})


def test_a_constant_objective_still_gives_a_feasible_design():
    found = optimize(toy(lambda x: {"f": 0 * x}, {"x": (0, 9)}, "f", ["x <= 0.01"], compiled=False))
    assert found.feasible
    assert found.design["x"] <= 0.01
