import ht
import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI

from thermoq.models.correlations import surface

ATMOSPHERE = 101325.0


def air(temperature):
    rho, mu, conductivity, prandtl = (
        PropsSI(key, "T", temperature, "P", ATMOSPHERE, "Air") for key in ("D", "V", "L", "Prandtl")
    )
    return mu / rho, conductivity, prandtl


@pytest.mark.parametrize(("skin", "diameter"), [(270.0, 2.0), (305.0, 0.1), (380.0, 3.0)])
def test_still_air_agrees_with_ht(skin, diameter):
    film = (skin + 300) / 2
    kinematic, conductivity, prandtl = air(film)
    grashof = 9.81 * abs(skin - 300) / film * diameter**3 / kinematic**2
    expected = ht.Nu_horizontal_cylinder_Churchill_Chu(prandtl, grashof) * conductivity / diameter
    assert surface.convection_coefficient(skin, 300.0, 0.0, diameter) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("wind", "diameter"), [(3.0, 0.1), (10.0, 2.0)])
def test_wind_agrees_with_ht(wind, diameter):
    kinematic, conductivity, prandtl = air(300)
    expected = ht.Nu_cylinder_Churchill_Bernstein(wind * diameter / kinematic, prandtl) * conductivity / diameter
    assert surface.convection_coefficient(299.0, 301.0, wind, diameter) == pytest.approx(expected, rel=0.01)


def test_radiation_agrees_with_ht():
    assert surface.radiation_coefficient(400.0, 300.0, 0.7) * 100 == pytest.approx(ht.q_rad(0.7, 400, 300), rel=1e-4)


@pytest.mark.parametrize(("temperature", "humidity"), [(283.0, 0.9), (307.0, 0.5), (320.0, 0.2)])
def test_the_dew_point_agrees_with_coolprop(temperature, humidity):
    expected = HAPropsSI("D", "T", temperature, "R", humidity, "P", ATMOSPHERE)
    assert surface.dew_point(temperature, humidity) == pytest.approx(expected, abs=0.15)


def test_a_wet_surface_takes_heat_by_the_enthalpy_of_humid_air():
    warm, cold = (HAPropsSI("H", "T", t, "R", r, "P", ATMOSPHERE) for t, r in ((307, 0.7), (285, 1)))
    expected = (warm - cold) / HAPropsSI("C", "T", 296, "R", 0.9, "P", ATMOSPHERE) / (307 - 285)
    assert 1 + surface.moisture_coefficient(285.0, 307.0, 0.7, 1.0) == pytest.approx(expected, rel=0.04)


def test_moisture_condenses_only_below_the_dew_point():
    dew = surface.dew_point(307.0, 0.6)
    for skin, wet in ((dew - 0.01, True), (dew + 0.01, False), (307.0, False), (330.0, False)):
        humid, dry = (surface.outer_coefficient(skin, 307.0, 2.0, humidity, 0.9, 2.0) for humidity in (0.6, 0.0))
        assert humid > dry if wet else humid == dry
