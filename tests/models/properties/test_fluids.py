"""Each fit against its source, at temperatures other than those it was fitted on."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from rocketprops.rocket_prop import get_prop
from scipy.integrate import quad

from thermoq.models.properties import air, antifreeze, coefficients, fit, insulation, kerosene, nitrogen, water

ATMOSPHERE = 101325.0
GLYCOL = "INCOMP::MEG[0.6]"


def across(fluid, count=37):
    low, high = fluid.TEMPERATURE_RANGE
    return np.linspace(low + 0.05, high, count)


@pytest.mark.parametrize(
    ("module", "source", "name", "key", "tolerance"),
    [
        (nitrogen, "Nitrogen", "gas_heat_capacity", "C", 1e-3),
        (nitrogen, "Nitrogen", "gas_density", "D", 1e-3),
        (nitrogen, "Nitrogen", "gas_viscosity", "V", 1e-2),
        (nitrogen, "Nitrogen", "gas_conductivity", "L", 1e-2),
        (air, "Air", "heat_capacity", "C", 1e-3),
        (air, "Air", "density", "D", 1e-3),
        (air, "Air", "viscosity", "V", 1e-2),
        (air, "Air", "conductivity", "L", 1e-2),
        (antifreeze, GLYCOL, "density", "D", 1e-2),
        (antifreeze, GLYCOL, "heat_capacity", "C", 1e-2),
        (antifreeze, GLYCOL, "viscosity", "V", 1e-2),
        (antifreeze, GLYCOL, "conductivity", "L", 1e-2),
    ],
)
def test_a_fluid_at_one_atmosphere_follows_coolprop(module, source, name, key, tolerance):
    t = across(module)
    assert_allclose(getattr(module, name)(t), PropsSI(key, "T", t, "P", ATMOSPHERE, source), rtol=tolerance)


def test_nitrogen_leaves_with_the_enthalpy_that_coolprop_gives():
    t = across(nitrogen)
    liquid = PropsSI("H", "P", ATMOSPHERE, "Q", 0, "Nitrogen")
    assert_allclose(nitrogen.heat_taken(t), PropsSI("H", "T", t, "P", ATMOSPHERE, "Nitrogen") - liquid, rtol=1e-4)
    assert_allclose([nitrogen.BOILING_POINT, nitrogen.LATENT_HEAT], [77.355, 199.18e3], rtol=5e-5)
    assert nitrogen.heat_taken(nitrogen.BOILING_POINT) == pytest.approx(nitrogen.LATENT_HEAT, rel=1e-12)


def test_the_prandtl_number_of_air_is_nearly_constant():
    assert_allclose(air.PRANDTL, PropsSI("Prandtl", "T", across(air), "P", ATMOSPHERE, "Air"), rtol=0.025)


@pytest.mark.parametrize(
    ("name", "key", "quality", "tolerance"),
    [
        ("saturation_pressure", "P", 0, 1e-4),
        ("density", "D", 0, 1e-3),
        ("surface_tension", "I", 0, 1e-3),
        ("vapour_density", "D", 1, 1e-3),
        ("viscosity", "V", 0, 1e-2),
        ("conductivity", "L", 0, 1e-2),
        ("vapour_viscosity", "V", 1, 1e-2),
    ],
)
def test_saturated_water_follows_coolprop(name, key, quality, tolerance):
    t = across(water)
    assert_allclose(getattr(water, name)(t), PropsSI(key, "T", t, "Q", quality, "Water"), rtol=tolerance)


def test_the_latent_heat_follows_coolprop():
    t = across(water)
    vapour, liquid = (PropsSI("H", "T", t, "Q", quality, "Water") for quality in (1, 0))
    assert_allclose(water.latent_heat(t), vapour - liquid, rtol=1e-4)


def test_saturation_temperature_and_pressure_invert_one_another():
    p = np.geomspace(*water.PRESSURE_RANGE, 41)
    assert_allclose(water.saturation_temperature(p), PropsSI("T", "P", p, "Q", 0, "Water"), atol=0.002)
    assert_allclose(water.saturation_pressure(water.saturation_temperature(p)), p, rtol=1e-11)


@pytest.mark.parametrize("pressure", [0.05e6, 0.78e6, water.MOST_LIQUID_PRESSURE])
def test_compressed_water_follows_coolprop(pressure):
    t = across(water)
    t = t[t < PropsSI("T", "P", pressure, "Q", 0, "Water")]
    assert_allclose(water.heat_capacity(t, pressure), PropsSI("C", "T", t, "P", pressure, "Water"), rtol=1e-3)
    assert_allclose(water.enthalpy(t, pressure), PropsSI("H", "T", t, "P", pressure, "Water"), atol=30)


@pytest.mark.parametrize("superheat", [0.05, 15, 130, water.MOST_SUPERHEAT])
def test_steam_has_the_enthalpy_that_coolprop_gives(superheat):
    p = np.geomspace(*water.PRESSURE_RANGE, 41)
    t = PropsSI("T", "P", p, "Q", 1, "Water") + superheat
    assert_allclose(water.steam_enthalpy(t, p), PropsSI("H", "T", t, "P", p, "Water"), rtol=5e-4)


@pytest.mark.parametrize(
    ("name", "method", "to_si"),
    [
        ("density", "SGLiqAtTr", 1000),
        ("heat_capacity", "CpAtTr", 4186.8),
        ("viscosity", "ViscAtTr", 0.1),
        ("conductivity", "CondAtTr", 1.7307),
    ],
)
def test_rg_1_follows_rocketprops(name, method, to_si):
    source, t = get_prop("RP1"), np.linspace(229, 360, 37)
    expected = [getattr(source, method)(1.8 * kelvin / source.Tc) * to_si for kelvin in t]
    assert_allclose(getattr(kerosene, name)(t, kerosene.RG_1), expected, rtol=0.02)


@pytest.mark.parametrize(
    ("quantity", "table"),
    [
        (kerosene.density, fit.JET_A_DENSITY),
        (kerosene.heat_capacity, fit.JET_A_HEAT_CAPACITY),
        (kerosene.conductivity, fit.JET_A_CONDUCTIVITY),
        (lambda t, fuel: kerosene.viscosity(t, fuel) / kerosene.density(t, fuel), fit.JET_A_KINEMATIC_VISCOSITY),
    ],
)
def test_ts_1_follows_the_jet_a_tables(quantity, table):
    assert_allclose([quantity(t, kerosene.TS_1) for t in table], list(table.values()), rtol=0.02)


@pytest.mark.parametrize(
    ("enthalpy", "heat_capacity", "low", "others"),
    [
        (nitrogen.heat_taken, nitrogen.gas_heat_capacity, 80, ()),
        (kerosene.enthalpy, kerosene.heat_capacity, 215, (kerosene.RG_1,)),
        (kerosene.enthalpy, kerosene.heat_capacity, 215, (kerosene.TS_1,)),
        (antifreeze.enthalpy, antifreeze.heat_capacity, 225, ()),
        (water.enthalpy, water.heat_capacity, 280, (1e6,)),
    ],
)
def test_enthalpy_is_the_integral_of_heat_capacity(enthalpy, heat_capacity, low, others):
    gain = enthalpy(350.0, *others) - enthalpy(low, *others)
    assert gain == pytest.approx(quad(heat_capacity, low, 350, args=others)[0], rel=1e-9)


@pytest.mark.parametrize(("module", "others"), [(antifreeze, ()), (kerosene, (0.0,)), (kerosene, (1.0,))])
def test_expansion_is_the_slope_of_density(module, others):
    t = across(module)
    slope = np.log(module.density(t - 0.01, *others) / module.density(t + 0.01, *others)) / 0.02
    assert_allclose(module.expansion(t, *others), slope, rtol=1e-5)


@pytest.mark.parametrize(
    ("module", "others"), [(antifreeze, ()), (kerosene, (0.0,)), (kerosene, (1.0,)), (air, ()), (nitrogen, ())]
)
def test_a_fit_stays_positive_somewhat_outside_its_range(module, others):
    low, high = module.TEMPERATURE_RANGE
    t = np.linspace(0.8 * low, 1.2 * high, 200)
    for name in module.__all__:
        if name.islower() and name not in ("enthalpy", "stored_heat"):
            assert (getattr(module, name)(t, *others) > 0).all(), name


@pytest.mark.parametrize("fuel", [kerosene.RG_1, kerosene.TS_1])
def test_kerosene_keeps_thickening_below_its_data(fuel):
    assert (np.diff(kerosene.viscosity(across(kerosene, 200), fuel)) < 0).all()


def test_the_default_polyurethane_is_the_papers_insulation():
    layer = insulation.Insulation(0, 0.01458, float(insulation.CONDUCTIVITY.values["polyurethane"].split()[0]), 0)
    assert insulation.resistance(layer) == pytest.approx(0.54)


def test_the_stored_coefficients_are_those_that_the_script_writes():
    fresh = {}
    exec(fit.module_text(), fresh)
    names = {name for name in fresh if name.isupper()}
    assert names == {name for name in vars(coefficients) if name.isupper()}
    for name in names:
        assert_allclose(getattr(coefficients, name), fresh[name], rtol=1e-4, err_msg=name)
