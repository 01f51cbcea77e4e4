import fluids
import ht
import numpy as np
import pytest

from thermoq.models.correlations import tube_flow


@pytest.mark.parametrize("reynolds", [4e3, 3e4, 1.3e5, 5e6])
@pytest.mark.parametrize("prandtl", [0.7, 2.1, 80])
def test_turbulent_flow_agrees_with_ht(reynolds, prandtl):
    expected = ht.turbulent_Gnielinski(reynolds, prandtl, tube_flow.friction_factor(reynolds))
    assert tube_flow.nusselt(reynolds, prandtl, 300.0) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("reynolds", "tolerance"), [(500, 1e-9), (4e3, 0.04), (3e4, 0.01), (1.3e5, 0.01), (5e6, 0.01)])
def test_friction_agrees_with_poiseuille_and_colebrook(reynolds, tolerance):
    assert tube_flow.friction_factor(reynolds) == pytest.approx(fluids.friction_factor(reynolds), rel=tolerance)


@pytest.mark.parametrize("reynolds", [10, 800, 2300])
def test_laminar_flow_agrees_with_ht(reynolds):
    expected = ht.laminar_entry_thermal_Hausen(reynolds, 30, L=6, Di=0.02)
    assert tube_flow.nusselt(reynolds, 30.0, 300.0) == pytest.approx(expected, rel=1e-9)


def test_the_transition_has_no_jump():
    reynolds = np.geomspace(1000, 10_000, 5000)
    for curve in (tube_flow.nusselt(reynolds, 7.0, 300.0), tube_flow.friction_factor(reynolds)):
        assert np.abs(np.diff(np.log(curve))).max() < 0.01
