"""The exchangers' correlations, each against `ht` or `fluids`."""

import fluids
import ht
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from thermoq.models.correlations import arrangements, chevron_plate, kern
from thermoq.models.correlations import bell_delaware as bell
from thermoq.models.correlations.effectiveness import counterflow
from thermoq.models.exchanger.bundle import baffle_clearance, longest_span
from thermoq.models.numerics import trigonometry

INCH = 0.0254


def test_the_series_are_the_circular_functions():
    x = np.linspace(0, 1, 101)
    assert trigonometry.arccosine(x) == approx(np.arccos(x), abs=1e-10)
    assert trigonometry.sine(x * np.pi / 2) == approx(np.sin(x * np.pi / 2), abs=1e-10)
    assert trigonometry.cosine(x * np.pi) == approx(np.cos(x * np.pi), abs=1e-10)


@given(st.floats(0.01, 0.7), st.floats(0, 1), st.floats(0, 0.49), st.floats(1, 1.5), st.integers(1, 40), st.booleans())
def test_bells_five_factors(share, at_shell, strips, end_ratio, baffles, laminar):
    assert bell.window_factor(share) == approx(ht.baffle_correction_Bell(share, method="HEDH"))
    leakage = ht.baffle_leakage_Bell(share * at_shell, share * (1 - at_shell), 1, method="HEDH")
    assert bell.leakage_factor(share, at_shell) == approx(leakage)
    bypass = ht.bundle_bypassing_Bell(share, strips, 1, laminar, method="HEDH")
    assert bell.bypass_factor(bell.open_bypass(share, strips), float(laminar)) == approx(bypass)
    ends = ht.unequal_baffle_spacing_Bell(baffles, 1, end_ratio, end_ratio, laminar)
    assert bell.end_space_factor(baffles, end_ratio, float(laminar)) == approx(ends)
    assert bell.laminar_factor(200 * share, 20 * baffles) == approx(
        ht.laminar_correction_Bell(200 * share, 20 * baffles)
    )


def test_the_window_factor_ends_where_bells_chart_does():
    assert bell.window_factor(0.95) == approx(max(map(ht.baffle_correction_Bell, np.linspace(0, 1, 50))), rel=0.02)


@pytest.mark.parametrize("reynolds", [2e3, 1e4, 8e4])
@pytest.mark.parametrize(("layout", "across", "along"), [(0, 1, 0.75**0.5), (1, 1, 1), (2, 2**0.5, 0.5**0.5)])
def test_an_ideal_bank_passes_heat_much_as_zukauskas_found(reynolds, layout, across, along):
    j = bell.ideal_bank(bell.heat_curve(layout), reynolds, bell.tightness(1.33))
    expected = ht.Nu_Zukauskas_Bejan(reynolds, 5, 30, pitch_parallel=along, pitch_normal=across)
    assert j * reynolds * 5 ** (1 / 3) == approx(expected, rel=0.25)


@pytest.mark.parametrize("reynolds", [1e2, 1e3, 1e4, 8e4])
@pytest.mark.parametrize(("layout", "along"), [(0, 0.75**0.5), (1, 1)])
def test_an_ideal_bank_loses_pressure_much_as_zukauskas_found(reynolds, layout, along):
    f = bell.ideal_bank(bell.friction_curve(layout), reynolds, bell.tightness(1.5))
    expected = ht.dP_Zukauskas(reynolds, n=1, ST=1.5, SL=1.5 * along, D=1, rho=1, Vmax=1)
    assert 2 * f == approx(expected, rel=0.3)


@pytest.mark.parametrize("layout", [0, 1, 2])
def test_the_joined_curves_stay_by_taboreks_table(layout):
    for curve, table in ((bell.heat_curve, bell.HEAT_TABLES), (bell.friction_curve, bell.FRICTION_TABLES)):
        for decade, (factor, exponent) in enumerate(table[layout]):
            reynolds = 10.0 ** (decade + np.linspace(0, 1, 5))
            assert bell.ideal_bank(curve(layout), reynolds, 0.0) == approx(factor * reynolds**exponent, rel=0.03)


def test_temas_clearances_and_spans():
    for shell in np.linspace(0.15, 2.6, 40):
        assert baffle_clearance(shell) == ht.shell_clearance(DShell=shell)
    for inches in (0.25, 0.4, 0.5, 0.7, 0.8, 0.9, 1, 1.3, 1.6, 2, 3):
        assert longest_span(inches * INCH) == ht.L_unsupported_max(inches * INCH)


