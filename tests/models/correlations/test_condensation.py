import math

import ht
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.models.heater import reference
from thermoq.models.correlations import dropwise, film_condensation
from thermoq.models.properties import water


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@given(st.floats(310, 485), st.floats(0.1, 60), st.floats(0.01, 0.06))
def test_the_film_on_one_tube_agrees_with_ht(saturation, subcooling, diameter):
    expected = reference.film_coefficient(saturation, subcooling, diameter)
    assert film_condensation.nusselt_film(saturation, subcooling, diameter) == pytest.approx(expected, rel=0.003)


@given(
    st.floats(285, 485),
    powers_of_ten(-1.5, 1.7),
    st.floats(20, 175),
    st.floats(1, 60),
    powers_of_ten(-10, -2.7),
    powers_of_ten(9, 15),
)
def test_the_drop_integral_agrees_with_adaptive_quadrature(saturation, subcooling, angle, hysteresis, coating, sites):
    shape = (math.radians(angle), math.radians(hysteresis), coating, sites)
    surface = dropwise.drop_surface(*shape)
    assume(2 * dropwise.smallest_radius(saturation, subcooling) < surface.merging_radius)
    assume(angle + hysteresis / 2 < 175)
    # Drops that slide off before they are large enough to merge are outside Kim and Kim's model.
    capillary = water.surface_tension(saturation) / (9.81 * water.density(saturation))
    assume(math.sqrt(surface.retention * capillary) > 2 * surface.merging_radius)
    expected = reference.drop_coefficient(saturation, subcooling, *shape)
    assert dropwise.kim_kim(saturation, subcooling, surface) == pytest.approx(expected, rel=0.004)


@pytest.mark.parametrize(
    ("angle", "coating", "check"),
    [(90, 1e-9, 124e3), (120, 1e-9, 94e3), (120, 1e-7, 68e3), (120, 1e-6, 27e3), (120, 1e-5, 6.6e3)],
)
def test_drops_give_the_independently_computed_figures(angle, coating, check):
    surface = dropwise.drop_surface(math.radians(angle), math.radians(10), coating / 0.2, 2.5e11)
    assert dropwise.kim_kim(373.15, 3.0, surface) == pytest.approx(check, rel=0.015)


def test_rose_gives_about_twice_kim_and_kim():
    surface = dropwise.drop_surface(math.radians(90), math.radians(10), 0.0, 2.5e11)
    assert dropwise.rose(373.15, 3.0) == pytest.approx(235e3, rel=0.002)
    assert 1.7 < dropwise.rose(373.15, 3.0) / dropwise.kim_kim(373.15, 3.0, surface) < 2.1


def test_with_little_condensation_air_diffuses_as_heat_leaves_a_cylinder():
    condensing, passing, schmidt = 0.01, 2000.0, 0.55
    sherwood = condensing * schmidt / (film_condensation.air_enrichment(condensing, passing) - 1)
    assert sherwood == pytest.approx(ht.Nu_cylinder_Churchill_Bernstein(passing, schmidt), rel=0.06)


def test_air_lowers_the_dew_point_as_daltons_law_says():
    def dew_point(air_ratio):
        return PropsSI("T", "P", 110e3 / (1 + air_ratio * 18.015 / 28.965), "Q", 1, "Water")

    drop = film_condensation.air_temperature_drop(dew_point(0.02), 0.02, 0.15)
    assert drop == pytest.approx(dew_point(0.02) - dew_point(0.15), rel=0.025)
