from math import log

import ht
import numpy as np
import pytest
from fluids.friction import friction_factor

from thermoq.models.correlations import annulus


@pytest.mark.parametrize(("ratio", "tabulated"), [(0.1, 11.56), (0.25, 7.37), (0.5, 5.74), (0.99, 4.86)])
def test_developed_laminar_flow_has_the_exact_solutions_nusselt_number(ratio, tabulated):
    assert annulus.nusselt(100.0, 5.0, annulus.annulus(ratio, 1.0, 1e6)) == pytest.approx(tabulated, rel=0.035)


def test_laminar_friction_is_that_of_the_velocity_profile():
    radius = np.linspace(0.4, 1.0, 2001)
    velocity = (1 - radius**2 + (1 - 0.4**2) * np.log(radius) / log(1 / 0.4)) / 4  # for dp/dx = μ = ρ = 1
    mean = np.sum(velocity * radius) * (radius[1] - radius[0]) * 2 / (1 - 0.4**2)
    found = annulus.friction_factor(mean * 1.2, annulus.annulus(0.8, 2.0, 1.0))
    assert found == pytest.approx(2 * 1.2 / mean**2, rel=1e-4)


@pytest.mark.parametrize("reynolds", [1e4, 1e5, 1e6])
def test_a_narrow_turbulent_gap_is_a_tube_at_two_thirds_of_its_reynolds_number(reynolds):
    shape = annulus.annulus(0.99, 1.0, 100.0)
    friction = friction_factor(reynolds * 2 / 3)
    assert annulus.friction_factor(reynolds, shape) == pytest.approx(friction, rel=0.015)
    tube = ht.turbulent_Petukhov_Kirillov_Popov(reynolds, 30.0, friction)
    assert annulus.nusselt(reynolds, 30.0, shape) == pytest.approx(0.75 * tube, rel=0.01)


def test_the_transition_has_no_step():
    reynolds, shape = np.geomspace(500, 5e4, 4000), annulus.annulus(0.054, 0.08, 11.0)
    growth = np.diff(np.log(annulus.nusselt(reynolds, 60.0, shape)))
    assert growth.min() > 0.0
    assert growth.max() < 0.005
    assert np.abs(np.diff(np.log(annulus.friction_factor(reynolds, shape)))).max() < 0.002
