"""Finite differences, stepped grids and the interval of a proportion."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binomtest

from thermoq.optim.numerics.finite_differences import jacobian
from thermoq.optim.numerics.grid import Grid
from thermoq.optim.numerics.proportion import proportion


@pytest.mark.parametrize("central", [True, False])
def test_derivatives_are_right_inside_on_a_bound_and_beside_an_undefined_region(central):
    def function(points):
        assert ((points >= 0) & (points <= 1)).all()
        x, y = points.T
        return np.where((y > 0.7)[:, None], np.nan, np.column_stack([x * y, np.exp(x), y**2]))

    points = np.array([[0.3, 0.4], [0.0, 0.7], [1.0, 0.0]])
    exact = np.array([[[y, x], [np.exp(x), 0], [0, 2 * y]] for x, y in points])
    assert jacobian(function, points, 1e-7, central=central) == pytest.approx(exact, abs=1e-6)
    assert jacobian(function, points, np.full((3, 2), 1e-7), central=central) == pytest.approx(exact, abs=1e-6)
    one = jacobian(function, points[1], np.array([1e-7, 1e-8]), central=central, values=function(points)[1])
    assert one == pytest.approx(exact[1], abs=1e-6)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(-9999, 9999), st.integers(1, 999), st.integers(1, 500), st.integers(-6, 2), st.booleans())
def test_a_grid_holds_the_decimal_values_that_a_user_would_type(low, step, steps, exponent, overhang):
    def typed(number):
        return float(Decimal(number).scaleb(exponent))

    grid = Grid(typed(low), typed(low + steps * step + overhang * step / 2), typed(step))
    expected = [typed(low + index * step) for index in range(steps + 1)]
    assert grid.at(np.arange(grid.count)).tolist() == expected
    assert grid.nearest(expected).tolist() == list(range(steps + 1))


@pytest.mark.parametrize("hits", [0, 1, 37, 200])
def test_the_interval_of_a_proportion_is_scipys_exact_one(hits):
    found = proportion(hits, 200)
    assert (found.low, found.high) == pytest.approx(binomtest(hits, 200).proportion_ci())
