import math

import ht
import pytest
from CoolProp.CoolProp import PropsSI

from tests.models.fuel.cases import run, solve
from thermoq.models.properties import kerosene


def test_the_coil_passes_its_duty_across_the_log_mean_difference():
    found = solve(
        "coil", duty="3 kW", fuel_flow=0.2, fuel_inlet_temperature=273.15, bath_temperature=248.15, sections=2.0
    )
    outlet = found["fuel_outlet_temperature"]
    assert 0.2 * (kerosene.enthalpy(273.15, kerosene.TS_1) - kerosene.enthalpy(outlet, kerosene.TS_1)) == pytest.approx(
        3000
    )
    assert found["overall_coefficient"] * found["area"] * ht.LMTD(273.15, outlet, 248.15, 248.15) == pytest.approx(3000)
    assert found["area"] == pytest.approx(2 * math.pi * 0.024 * found["length"])
    wall = ht.R_cylinder(0.022, 0.024, 15.0, 1.0) * math.pi * 0.024
    films = 24 / 22 / found["fuel_coefficient"] + 1 / found["bath_coefficient"]
    assert 1 / found["overall_coefficient"] == pytest.approx(films + wall)


@pytest.mark.parametrize(("factor", "exponent"), [(2.2, 0.25), (0.9, 0.33)])
def test_the_bath_coefficient_is_the_correlation_at_the_wall_that_results(factor, exponent):
    found = solve("coil", duty=3500.0, bath_temperature=250.0, correlation_factor=factor, correlation_exponent=exponent)

    def bath(name, temperature=250.0):
        return PropsSI(name, "T", temperature, "P", 101325, "INCOMP::MEG[0.6]")

    expansion = (bath("D", 249.5) - bath("D", 250.5)) / bath("D")
    excess = 3500 / (found["area"] * found["bath_coefficient"])
    group = 2.0 * 9.81 * expansion * excess * 0.024**3 * bath("D") ** 2 * bath("C") / (bath("V") * bath("L"))
    assert found["rayleigh_group"] == pytest.approx(group, rel=0.02)
    assert found["bath_coefficient"] == pytest.approx(factor * group**exponent * bath("L") / 0.024, rel=0.01)


def test_a_duty_beyond_what_the_fuel_holds_has_no_coil():
    assert "no coil can take this duty" in run("coil", duty="8 kW").reason(0)
