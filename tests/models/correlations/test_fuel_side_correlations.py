import math

import fluids
import ht
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad

from thermoq.models.correlations import (
    bubbled_bath,
    cross_flow,
    effectiveness,
    film_boiling,
    helical_coil,
    natural_convection,
)
from thermoq.models.properties.liquid import Liquid, antifreeze_at

WATER = Liquid(density=998.2, heat_capacity=4184.0, viscosity=1.002e-3, conductivity=0.598, expansion=2.07e-4)
WATER_PRANDTL = 4184.0 * 1.002e-3 / 0.598


def saturated(name, quality):
    return PropsSI(name, "P", 101325, "Q", quality, "Nitrogen")


def grashof(difference, length):
    return fluids.Grashof(length, WATER.expansion, difference, 0.0, rho=WATER.density, mu=WATER.viscosity)


@pytest.mark.parametrize("conductance", [1.0, 800.0, 30_000.0])
@pytest.mark.parametrize("rates", [(1000.0, 4000.0), (4000.0, 1000.0), (1000.0, 1000.0)])
def test_effectiveness_is_what_ht_gives(conductance, rates):
    least, ratio = min(rates), min(rates) / max(rates)
    for ours, subtype in ((effectiveness.parallel_flow, "parallel"), (effectiveness.counterflow, "counterflow")):
        expected = least * ht.effectiveness_from_NTU(conductance / least, ratio, subtype)
        assert ours(conductance, *rates) == pytest.approx(expected, rel=1e-8)
    boiler = least * ht.effectiveness_from_NTU(conductance / least, 0.0, "boiler")
    assert effectiveness.one_stream(conductance, least) == pytest.approx(boiler)


@pytest.mark.parametrize("superheat", [50.0, 150.0, 250.0])
def test_bromley_on_coolprop_properties(superheat):
    density, viscosity, conductivity, heat_capacity = (
        PropsSI(name, "P", 101325, "T", saturated("T", 0) + superheat / 2, "Nitrogen") for name in "DVLC"
    )
    latent = saturated("H", 1) - saturated("H", 0) + 0.4 * heat_capacity * superheat
    group = 9.81 * density * (saturated("D", 0) - density) * latent * 0.05**3 / (viscosity * conductivity * superheat)
    assert film_boiling.bromley(superheat, 0.05) == pytest.approx(0.62 * group**0.25 * conductivity / 0.05, rel=0.01)


@pytest.mark.parametrize("flow", [0.01, 0.1, 20.0])
@pytest.mark.parametrize("quality", [0.05, 0.8, 1.0])
def test_boiling_along_a_tube_is_the_larger_of_bromley_and_dittus_boelter_on_the_mixture(quality, flow):
    def local(x):
        speed = flow / (math.pi / 4 * 0.05**2) * (x / saturated("D", 1) + (1 - x) / saturated("D", 0))
        reynolds = saturated("D", 1) * speed * 0.05 / saturated("V", 1)
        return max(70.0, ht.turbulent_Dittus_Boelter(reynolds, saturated("PRANDTL", 1)) * saturated("L", 1) / 0.05)

    mean = quality / quad(lambda x: 1 / local(x), 0, quality, epsrel=1e-3)[0]
    found = film_boiling.along_tube(70.0, film_boiling.dougall_rohsenow(flow, 0.05), quality)
    assert found == pytest.approx((mean, local(quality)), rel=0.015)


def test_convection_on_a_tall_wall_is_what_ht_gives():
    nusselt = ht.Nu_vertical_cylinder_McAdams_Weiss_Saunders(WATER_PRANDTL, grashof(5.0, 2.0))
    assert natural_convection.turbulent_wall(WATER, -5.0) == pytest.approx(nusselt * WATER.conductivity / 2.0)


@pytest.mark.parametrize("difference", [1.0, 40.0])
def test_convection_round_a_tube_is_near_churchill_and_chu(difference):
    rayleigh = natural_convection.rayleigh(WATER, difference, 0.024)
    nusselt = natural_convection.TUBE_FACTOR * rayleigh**natural_convection.TUBE_EXPONENT
    expected = ht.Nu_horizontal_cylinder_Churchill_Chu(WATER_PRANDTL, grashof(difference, 0.024))
    assert nusselt == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize("reynolds", [0.5, 40.0, 5e5])
def test_cross_flow_is_what_ht_gives(reynolds):
    assert cross_flow.churchill_bernstein(reynolds, 900.0) == pytest.approx(
        ht.Nu_cylinder_Churchill_Bernstein(reynolds, 900.0)
    )


def test_a_turbulent_coil_is_what_ht_and_fluids_give():
    shape = helical_coil.helix(0.022 / 0.6)
    assert shape.critical_reynolds == pytest.approx(fluids.helical_transition_Re_Schmidt(0.022, 0.6))
    assert helical_coil.nusselt(5e4, 25.0, shape) == pytest.approx(
        ht.helical_turbulent_Nu_Schmidt(5e4, 25.0, 0.022, 0.6)
    )
    friction = fluids.helical_turbulent_fd_Schmidt(5e4, 0.022, 0.6)
    assert helical_coil.friction_factor(5e4, shape.curvature) == pytest.approx(friction, rel=0.1)


@pytest.mark.parametrize("reynolds", [200.0, 1000.0, 5000.0])
def test_a_laminar_coil_is_near_other_correlations(reynolds):
    curvature = 0.022 / 0.6
    friction = fluids.helical_laminar_fd_White(reynolds, 0.022, 0.6)
    assert helical_coil.friction_factor(reynolds, curvature) == pytest.approx(friction, rel=0.06)
    # At Pr = 1, because the two differ in its exponent.
    dravid = 0.76 + 0.65 * math.sqrt(reynolds * math.sqrt(curvature))
    assert helical_coil.nusselt(reynolds, 1.0, helical_coil.helix(curvature)) == pytest.approx(dravid, rel=0.35)


def test_a_coil_has_no_jump_at_either_end_of_the_transition():
    shape = helical_coil.helix(0.04)
    for edge in (shape.critical_reynolds, helical_coil.TURBULENT_REYNOLDS):
        below, above = (helical_coil.nusselt(edge + step, 30.0, shape) for step in (-0.01, 0.01))
        assert below < above < below * 1.0001


def test_deckwer_is_his_stanton_number():
    reynolds_froude = 0.05**3 * WATER.density / (WATER.viscosity * 9.80665)
    stanton = 0.1 * (reynolds_froude * WATER_PRANDTL**2) ** -0.25
    assert bubbled_bath.deckwer(WATER, 0.05) == pytest.approx(stanton * WATER.density * WATER.heat_capacity * 0.05)


def test_the_assumed_coil_correlation_is_of_the_order_of_deckwer_on_the_test_rig():
    bath = antifreeze_at(253.15)
    measured = bubbled_bath.coil_in_antifreeze(bath, 1e5, 0.024, 2.2, 0.25)
    assert measured == pytest.approx(540.0, rel=0.05)
    assert 0.5 < measured / bubbled_bath.deckwer(bath, 0.04) < 2.0
