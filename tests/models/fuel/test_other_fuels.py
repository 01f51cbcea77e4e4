"""A liquid from `[fluids]` as the fuel."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import thermoq
from tests.models.fuel.cases import SCHEMES, SOURCES, solve
from thermoq.models.kernel import driver
from thermoq.models.properties import kerosene
from thermoq.studies.study_file import read_study

pytestmark = pytest.mark.filterwarnings("ignore::thermoq.models.cases.ModelWarning")

ETHANOL = {"coolprop": "Ethanol", "pressure": "1 bar", "freezing_point": "-114 °C"}
OIL = {"density": "830 kg/m³", "heat_capacity": "2050 J/(kg·K)", "viscosity": "3.6 cP", "conductivity": "0.13 W/(m·K)"}


def run(name, fluid, **typed):
    (study,) = read_study({"model": name, "fluids": {"own": fluid}, "inputs": {"fuel": "own", **typed}}).studies
    return study.model.evaluate(study.fixed)


@pytest.mark.parametrize("name", ["recuperative", "bubbling"])
def test_ethanol_cooled_to_minus_70_gives_up_the_enthalpy_that_coolprop_gives(name):
    solve(name)
    kernels = dict(driver._kernels)
    found = run(name, ETHANOL, fuel_target_temperature="-70 °C").outputs
    warm, cold = (PropsSI("H", "T", at, "P", 1e5, "Ethanol") for at in (307.15, 203.15))
    assert found["heat_from_fuel"] == pytest.approx(10_500 * (warm - cold), rel=2e-3)
    assert sum(found[source] for source in SOURCES) == pytest.approx(found["heat_to_nitrogen"], rel=1e-3)
    assert driver._kernels == kernels


def test_the_margin_is_from_the_fluids_own_freezing_point():
    found = run("bath-cooling", ETHANOL).outputs
    assert found["coldest_wall_temperature"] - found["freezing_margin"] == pytest.approx(273.15 - 114)


@pytest.mark.parametrize("name", [*SCHEMES, "coil"])
def test_a_table_of_a_kerosene_gives_what_the_kerosene_does(name, tmp_path):
    at = np.arange(200.0, 361.0, 5.0)
    properties = (kerosene.density, kerosene.heat_capacity, kerosene.viscosity, kerosene.conductivity)
    header = "temperature [K],density [kg/m^3],heat_capacity [J/(kg*K)],viscosity [Pa*s],conductivity [W/(m*K)]"
    rows = np.column_stack([at, *(of(at, kerosene.TS_1) for of in properties)])
    np.savetxt(tmp_path / "fuel.csv", rows, fmt="%.8g", delimiter=",", header=header, comments="")
    found = run(name, {"data": str(tmp_path / "fuel.csv"), "freezing_point": "-60 °C"}).outputs
    for output, expected in solve(name, fuel="TS-1").items():
        assert found[output] == pytest.approx(expected, rel=5e-3, abs=0.05), output


@pytest.mark.parametrize(
    ("name", "fluid", "typed", "words"),
    [
        ("recuperative", ETHANOL, {"fuel_target_temperature": "-120 °C"}, "freezes"),
        ("recuperative", ETHANOL, {"fuel": "RG-1", "fuel_target_temperature": "-70 °C"}, "freezes"),
        ("bubbling", ETHANOL, {"fuel_start_temperature": "85 °C"}, "boils"),
        ("bath-heating", ETHANOL, {"fuel_target_temperature": "76 °C", "bath_temperature": "95 °C"}, "boils"),
        ("two-loop", ETHANOL | {"min": "-10 °C"}, {}, "properties are known"),
        ("coil", OIL | {"freezing_point": "-5 °C"}, {}, "freezes"),
        ("bubbling", OIL, {"fuel_start_temperature": "200 °C"}, "range of the fuel models"),
        ("recuperative", OIL, {"fuel_target_temperature": "60 K"}, "range of the fuel models"),
        ("bath-cooling", ETHANOL, {"fuel_target_temperature": "-66 °C", "bath_temperature": "-70 °C"}, "antifreeze"),
        ("bath-heating", ETHANOL, {"fuel_start_temperature": "-70 °C"}, "starts frozen"),
    ],
)
def test_beyond_its_liquid_range_a_case_is_undefined_with_the_reason(name, fluid, typed, words):
    assert words in run(name, fluid, **typed).reason(0)


@pytest.mark.parametrize(
    ("name", "fluid", "words"),
    [
        ("recuperative", OIL, "freezing point is not known"),
        ("recuperative", ETHANOL | {"min": "-30 °C"}, "colder than the fuel's data"),
        ("bubbling", ETHANOL, "vapour pressure"),
    ],
)
def test_what_the_fluid_leaves_in_doubt_is_said(name, fluid, words):
    assert any(words in warning for warning in run(name, fluid).warnings())


def test_the_kerosenes_keep_their_range_of_temperature():
    with pytest.raises(thermoq.InputError, match="valid range"):
        thermoq.evaluate("recuperative", fuel_target_temperature="-70 °C")


@pytest.mark.parametrize(
    ("label", "tables", "is_kerosene"),
    [
        ("own", {}, True),
        ("own", {"inputs": {"fuel": "RG-1"}}, True),
        ("own", {"design": {"fuel": {"choices": ["RG-1", "TS-1"]}}}, True),
        ("own", {"inputs": {"fuel": "own"}}, False),
        ("own", {"design": {"fuel": {"choices": ["RG-1", "own"]}}}, False),
        ("own", {"uncertain": {"fuel": {"choices": ["RG-1", "own"]}}}, False),
        ("RG-1", {}, False),
    ],
)
def test_the_doubts_about_kerosene_stand_unless_the_fuel_can_be_another_fluid(label, tables, is_kerosene):
    given = {"model": "recuperative", "fluids": {label: ETHANOL}, "assumptions": "include", **tables}
    (study,) = read_study(given).studies
    assert "tank_mass" in study.uncertain
    for name in ("crystallisation_temperature", "fuel_viscosity_multiplier"):
        assert (name in study.uncertain) == is_kerosene