def test_kerns_tube_side_is_sieder_and_tates():
    assert kern.tube_nusselt(5e4, 7, 200) == approx(ht.turbulent_Sieder_Tate(5e4, 7))
    assert kern.tube_nusselt(560, 73, 165) == approx(ht.laminar_entry_Seider_Tate(560, 73, L=165, Di=1))
    assert kern.tube_nusselt(5, 1, 1000) == approx(ht.laminar_T_const())
    assert kern.tube_friction(500) == approx(fluids.friction_laminar(500))
    for reynolds in (5e3, 3e4, 1e5):
        assert kern.tube_friction(reynolds) == approx(fluids.friction_factor(reynolds, eD=4.6e-5 / 0.035), rel=0.15)


@pytest.mark.parametrize(("reynolds", "slenderness", "read"), [(6100, 614, 20.5), (8220, 237, 31), (10_100, 310, 36.5)])
def test_kerns_transition_follows_his_own_readings_of_his_chart(reynolds, slenderness, read):
    assert kern.tube_nusselt(reynolds, 50, slenderness) / 50 ** (1 / 3) == approx(read, rel=0.06)


@pytest.mark.parametrize("reynolds", [10, 30, 100, 300, 1e3, 5e3, 2e4, 1e5, 1e6])
def test_kerns_shell_friction(reynolds):
    pitch, diameter = 1.25, 4 * (1.25**2 - np.pi / 4) / np.pi
    expected = ht.dP_Kern(0.2, 1, diameter / reynolds, DShell=1, LSpacing=1, pitch=pitch, Do=1, NBaffles=0)
    assert kern.shell_friction(reynolds) / (2 * diameter) == approx(expected, rel=0.12)


@given(st.one_of(st.floats(5, 1900), st.floats(2100, 5e4)), st.floats(0.7, 500), st.floats(10, 80))
def test_martins_plates(reynolds, prandtl, degrees):
    angle = chevron_plate.chevron(np.radians(degrees))
    assert chevron_plate.friction_factor(reynolds, angle) == approx(fluids.friction_plate_Martin_VDI(reynolds, degrees))
    assert chevron_plate.nusselt(reynolds, prandtl, angle) == approx(
        ht.Nu_plate_Martin(reynolds, prandtl, degrees, "VDI")
    )


def test_the_enlargement_of_a_plate():
    for gap in (0.002, 0.003, 0.005):
        assert chevron_plate.enlargement(gap, 0.01) == approx(fluids.plate_enlargement_factor(gap / 2, 0.01), rel=0.01)


@given(st.floats(0.05, 4), st.floats(0.1, 5), st.integers(1, 4))
def test_shells_in_series(units, ratio, shells):
    conductance = shells * arrangements.one_shell_pass(units / shells, 1.0, 1 / ratio)
    passed = counterflow(conductance, 1.0, 1 / ratio)
    if shells == 1:
        assert passed == approx(ht.temperature_effectiveness_TEMA_E(ratio, units, Ntp=2))
    if abs(ratio - 1) > 1e-3 and units * ratio < 8:
        assert conductance / units == approx(ht.F_LMTD_Fakheri(1, 1 - passed, 0, passed * ratio, shells), rel=1e-5)


def test_equal_rates_and_an_endless_surface_are_limits():
    assert counterflow(arrangements.one_shell_pass(1e9, 1.0, 1.0), 1.0, 1.0) == approx(2 - 2**0.5)
    assert counterflow(arrangements.divided_stream(1e9, 1.0, 1.0, 2.0, 0.0), 1.0, 1.0) == approx(0.75)


@given(st.floats(0.05, 6), st.floats(0.1, 5), st.sampled_from([(1, 2), (1, 3), (1, 4), (2, 4)]))
def test_unequal_passes_of_plates(units, ratio, passes):
    blocks, parts = passes[0], passes[1] // passes[0]
    conductance = blocks * arrangements.divided_stream(units / blocks, 1.0, 1 / ratio, parts, parts // 2)
    expected = ht.temperature_effectiveness_plate(ratio, units, *passes)
    assert counterflow(conductance, 1.0, 1 / ratio) == approx(expected, rel=1e-5)
